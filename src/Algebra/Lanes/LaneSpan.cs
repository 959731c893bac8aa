using System.Runtime.Intrinsics;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>The span of any number of vectors Y, held in lane blocks, and the orthogonal projection off it.</summary>
internal sealed unsafe class LaneSpan(int rows, int count, Workers workers) : IDisposable
{
    private const int Lanes = LaneBlock.Lanes;

    /// <summary>Directions that the vectors span only to single precision are left alone.</summary>
    private const double Ridge = 1e-6;

    private DenseMatrix? inverseGram;

    /// <summary>Lanes beyond the count are zero. After changing the blocks, call <see cref="Changed"/>.</summary>
    public IReadOnlyList<LaneBlock> Blocks { get; } =
    [.. Enumerable.Range(0, Workers.ChunkCount(count, Lanes)).Select(_ => new LaneBlock(rows, workers))];

    public void Changed() => inverseGram = null;

    /// <summary>q ← q − Y (YᵀY)⁻¹ Yᵀq</summary>
    public void RemoveFrom(LaneBlock q)
    {
        var coefficients = ((inverseGram ??= InverseGram()) * Overlaps(q))
            .Resized(Blocks.Count * Lanes, Lanes)
            .Transposed();
        float[] transposed = Array.ConvertAll(coefficients.Data, entry => (float)entry);
        workers.For(rows, LaneBlock.ChunkOf(rows), (start, end) =>
        {
            using var sequential = new MklThreads(1);
            fixed (float* c = transposed)
            {
                for (int block = 0; block < Blocks.Count; block++)
                {
                    float* y = (float*)(Blocks[block].Data + start), target = (float*)(q.Data + start);
                    Blas.Gemm(false, Lanes, end - start, Lanes, -1, c + (block * Lanes * Lanes), y, 1, target);
                }
            }
        });
    }

    public void CopyTo(Block columns)
    {
        for (int block = 0; block < Blocks.Count; block++)
        {
            Blocks[block].CopyTo(columns.Slice(block * Lanes, Math.Min(Lanes, count - (block * Lanes))));
        }
    }

    public void Dispose() => Blocks.ToList().ForEach(block => block.Dispose());

    private DenseMatrix InverseGram()
    {
        var gram = new DenseMatrix(count, Blocks.Count * Lanes);
        for (int block = 0; block < Blocks.Count; block++)
        {
            gram.SetPart(0, block * Lanes, Overlaps(Blocks[block]));
        }

        return DenseMatrix.Of(count, count, (i, j) => gram[i, j] * (i == j ? 1 + Ridge : 1)).Inverse();
    }

    /// <summary>Yᵀq</summary>
    private DenseMatrix Overlaps(LaneBlock q)
    {
        int chunk = LaneBlock.ChunkOf(rows), rowsEach = Blocks.Count * Lanes;
        var partial = new Vector512<float>[Workers.ChunkCount(rows, chunk) * rowsEach];
        workers.For(rows, chunk, (start, end) =>
        {
            using var sequential = new MklThreads(1);
            fixed (Vector512<float>* sums = &partial[start / chunk * rowsEach])
            {
                for (int block = 0; block < Blocks.Count; block++)
                {
                    float* y = (float*)(Blocks[block].Data + start), source = (float*)(q.Data + start);
                    Blas.Gemm(true, Lanes, Lanes, end - start, 1, source, y, 0, (float*)(sums + (block * Lanes)));
                }
            }
        });

        double[] totals = LaneBlock.SumUp(partial, rowsEach);
        return DenseMatrix.Of(count, Lanes, (vector, lane) => totals[(vector * Lanes) + lane]);
    }
}
