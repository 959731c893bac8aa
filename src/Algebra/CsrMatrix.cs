namespace MklTE.Algebra;

/// <summary>
/// A sparse matrix by rows, from 0, with ascending columns. A symmetric one holds both triangles. Matrices with
/// one pattern may share its arrays, so none of them is changed once filled.
/// </summary>
internal sealed class CsrMatrix(int columnCount, int[] rowStart, int[] columns, double[] values)
{
    public int RowCount => rowStart.Length - 1;

    public int ColumnCount => columnCount;

    public int[] RowStart => rowStart;

    public int[] Columns => columns;

    public double[] Values => values;

    public int Nonzeros => rowStart[^1];

    public double this[int row, int column] =>
        ColumnsOf(row).BinarySearch(column) is >= 0 and int place ? values[rowStart[row] + place] : 0;

    public ReadOnlySpan<int> ColumnsOf(int row) => columns.AsSpan(rowStart[row], rowStart[row + 1] - rowStart[row]);

    public ReadOnlySpan<double> ValuesOf(int row) => values.AsSpan(rowStart[row], rowStart[row + 1] - rowStart[row]);

    /// <summary>The largest magnitude in a row, among the columns before a limit.</summary>
    public double LargestIn(int row, int columnLimit = int.MaxValue)
    {
        double largest = 0;
        for (int entry = rowStart[row]; entry < rowStart[row + 1] && columns[entry] < columnLimit; entry++)
        {
            largest = Math.Max(largest, Math.Abs(values[entry]));
        }

        return largest;
    }
}
