using MklTE.Algebra;

namespace MklTE.Eigen.Direct;

/// <summary>
/// A diagonal D that brings the rows of D(K − σM)D to lengths near 1, so that pivots can be compared whatever the
/// unit of length. Its entries are powers of two, which scale without rounding.
/// </summary>
internal static class Equilibration
{
    private const int RowsPerChunk = 4096;

    /// <summary>Each sweep halves the exponents of the imbalance that the start from the diagonal has left.</summary>
    private const int MaxSweeps = 8;

    /// <summary>Rows within this factor of length 1 are left alone, which ends the sweeps.</summary>
    private const double Slack = 4;

    public static double[] Of(SymmetricPencil pencil, double shift, Workers workers)
    {
        var (k, m, weak) = (pencil.K, pencil.M, pencil.WeakUnknowns);
        var scale = new double[k.RowCount];
        var next = new double[k.RowCount];
        double RowLength(int row) =>
            Math.Sqrt(SumOfSquares(k, row, scale) + (shift * shift * SumOfSquares(m, row, scale)));

        bool Sweep(Func<int, double> update)
        {
            workers.For(next.Length, RowsPerChunk, (start, end) =>
            {
                for (int row = start; row < end; row++)
                {
                    next[row] = update(row);
                }
            });
            (scale, next) = (next, scale);
            return !scale.AsSpan().SequenceEqual(next);
        }

        // Saddle-point matrices have many balanced scalings, and sweeps alone would end at one that depends on the
        // units. So unknowns with a diagonal entry are scaled by that, and the multipliers to match them.
        // With weak unknowns it is the other way round: they go by their own block, and the rest match them.
        double OwnSize(int row) => weak == 0 ? Math.Abs(k[row, row]) + Math.Abs(shift * m[row, row])
            : row < weak ? pencil.WeakDiscount * WeakSize(pencil, row, shift)
            : 0;
        Sweep(row => Reciprocal(Math.Sqrt(OwnSize(row)), otherwise: 0));
        Sweep(row => scale[row] > 0 ? scale[row] : Reciprocal(RowLength(row), otherwise: 1));
        int sweeps = 0;
        while (sweeps++ < MaxSweeps && Sweep(row => scale[row] * Correction(scale[row] * RowLength(row))))
        {
        }

        return scale;
    }

    // The largest entry of a row within the weak block. Where that block vanishes, σM beside it stands in.
    private static double WeakSize(SymmetricPencil pencil, int row, double shift)
    {
        const double Vanishing = 1e-6;
        int weak = pencil.WeakUnknowns;
        double within = pencil.K.LargestIn(row, weak) + Math.Abs(shift * pencil.M.LargestIn(row, weak));
        double beside = Math.Abs(shift * pencil.M.LargestIn(row));
        return within > Vanishing * beside ? within : beside;
    }

    private static double Correction(double length) =>
        length is > 1 / Slack and < Slack ? 1 : Reciprocal(Math.Sqrt(length), otherwise: 1);

    /// <summary>The power of two nearest to 1/x.</summary>
    private static double Reciprocal(double x, double otherwise) =>
        double.IsNormal(x) ? Math.ScaleB(1, -Math.ILogB(x * Math.Sqrt(2))) : otherwise;

    private static double SumOfSquares(CsrMatrix matrix, int row, double[] scale)
    {
        var columns = matrix.ColumnsOf(row);
        var values = matrix.ValuesOf(row);
        double sum = 0;
        for (int i = 0; i < columns.Length; i++)
        {
            double entry = values[i] * scale[columns[i]];
            sum += entry * entry;
        }

        return sum;
    }
}
