using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>A small matrix, stored by columns. It starts as zero.</summary>
internal sealed class DenseMatrix(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    public double[] Data { get; } = new double[rows * columns];

    public ref double this[int row, int column] => ref Data[(column * rows) + row];

    public static DenseMatrix operator *(DenseMatrix a, DenseMatrix b) => Product(a, transposeFirst: false, b);

    public static DenseMatrix operator +(DenseMatrix a, DenseMatrix b) =>
        Of(a.Rows, a.Columns, (i, j) => a[i, j] + b[i, j]);

    public static DenseMatrix Of(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new DenseMatrix(rows, columns);
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                matrix[row, column] = entry(row, column);
            }
        }

        return matrix;
    }

    /// <summary>The columns of several matrices in one. Shorter ones are padded with zeros.</summary>
    public static DenseMatrix SideBySide(int rows, IReadOnlyCollection<DenseMatrix> parts)
    {
        var (whole, column) = (new DenseMatrix(rows, parts.Sum(part => part.Columns)), 0);
        foreach (var part in parts)
        {
            whole.SetPart(0, column, part);
            column += part.Columns;
        }

        return whole;
    }

    public static DenseMatrix Identity(int size) => Of(size, size, (i, j) => i == j ? 1 : 0);

    public Span<double> Column(int column) => Data.AsSpan(column * rows, rows);

    public DenseMatrix Copy() => Resized(rows, columns);

    public DenseMatrix Transposed() => Of(columns, rows, (i, j) => this[j, i]);

    /// <summary>thisᵀ · other</summary>
    public DenseMatrix TransposeTimes(DenseMatrix other) => Product(this, transposeFirst: true, other);

    /// <summary>basisᵀ · this · basis</summary>
    public DenseMatrix InBasis(DenseMatrix basis) => basis.TransposeTimes(this * basis);

    public DenseMatrix Symmetrized() => Of(rows, columns, (i, j) => (this[i, j] + this[j, i]) / 2);

    public DenseMatrix SelectColumns(IReadOnlyList<int> chosen) => Of(rows, chosen.Count, (i, j) => this[i, chosen[j]]);

    public DenseMatrix ScaleColumns(IReadOnlyList<double> factors) =>
        Of(rows, columns, (i, j) => this[i, j] * factors[j]);

    public DenseMatrix Part(int row, int column, int rowCount, int columnCount) =>
        Of(rowCount, columnCount, (i, j) => this[row + i, column + j]);

    /// <summary>Cut off, or padded with zeros, at the bottom and the right.</summary>
    public DenseMatrix Resized(int rowCount, int columnCount)
    {
        var resized = new DenseMatrix(rowCount, columnCount);
        for (int column = 0; column < Math.Min(columns, columnCount); column++)
        {
            Column(column)[..Math.Min(rows, rowCount)].CopyTo(resized.Column(column));
        }

        return resized;
    }

    public void SetPart(int row, int column, DenseMatrix part)
    {
        for (int j = 0; j < part.Columns; j++)
        {
            part.Column(j).CopyTo(Column(column + j)[row..]);
        }
    }

    public double LargestMagnitude() => Data.Aggregate(0.0, (largest, entry) => Math.Max(largest, Math.Abs(entry)));

    private static unsafe DenseMatrix Product(DenseMatrix a, bool transposeFirst, DenseMatrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(transposeFirst ? a.Rows : a.Columns, b.Rows);
        var c = new DenseMatrix(transposeFirst ? a.Columns : a.Rows, b.Columns);
        fixed (double* left = a.Data, right = b.Data, result = c.Data)
        {
            Blas.Gemm(
                transposeFirst, false, c.Rows, c.Columns, b.Rows, 1, left, a.Rows, right, b.Rows, 0, result, c.Rows);
        }

        return c;
    }
}
