using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Jacobi sweeps, row by row or group by group, whose weights are the inverse roots of a Chebyshev polynomial. If some
/// rows need a <see cref="Strip"/>, it is solved once in a cycle, right after the coarse correction.
/// </summary>
internal sealed class Smoother : IDisposable
{
    /// <summary>
    /// The polynomial damps the upper part of the spectrum down to this share; the coarse level does the rest.
    /// </summary>
    private const double LowestDamped = 0.12;

    /// <summary>The power method approaches the spectral radius from below.</summary>
    private const double Headroom = 1.1;

    private const int PowerSteps = 10;

    private float[] inverseDiagonal = [], weights = [];
    private GroupInverses? groups;
    private Strip? strip;
    private LaneShifts shifts = new([]);

    private Smoother(LaneMatrix matrix, Workers workers) => (Matrix, Scratch) = (matrix, new(matrix.Rows, workers));

    /// <summary>The operator of the level, which the smoother owns.</summary>
    public LaneMatrix Matrix { get; }

    /// <summary>A block of the level that the sweeps overwrite.</summary>
    public LaneBlock Scratch { get; }

    public bool HasStrip => strip is not null;

    /// <summary>
    /// For (K − σM) / unit. The diagonal of K has the sign of each field, so D⁻¹K has its spectrum near the positive
    /// axis although K is indefinite.
    /// </summary>
    public static Smoother ForShifted(
        Level level, double shift, double unit, int sweeps, bool inGroups, ShiftedSolverFactory factory,
        Workers workers)
    {
        int[] weakRows = workers.Where(level.Size, row => Strip.IsWeak(level, row));
        var strip = weakRows.Length > 0 ? new Strip(level, weakRows, shift, unit, factory, workers) : null;
        var matrix = new LaneMatrix(1 / unit, level.K, -shift / unit, level.M, workers);
        var smoother = new Smoother(matrix, workers) { strip = strip };
        bool usesNorms = !inGroups && HasStrongDiagonal(level, matrix);
        double Diagonal(int row) => Strip.IsWeak(level, row) ? double.PositiveInfinity
            : usesNorms ? Math.CopySign(AbsoluteSum(matrix.ValuesOf(row)), level.K[row, row])
            : level.K[row, row] / unit;
        if (inGroups)
        {
            smoother.groups = new(
                level.Groups(workers), row => (level.K, row, Strip.IsWeak(level, row) ? 0 : 1 / unit), workers);
        }
        else
        {
            smoother.inverseDiagonal = workers.Tabulate(level.Size, row => (float)(1 / Diagonal(row)));
        }

        smoother.weights = Weights(usesNorms ? 1 : Headroom * smoother.SpectralRadius(workers), sweeps);
        return smoother;
    }

    /// <summary>
    /// For the definite twin, whose cycle must be definite too. With the 1-norms of the rows for D, the spectrum ends
    /// at 1 for certain. With groups its end is estimated, and may be passed by a quarter.
    /// </summary>
    public static Smoother ForDefinite(
        Level level, LaneMatrix matrix, double unit, int sweeps, bool inGroups, Workers workers)
    {
        (CsrMatrix, int, double) RowOf(int row)
        {
            var (k, _, place, sign) = level.Definite.Source(row, level.K, level.M);
            return (k, place, sign / unit);
        }

        var smoother = inGroups
            ? new Smoother(matrix, workers) { groups = new(level.Groups(workers), RowOf, workers) }
            : new(matrix, workers)
            {
                inverseDiagonal = workers.Tabulate(level.Size, row => 1 / AbsoluteSum(matrix.ValuesOf(row))),
            };
        smoother.weights = Weights(inGroups ? Headroom * smoother.SpectralRadius(workers) : 1, sweeps);
        return smoother;
    }

    /// <summary>From now on, relaxes each lane at its own λ and not at the shift.</summary>
    public void Serve(LaneShifts shifts, double shift) =>
        (this.shifts, Matrix.LumpedShifts) = (shifts, shifts.RelativeTo(shift));

    /// <summary>
    /// Sweeps from zero. Returns the block with the result, which is z or the scratch, and then the other.
    /// </summary>
    public (LaneBlock Result, LaneBlock Spare) SweepFromZero(LaneBlock b, LaneBlock z)
    {
        // The sweeps after the correction must start in the block from which they end in z.
        var (x, spare) = weights.Length % 2 == 0 ? (z, Scratch) : (Scratch, z);
        Sweep(null, b, x, spare);
        return (x, spare);
    }

    /// <summary>Sweeps on from the result of <see cref="SweepFromZero"/>, and ends in z.</summary>
    public void SweepOn(LaneBlock x, LaneBlock b, LaneBlock z)
    {
        strip?.Relax(shifts, x, b);
        Sweep(x, b, z, Scratch);
    }

    public void Dispose()
    {
        Matrix.Dispose();
        Scratch.Dispose();
        groups?.Dispose();
        strip?.Dispose();
    }

    // Large and small weights alternate, so that no partial product grows much.
    private static float[] Weights(double top, int sweeps)
    {
        double bottom = LowestDamped * top, centre = (top + bottom) / 2, halfWidth = (top - bottom) / 2;
        var roots = Enumerable.Range(0, sweeps).Select(sweep => sweep % 2 == 0 ? sweep / 2 : sweeps - 1 - (sweep / 2));
        double Chebyshev(int root) => centre + (halfWidth * Math.Cos(Math.PI * (root + 0.5) / sweeps));
        return [.. roots.Select(root => (float)(1 / Chebyshev(root)))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float AbsoluteSum(ReadOnlySpan<float> values)
    {
        float sum = 0;
        foreach (float value in values)
        {
            sum += Math.Abs(value);
        }

        return sum;
    }

    // From x, which is taken as zero if null, to and fro between the two targets. The last sweep goes into the first.
    private void Sweep(LaneBlock? x, LaneBlock b, LaneBlock last, LaneBlock other)
    {
        for (int sweep = 0; sweep < weights.Length; sweep++)
        {
            var next = (weights.Length - sweep) % 2 == 1 ? last : other;
            Relax(x, b, weights[sweep], next);
            x = next;
        }
    }

    private void Relax(LaneBlock? x, LaneBlock b, float weight, LaneBlock next)
    {
        if (groups is null)
        {
            Matrix.Relax(x, b, weight, inverseDiagonal, next);
        }
        else if (x is null)
        {
            groups.Apply(null, weight, b, next);
        }
        else
        {
            Matrix.Residual(x, b, next);
            groups.Apply(x, weight, next, next);
        }
    }

    // With the 1-norms of the rows for D the spectrum ends at 1, so that end need not be sought, and a few bad cells
    // slow no others. The bound is close only where the diagonal is nearly half of most rows, as with linear elements.
    private static bool HasStrongDiagonal(Level level, LaneMatrix matrix)
    {
        const int Samples = 1000;
        const double LargestNorm = 2.7;
        var rows = Enumerable.Range(0, Samples).Select(sample => (int)((long)sample * level.Size / Samples));
        var norms = rows.Select(row => AbsoluteSum(matrix.ValuesOf(row)) / Math.Abs(matrix.Diagonal(row)));
        return norms.Order().ElementAt(Samples / 2) <= LargestNorm;
    }

    // The power method on I − 1.5 D⁻¹A: that shift sets the top of the spectrum apart, so few steps find it.
    private double SpectralRadius(Workers workers)
    {
        const float Weight = 1.5f;
        using LaneBlock second = new(Matrix.Rows, workers), zero = new(Matrix.Rows, workers);
        var (x, y) = (Scratch, second);
        x.FillWithNoise();
        zero.Combine([(default, x)]);
        for (int step = 0; step < PowerSteps; step++)
        {
            Relax(x, zero, Weight, y);
            (x, y) = (y, x);
        }

        return (1 + Math.Sqrt(x.Dots([x])[0].Zip(y.Dots([y])[0], (after, before) => after / before).Max())) / Weight;
    }
}
