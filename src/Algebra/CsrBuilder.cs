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

        (columns[place], first[place]) = (column, firstValue);
        if (!second.IsEmpty)
        {
            second[place] = secondValue;
        }
    }
}

internal delegate void RowSource(int row, ref RowWriter writer);

/// <summary>Builds CSR arrays in parallel. Each worker makes its own source of rows, with its scratch space.</summary>
internal static class CsrBuilder
{
    private const int LeastRows = 1024;

    /// <summary>
    /// The index of the first entry of each new matrix. Tests raise it to just under 2³¹, so that small problems take
    /// every step across that boundary.
    /// </summary>
    public static AsyncLocal<long> FirstEntry { get; } = new();

    /// <summary>In place. Each row is asked for twice: to count its entries, then to write them.</summary>
    public static CsrMatrix Matrix(int rows, int columns, Workers workers, Func<RowSource> source) =>
        InPlace(rows, columns, 1, workers, source).First;

    /// <summary>The same for two matrices that share one pattern.</summary>
    public static (CsrMatrix First, CsrMatrix Second) Pair(
        int rows, int columns, Workers workers, Func<RowSource> source) => InPlace(rows, columns, 2, workers, source);

    /// <summary>
    /// From rows that take long to find. Each is asked for once, at the price of a second copy of the result.
    /// </summary>
    /// <param name="rows">How many.</param>
    /// <param name="columns">How many.</param>
    /// <param name="matrices">0 for a pattern, 1 or 2.</param>
    /// <param name="leastRows">So many are worth a thread.</param>
    /// <param name="workers">Threads.</param>
    /// <param name="makeSource">Gives what adds a row to an empty one.</param>
    public static (CsrMatrix First, CsrMatrix Second) Summed(
        int rows, int columns, int matrices, int leastRows, Workers workers, Func<Action<int, SparseRow>> makeSource)
    {
        const int MostRows = 4096;
        int chunk = Math.Min(MostRows, Workers.ChunkFor(rows, leastRows));
        var rowStart = new long[rows + 1];
        var runs = new RowRun?[Workers.ChunkCount(rows, chunk)];
        try
        {
            workers.For(rows, chunk, () => new RowCollector(matrices, makeSource()), (collector, start, end) =>
                runs[start / chunk] = collector.Collect(start, rowStart.AsSpan(start + 1, end - start)));
            var (first, second) = Allocate(columns, rowStart, matrices, workers);
            workers.For(rows, chunk, (start, _) => runs[start / chunk]!.MoveTo(rowStart[start], first, second));
            return (first, second);
        }
        finally
        {
            Array.ForEach(runs, run => run?.Dispose());
        }
    }

    private static (CsrMatrix First, CsrMatrix Second) InPlace(
        int rows, int columnCount, int matrices, Workers workers, Func<RowSource> makeSource)
    {
        int chunk = Workers.ChunkFor(rows, LeastRows);
        var rowStart = new long[rows + 1];
        workers.For(rows, chunk, makeSource, (source, start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                var counter = new RowWriter([], [], [], isCounting: true);
                source(row, ref counter);
                rowStart[row + 1] = counter.Count;
            }
        });

        var (first, second) = Allocate(columnCount, rowStart, matrices, workers);
        workers.For(rows, chunk, makeSource, (source, start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                var (at, length) = (rowStart[row], first.LengthOf(row));
                var writer = new RowWriter(
                    first.Columns.Slice(at, length),
                    first.Values.Slice(at, length),
                    matrices > 1 ? second.Values.Slice(at, length) : [],
                    isCounting: false);
                source(row, ref writer);
            }
        });
        return (first, second);
    }

    // The starts come with the length of each row in the place after its own.
    private static (CsrMatrix First, CsrMatrix Second) Allocate(
        int columnCount, long[] rowStart, int matrices, Workers workers)
    {
        rowStart[0] = FirstEntry.Value;
        workers.Accumulate(rowStart);
        var columns = new LongArray<int>(rowStart[0], rowStart[^1]);
        CsrMatrix Of(bool hasValues) =>
            new(columnCount, rowStart, columns, hasValues ? new(columns.First, columns.End) : new([]));
        return (Of(matrices > 0), Of(matrices > 1));
    }
}
