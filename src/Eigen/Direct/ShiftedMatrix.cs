using MklTE.Algebra;
using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>The equilibrated matrix D(K − σM)D, on a pattern that serves every σ.</summary>
internal sealed class ShiftedMatrix : IDisposable
{
    private const int RowsPerChunk = 4096;

    private readonly SymmetricPencil pencil;
    private readonly CsrMatrix k;
    private readonly CsrMatrix m;
    private readonly Workers workers;

    public ShiftedMatrix(SymmetricPencil pencil, double shift, Workers workers)
    {
        (this.pencil, k, m, this.workers) = (pencil, pencil.K, pencil.M, workers);
        var lengths = new int[Size];
        ForEachRow(row => lengths[row] = MergeRow(row, [], []));
        Upper = new(lengths);
        MoveTo(shift);
    }

    public int Size => k.RowCount;

    public UpperTriangle Upper { get; }

    public double Shift { get; private set; }

    /// <summary>The diagonal of D.</summary>
    public double[] Scale { get; private set; } = [];

    /// <summary>The size of σ at which σM weighs as much as K.</summary>
    public double NaturalShift => Largest(k) / Largest(m);

    public void MoveTo(double shift)
    {
        (Shift, Scale) = (shift, Equilibration.Of(pencil, shift, workers));
        ForEachRow(row => MergeRow(row, Upper.ColumnsOf(row), Upper.ValuesOf(row)));
    }

    /// <summary>
    /// For the equilibrated matrix A, the largest |b − Ax|ᵢ / (‖Aᵢ‖₁ ‖x‖∞ + ‖b‖∞). It is not finite if x is not.
    /// </summary>
    public double BackwardError(double[] b, double[] x)
    {
        double largestB = Largest(b), largestX = Largest(x);
        var errors = new double[Size];
        ForEachRow(row =>
        {
            var (kx, kSize) = RowProduct(k, row, x);
            var (mx, mSize) = RowProduct(m, row, x);
            double residual = b[row] - (Scale[row] * (kx - (Shift * mx)));
            errors[row] = residual / ((Scale[row] * (kSize + (Math.Abs(Shift) * mSize)) * largestX) + largestB);
        });
        return Largest(errors);
    }

    public void Dispose() => Upper.Dispose();

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    public static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    private static double Largest(CsrMatrix matrix) =>
        matrix.Values.Pieces.Select(piece => Largest(matrix.Values.Slice(piece.Start, piece.Length))).Append(0).Max();

    private static int FirstFromDiagonal(CsrMatrix matrix, int row) =>
        matrix.ColumnsOf(row).BinarySearch(row) is var place && place >= 0 ? place : ~place;

    private void ForEachRow(Action<int> action) => workers.For(Size, RowsPerChunk, (start, end) =>
    {
        for (int row = start; row < end; row++)
        {
            action(row);
        }
    });

    /// <summary>Returns the length of a row of the upper triangle, and writes it if there is a place for it.</summary>
    private int MergeRow(int row, Span<long> columns, Span<double> values)
    {
        ReadOnlySpan<int> kColumns = k.ColumnsOf(row), mColumns = m.ColumnsOf(row);
        ReadOnlySpan<double> kValues = k.ValuesOf(row), mValues = m.ValuesOf(row);
        int i = FirstFromDiagonal(k, row), j = FirstFromDiagonal(m, row), length = 0;
        for (int column = row; column != int.MaxValue; length++)
        {
            double entry = i < kColumns.Length && kColumns[i] == column ? kValues[i++] : 0;
            entry -= j < mColumns.Length && mColumns[j] == column ? Shift * mValues[j++] : 0;
            if (!columns.IsEmpty)
            {
                (columns[length], values[length]) = (column, Scale[row] * entry * Scale[column]);
            }

            column = Math.Min(
                i < kColumns.Length ? kColumns[i] : int.MaxValue, j < mColumns.Length ? mColumns[j] : int.MaxValue);
        }

        return length;
    }

    /// <summary>A row of the matrix times Dx, and the 1-norm of that row of the matrix times D.</summary>
    private (double Product, double Norm) RowProduct(CsrMatrix matrix, int row, double[] x)
    {
        var columns = matrix.ColumnsOf(row);
        var values = matrix.ValuesOf(row);
        double product = 0, norm = 0;
        for (int i = 0; i < columns.Length; i++)
        {
            double entry = values[i] * Scale[columns[i]];
            product += entry * x[columns[i]];
            norm += Math.Abs(entry);
        }

        return (product, norm);
    }
}
