using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Jacobi sweeps whose weights are the inverse roots of a Chebyshev polynomial. The diagonal of K has the sign of
/// each field, so D⁻¹K has its spectrum near the positive axis although K is indefinite.
/// </summary>
internal sealed class Smoother
{
    /// <summary>
    /// The polynomial damps the upper part of the spectrum down to this share; the coarse level does the rest.
    /// </summary>
    private const double LowestDamped = 0.12;

    /// <summary>The power method approaches the spectral radius from below.</summary>
    private const double Headroom = 1.1;

    private const int PowerSteps = 10;

    private readonly LaneMatrix matrix;
    private readonly float[] inverseDiagonal;
    private readonly float[] weights;

    /// <summary>The two blocks are scratch space.</summary>
    public Smoother(
        LaneMatrix matrix, CsrMatrix stiffness, double unit, int sweeps, (LaneBlock, LaneBlock) scratch,
        Workers workers)
    {
        this.matrix = matrix;
        inverseDiagonal = new float[matrix.Rows];
        workers.For(matrix.Rows, LaneBlock.RowsPerChunk, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                inverseDiagonal[row] = (float)(unit / stiffness.ValuesOf(row)[stiffness.ColumnsOf(row).IndexOf(row)]);
            }
        });

        // Large and small weights alternate, so that no partial product grows much.
        double top = Headroom * SpectralRadius(scratch.Item1, scratch.Item2), bottom = LowestDamped * top;
        weights =
        [
            .. Enumerable
                .Range(0, sweeps)
                .Select(sweep => sweep % 2 == 0 ? sweep / 2 : sweeps - 1 - (sweep / 2))
                .Select(root =>
                    (float)(2 / (top + bottom + ((top - bottom) * Math.Cos(Math.PI * (root + 0.5) / sweeps))))),
        ];
    }

    public int Sweeps => weights.Length;

    /// <summary>
    /// Sweeps from x, which is taken as zero if null, to and fro between the two targets. The last goes into the first.
    /// </summary>
    public void Sweep(LaneBlock? x, LaneBlock b, LaneBlock last, LaneBlock other)
    {
        for (int sweep = 0; sweep < weights.Length; sweep++)
        {
            var next = (weights.Length - sweep) % 2 == 1 ? last : other;
            matrix.Relax(x, b, weights[sweep], inverseDiagonal, next);
            x = next;
        }
    }

    // The power method on I − 1.25 D⁻¹A: that shift sets the top of the spectrum apart, so few steps find it.
    private double SpectralRadius(LaneBlock x, LaneBlock y)
    {
        const float Weight = 1.25f;
        x.FillWithNoise();
        for (int step = 0; step < PowerSteps; step++)
        {
            matrix.Relax(x, null, Weight, inverseDiagonal, y);
            (x, y) = (y, x);
        }

        return (1 + Math.Sqrt(x.Dots([x])[0].Zip(y.Dots([y])[0], (after, before) => after / before).Max())) / Weight;
    }
}
