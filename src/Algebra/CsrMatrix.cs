using System.Runtime.CompilerServices;

namespace MklTE.Algebra;

/// <summary>
/// A sparse matrix by rows, from 0, with ascending columns. A symmetric one holds both triangles. Matrices with
/// one pattern may share its arrays, so none of them is changed once filled. Entries are counted in 64 bits.
/// </summary>
internal sealed class CsrMatrix(int columnCount, long[] rowStart, LongArray<int> columns, LongArray<double> values)
{
    public CsrMatrix(int columnCount, long[] rowStart, int[] columns, double[] values)
        : this(columnCount, rowStart, new LongArray<int>(columns), new(values))
    {
    }

    public int RowCount => rowStart.Length - 1;

    public int ColumnCount => columnCount;

    /// <summary>The first need not be zero: see <see cref="CsrBuilder.FirstEntry"/>.</summary>
    public long[] RowStart => rowStart;

    public LongArray<int> Columns => columns;

    public LongArray<double> Values => values;

    public long Nonzeros => rowStart[^1] - rowStart[0];

    public double this[int row, int column] =>
        ColumnsOf(row).BinarySearch(column) is >= 0 and int place ? values[rowStart[row] + place] : 0;

    /// <summary>The matrix of this pattern with other values.</summary>
    public CsrMatrix With(LongArray<double> others) => new(columnCount, rowStart, columns, others);

    /// <summary>The pattern, which does not keep the values alive.</summary>
    public CsrMatrix WithoutValues() => With(new([]));

    /// <summary>The number of entries in some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LengthOf(int row, int rows = 1) => checked((int)(rowStart[row + rows] - rowStart[row]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> ColumnsOf(int row, int rows = 1) => columns.Slice(rowStart[row], LengthOf(row, rows));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> ValuesOf(int row, int rows = 1) => values.Slice(rowStart[row], LengthOf(row, rows));

    /// <summary>The largest magnitude in a row, among the columns before a limit.</summary>
    public double LargestIn(int row, int columnLimit = int.MaxValue)
    {
        var places = ColumnsOf(row);
        var entries = ValuesOf(row);
        double largest = 0;
        for (int j = 0; j < places.Length && places[j] < columnLimit; j++)
        {
            largest = Math.Max(largest, Math.Abs(entries[j]));
        }

        return largest;
    }
}
