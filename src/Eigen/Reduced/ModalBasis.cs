using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>An orthonormal basis that grows by what new vectors have that it lacks.</summary>
internal sealed class ModalBasis(int capacity) : IDisposable
{
    private BlockBuffer? buffer;

    public int Count { get; private set; }

    public Block Vectors => buffer!.Block.Slice(0, Count);

    public bool HasRoomFor(int columns) => Count + columns <= capacity;

    /// <summary>Adds vectors, and gives their coordinates.</summary>
    /// <param name="vectors">The most exact first.</param>
    /// <param name="errors">The relative error of each. A new part smaller than that is not worth a column.</param>
    /// <param name="clean">Removes what no column may have, even as a rounding error that is scaled up.</param>
    public DenseMatrix Add(IReadOnlyList<double[]> vectors, IReadOnlyList<double> errors, Action<Block> clean)
    {
        buffer ??= new(vectors[0].Length, capacity);
        using BlockBuffer given = BlockBuffer.Of(vectors), rests = new(vectors[0].Length, vectors.Count);
        int old = Count;
        clean(given.Block);
        given.Block.CopyTo(rests.Block);
        Orthogonalize(rests.Block, Vectors);
        for (int j = 0; j < vectors.Count; j++)
        {
            var rest = rests.Block.Slice(j, 1);
            Orthogonalize(rest, buffer.Block.Slice(old, Count - old));
            clean(rest);
            if (BlockAlgebra.Norm(rest[0]) is var length && length > errors[j] * BlockAlgebra.Norm(vectors[j]))
            {
                buffer.Block.Slice(Count++, 1).SetProduct(rest, DenseMatrix.Of(1, 1, (_, _) => 1 / length));
            }
        }

        return Vectors.TransposeTimes(given.Block);
    }

    public void Dispose() => buffer?.Dispose();

    // Twice, since what is left may be a billionth of what was there.
    private static void Orthogonalize(Block x, Block basis)
    {
        for (int pass = 0; pass < 2 && basis.Columns > 0; pass++)
        {
            x.SubtractProduct(basis, basis.TransposeTimes(x));
        }
    }
}
