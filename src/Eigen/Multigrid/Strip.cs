using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// The rows that Jacobi cannot relax, with their neighbours, solved for exactly. They are those of shared unknowns on
/// whose diagonal the two parts of K cancel. They lie along a surface, so their factor is small.
/// </summary>
internal sealed class Strip : IDisposable
{
    /// <summary>A diagonal entry of K under this share of that of its definite twin is too weak to divide by.</summary>
    private const double Weak = 0.1;

    private readonly int[] rows;
    private readonly float unit;
    private readonly IShiftedSolver factor;
    private readonly LaneMatrix product;
    private readonly ShiftedOperator operation;
    private readonly LaneBlock residual, image;
    private readonly BlockBuffer columns;

    /// <param name="level">The pencil.</param>
    /// <param name="weakRows">At least one.</param>
    /// <param name="shift">σ</param>
    /// <param name="unit">See <see cref="Hierarchy.Unit"/>.</param>
    /// <param name="factory">For the factor.</param>
    /// <param name="workers">Threads.</param>
    public Strip(Level level, int[] weakRows, double shift, double unit, ShiftedSolverFactory factory, Workers workers)
    {
        var inStrip = new bool[level.Size];
        foreach (int row in weakRows)
        {
            foreach (int neighbour in level.K.ColumnsOf(row))
            {
                inStrip[neighbour] = true;
            }
        }

        (rows, int[] place) = NodeSubset.With(inStrip, workers);
        var (k, m) = Part(level, rows.Length, column => place[column], workers);
        factor = factory(new(k, m), shift) ?? throw new ArithmeticException("the strip along the boundary is singular");
        (k, m) = Part(level, level.Size, column => column, workers);
        (this.unit, product) = ((float)unit, new(1 / unit, k, -shift / unit, m, workers, ownUnknowns: rows));
        (operation, columns) = (new(m, product, shift, unit), new(rows.Length, LaneBlock.Lanes));
        (residual, image) = (new(rows.Length, workers), new(rows.Length, workers));
    }

    public static bool IsWeak(Level level, int row) =>
        level.Definite.Signs[row] == 0 && Math.Abs(level.K[row, row]) < Weak * level.Definite.Diagonal(row, level.K);

    /// <summary>Changes x in the strip, so that b − (K x − M x Λ) / unit nearly vanishes there.</summary>
    /// <remarks>
    /// The factor at σ leaves only the error in the kernel of K, where the operator is −λM and not −σM. A second step
    /// with the weight σ / λ removes that.
    /// </remarks>
    public void Relax(LaneShifts shifts, LaneBlock x, LaneBlock b)
    {
        const double LargestWeight = 10, NearOne = 0.25;
        double Weight(int lane) =>
            lane < shifts.Count ? Math.Clamp((factor.Shift / shifts[lane]).Real, -LargestWeight, LargestWeight) : 1;

        Step(shifts, Vector512<float>.One, x, b);
        if (Enumerable.Range(0, shifts.Count).Any(lane => Math.Abs(Weight(lane) - 1) > NearOne))
        {
            Step(shifts, LaneBlock.Pack(Weight), x, b);
        }
    }

    public void Dispose() =>
        Array.ForEach<IDisposable>([factor, product, residual, image, columns], part => part.Dispose());

    private void Step(LaneShifts shifts, Vector512<float> weights, LaneBlock x, LaneBlock b)
    {
        var used = columns.Block.Slice(0, shifts.Count);
        residual.Gather(b, rows);
        operation.Apply(shifts, x, image);
        residual.Combine([(weights, residual), (-weights, image)]);
        residual.CopyTo(used);
        factor.Solve(used, used);
        residual.CopyFrom(used);
        residual.Scatter(unit, x, rows);
    }

    // The strip's rows of K and M, in the columns that have a place.
    private (CsrMatrix K, CsrMatrix M) Part(Level level, int width, Func<int, int> placeOf, Workers workers) =>
        CsrBuilder.Pair(rows.Length, width, workers, () => (int row, ref RowWriter writer) =>
        {
            for (long entry = level.K.RowStart[rows[row]]; entry < level.K.RowStart[rows[row] + 1]; entry++)
            {
                if (placeOf(level.K.Columns[entry]) is >= 0 and int place)
                {
                    writer.Add(place, level.K.Values[entry], level.M.Values[entry]);
                }
            }
        });
}
