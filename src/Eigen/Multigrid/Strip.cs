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
    private readonly LaneBlock residual;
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
        (residual, columns) = (new(rows.Length, workers), new(rows.Length, LaneBlock.Lanes));
    }

    public static bool IsWeak(Level level, int row) =>
        level.Definite.Signs[row] == 0 && Math.Abs(level.K[row, row]) < Weak * level.Definite.Diagonal(row, level.K);

    /// <summary>Changes the first lanes of x in the strip, so that b − (K − σM) x / unit vanishes there.</summary>
    public void Relax(LaneBlock x, LaneBlock b, int lanes)
    {
        var used = columns.Block.Slice(0, lanes);
        residual.Gather(b, rows);
        product.Residual(x, residual, residual);
        residual.CopyTo(used);
        factor.Solve(used, used);
        residual.CopyFrom(used);
        residual.Scatter(unit, x, rows);
    }

    public void Dispose() => Array.ForEach<IDisposable>([factor, product, residual, columns], part => part.Dispose());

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
