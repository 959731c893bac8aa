namespace MklTE.Algebra;

/// <summary>A view of columns that lie one after another in memory. It does not own them.</summary>
internal readonly unsafe struct Block(double* data, int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    /// <summary>For native calls: a block may be longer than a span can be.</summary>
    public double* Data => data;

    public Span<double> this[int column] =>
        (uint)column < (uint)columns
            ? new(data + ((long)column * rows), rows)
            : throw new ArgumentOutOfRangeException(nameof(column));

    public Block Slice(int start, int count) =>
        start >= 0 && count >= 0 && start + count <= columns
            ? new(data + ((long)start * rows), rows, count)
            : throw new ArgumentOutOfRangeException(nameof(count));

    public void CopyTo(Block target)
    {
        for (int column = 0; column < columns; column++)
        {
            this[column].CopyTo(target[column]);
        }
    }
}

/// <summary>Owns the native memory of a <see cref="Algebra.Block"/>, which starts with arbitrary contents.</summary>
internal sealed unsafe class BlockBuffer(int rows, int columns) : IDisposable
{
    private readonly Interop.NativeBuffer memory = new(sizeof(double) * (long)rows * columns);

    public Block Block => new((double*)memory.Address, rows, columns);

    /// <summary>A copy of one or more columns.</summary>
    public static BlockBuffer Of(IReadOnlyList<double[]> vectors)
    {
        var buffer = new BlockBuffer(vectors[0].Length, vectors.Count);
        for (int column = 0; column < vectors.Count; column++)
        {
            vectors[column].CopyTo(buffer.Block[column]);
        }

        return buffer;
    }

    public void Dispose() => memory.Dispose();
}
