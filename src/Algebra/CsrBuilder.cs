using System.Runtime.CompilerServices;

namespace MklTE.Algebra;

/// <summary>Takes the entries of one row, in ascending columns.</summary>
internal ref struct RowWriter(Span<int> columns, Span<double> first, Span<double> second, bool isCounting)
{
    private readonly Span<int> columns = columns;
    private readonly Span<double> first = first;
    private readonly Span<double> second = second;

    /// <summary>True in the pass that only counts, where values and order do not matter.</summary>
    public readonly bool IsCounting => isCounting;

    public int Count { get; private set; }

    /// <summary>Counts entries at once, in the pass that only counts.</summary>
    public void Skip(int count) => Count += count;

    /// <summary>Adds an entry, with its value in each of the matrices being built.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double firstValue = 0, double secondValue = 0)
    {
        int place = Count++;
        if (isCounting)
        {
            return;
        }

        columns[place] = column;
        if (!first.IsEmpty)
        {
            first[place] = firstValue;
        }

        if (!second.IsEmpty)
        {
            second[place] = secondValue;
        }
    }
}

internal delegate void RowSource(int row, ref RowWriter writer);

/// <summary>
/// Builds CSR arrays in place, in parallel. Each row is asked for twice: to count its entries, then to write them.
/// The source is made once per worker and pass, so it may hold scratch space.
/// </summary>
internal static class CsrBuilder
{
    private const int RowsPerChunk = 2048;

    /// <summary>A pattern with no values.</summary>
    public static CsrMatrix Pattern(int rows, int columns, Workers workers, Func<RowSource> source) =>
        Build(rows, columns, 0, workers, source).First;

    public static CsrMatrix Matrix(int rows, int columns, Workers workers, Func<RowSource> source) =>
        Build(rows, columns, 1, workers, source).First;

    /// <summary>Two matrices that share one pattern.</summary>
    public static (CsrMatrix First, CsrMatrix Second) Pair(
        int rows, int columns, Workers workers, Func<RowSource> source) => Build(rows, columns, 2, workers, source);

    private static (CsrMatrix First, CsrMatrix Second) Build(
        int rows, int columnCount, int matrices, Workers workers, Func<RowSource> makeSource)
    {
        var rowStart = new int[rows + 1];
        workers.For(rows, RowsPerChunk, makeSource, (source, start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                var counter = new RowWriter([], [], [], isCounting: true);
                source(row, ref counter);
                rowStart[row + 1] = counter.Count;
            }
        });

        int nonzeros = Accumulate(rowStart);
        var columns = LargeArray.Uninitialized<int>(nonzeros);
        var first = LargeArray.Uninitialized<double>(matrices > 0 ? nonzeros : 0);
        var second = LargeArray.Uninitialized<double>(matrices > 1 ? nonzeros : 0);
        workers.For(rows, RowsPerChunk, makeSource, (source, start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                var range = rowStart[row]..rowStart[row + 1];
                var writer = new RowWriter(
                    columns.AsSpan(range),
                    matrices > 0 ? first.AsSpan(range) : [],
                    matrices > 1 ? second.AsSpan(range) : [],
                    isCounting: false);
                source(row, ref writer);
            }
        });
        return (new(columnCount, rowStart, columns, first), new(columnCount, rowStart, columns, second));
    }

    private static int Accumulate(int[] counts)
    {
        long total = 0;
        for (int row = 1; row < counts.Length; row++)
        {
            total += counts[row];
            counts[row] = (int)total;
        }

        return total <= Array.MaxLength
            ? (int)total
            : throw new ResourceException(FormattableString.Invariant(
                $"A matrix would have {total:N0} nonzeros, and the limit is {Array.MaxLength:N0}. ")
                + "Use a coarser mesh with a higher `order`.");
    }
}
