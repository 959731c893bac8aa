using MklTE.Algebra;
using MklTE.Assembly;

namespace MklTE.Storage;

/// <summary>A named view of a block of a symmetric matrix, times a factor. It copies nothing.</summary>
internal sealed class MatrixBlock(string name, CsrMatrix matrix, Range rows, Range columns, double factor = 1)
{
    private readonly (int Start, int Count) rowRange = rows.GetOffsetAndLength(matrix.RowCount);
    private readonly (int Start, int Count) columnRange = columns.GetOffsetAndLength(matrix.ColumnCount);

    public string Name => name;

    public int RowCount => rowRange.Count;

    public int ColumnCount => columnRange.Count;

    /// <summary>By symmetry, the block across the diagonal.</summary>
    public MatrixBlock Transposed => new(name, matrix, columns, rows, factor);

    /// <summary>K and M as a whole.</summary>
    public static MatrixBlock[] Of(Pencil pencil) => [new("K", pencil.K, .., ..), new("M", pencil.M, .., ..)];

    /// <summary>Entries that are not zero; stored zeros are left out here and in the writers below.</summary>
    public long CountNonzeros() => Enumerable.Range(0, RowCount).Sum(row => (long)NonzerosOf(row));

    /// <summary>From 0, and one more than there are rows.</summary>
    public IEnumerable<long> RowStarts()
    {
        long start = 0;
        yield return start;
        for (int row = 0; row < RowCount; row++)
        {
            yield return start += NonzerosOf(row);
        }
    }

    public void WriteColumns(BinaryOutput output) =>
        ForEachNonzero(at => output.Put(matrix.Columns[at] - columnRange.Start));

    public void WriteValues(BinaryOutput output) => ForEachNonzero(at => output.Put(factor * matrix.Values[at]));

    private int NonzerosOf(int row)
    {
        var (start, end) = EntriesOf(row);
        var values = matrix.Values.Slice(start, (int)(end - start));
        return values.Length - values.Count(0.0);
    }

    private void ForEachNonzero(Action<long> visit)
    {
        for (int row = 0; row < RowCount; row++)
        {
            for (var (at, end) = EntriesOf(row); at < end; at++)
            {
                if (matrix.Values[at] != 0)
                {
                    visit(at);
                }
            }
        }
    }

    private (long Start, long End) EntriesOf(int row) =>
        (FirstEntryFrom(row, columnRange.Start), FirstEntryFrom(row, columnRange.Start + columnRange.Count));

    private long FirstEntryFrom(int row, int column)
    {
        int place = matrix.ColumnsOf(rowRange.Start + row).BinarySearch(column);
        return matrix.RowStart[rowRange.Start + row] + (place >= 0 ? place : ~place);
    }
}
