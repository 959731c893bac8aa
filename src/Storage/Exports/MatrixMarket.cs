using System.Globalization;
using System.Text;
using System.Text.Unicode;
using MklTE.Algebra;

namespace MklTE.Storage;

/// <summary>The lower triangle of a symmetric matrix, in the shortest digits that read back exactly.</summary>
internal static class MatrixMarket
{
    // Two indices of 10 digits and a number of at most 24 characters.
    private const int LongestLine = 64;

    public static void Write(Stream stream, CsrMatrix matrix, Workers workers)
    {
        long entries = Enumerable.Range(0, matrix.RowCount).Sum(row => (long)NonzerosOf(LowerValues(matrix, row)));
        stream.Write("%%MatrixMarket matrix coordinate real symmetric\n"u8);
        stream.Write(
            Encoding.ASCII.GetBytes(FormattableString.Invariant($"{matrix.RowCount} {matrix.ColumnCount} {entries}\n"))
        );
        TextRows.Write(stream, matrix.RowCount, workers, (row, text) =>
        {
            var columns = matrix.ColumnsOf(row);
            var values = LowerValues(matrix, row);
            for (int i = 0; i < values.Length; i++)
            {
                if (values[i] != 0)
                {
                    var line = text.GetSpan(LongestLine);
                    Utf8.TryWrite(line, CultureInfo.InvariantCulture, $"{row + 1} {columns[i] + 1} {values[i]}\n",
                        out int length);
                    text.Advance(length);
                }
            }
        });
    }

    private static int NonzerosOf(ReadOnlySpan<double> values) => values.Length - values.Count(0.0);

    private static ReadOnlySpan<double> LowerValues(CsrMatrix matrix, int row)
    {
        int place = matrix.ColumnsOf(row).BinarySearch(row + 1);
        return matrix.ValuesOf(row)[..(place >= 0 ? place : ~place)];
    }
}
