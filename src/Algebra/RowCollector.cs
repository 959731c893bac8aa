namespace MklTE.Algebra;

/// <summary>Finds runs of rows for <see cref="CsrBuilder.Summed"/>. Each worker has its own.</summary>
internal sealed class RowCollector(int matrices, Action<int, SparseRow> source)
{
    private readonly SparseRow sum = new();
    private int[] columns = [];
    private double[] first = [], second = [];

    /// <summary>The rows from the start on, as many as there are places for their lengths.</summary>
    public RowRun Collect(int start, Span<long> lengths)
    {
        int count = 0;
        for (int i = 0; i < lengths.Length; i++)
        {
            sum.Clear();
            source(start + i, sum);
            Reserve(count + sum.Count);
            sum.Write(columns.AsSpan(count), Rest(first, count), Rest(second, count));
            lengths[i] = sum.Count;
            count += sum.Count;
        }

        return new(columns.AsSpan(0, count), first.AsSpan(0, Math.Min(count, first.Length)),
            second.AsSpan(0, Math.Min(count, second.Length)));
    }

    private static Span<double> Rest(double[] values, int used) => values.Length > 0 ? values.AsSpan(used) : [];

    private void Reserve(int entries)
    {
        if (entries > columns.Length)
        {
            Array.Resize(ref columns, 2 * entries);
            Array.Resize(ref first, matrices > 0 ? columns.Length : 0);
            Array.Resize(ref second, matrices > 1 ? columns.Length : 0);
        }
    }
}

/// <summary>The entries of some rows, until their place in the matrix is known.</summary>
internal sealed class RowRun(ReadOnlySpan<int> columns, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    : IDisposable
{
    private readonly Held<int> columns = new(columns);
    private readonly Held<double> first = new(first), second = new(second);

    public void MoveTo(long start, CsrMatrix firstMatrix, CsrMatrix secondMatrix)
    {
        columns.CopyTo(firstMatrix.Columns, start);
        first.CopyTo(firstMatrix.Values, start);
        second.CopyTo(secondMatrix.Values, start);
        Dispose();
    }

    public void Dispose() => Array.ForEach<IDisposable>([columns, first, second], part => part.Dispose());

    // Outside the heap, so that it is gone at once and never makes the collector stop the other workers.
    private sealed class Held<T> : IDisposable
        where T : unmanaged
    {
        private readonly NativeArray<T> copy;
        private readonly int length;

        public Held(ReadOnlySpan<T> entries)
        {
            (copy, length) = (new(0, entries.Length), entries.Length);
            entries.CopyTo(copy.Slice(0, length));
        }

        public void CopyTo(LongArray<T> target, long start) =>
            copy.Slice(0, length).CopyTo(length > 0 ? target.Slice(start, length) : []);

        public void Dispose() => copy.Dispose();
    }
}
