using MklTE.Meshing.Checks;

namespace MklTE.Meshing;

/// <summary>Sorts vertices by the interleaved bits of their coordinates.</summary>
internal static class MortonOrder
{
    private const int Chunk = 16384;
    private const int BitsPerAxis = 21;

    // The leading bits of a key choose its bucket, and the buckets are sorted in parallel.
    private const int BucketBits = 12;
    private const int BucketsPerChunk = 8;

    /// <summary>The vertices in the order in which the curve meets them.</summary>
    public static int[] Of(Mesh mesh, Workers workers)
    {
        long[] keys = Keys(mesh, workers);
        int shift = (BitsPerAxis * mesh.Dimension) - BucketBits;
        int[] leading = workers.Tabulate(keys.Length, vertex => (int)(keys[vertex] >> shift));
        var buckets = new Incidence(leading, 1, 1 << BucketBits, workers);
        int[] order = buckets.Cells;
        long[] sorted = workers.Tabulate(order.Length, place => keys[order[place]]);
        workers.For(1 << BucketBits, keys.Length < Chunk ? 1 << BucketBits : BucketsPerChunk, (first, end) =>
        {
            for (int bucket = first; bucket < end; bucket++)
            {
                var (start, length) = buckets.RangeOf(bucket).GetOffsetAndLength(order.Length);
                Array.Sort(sorted, order, start, length);
            }
        });
        return order;
    }

    private static long[] Keys(Mesh mesh, Workers workers)
    {
        int dimension = mesh.Dimension;
        var (low, high) = Box.Of(mesh.VertexCount, vertex => Point3.At(mesh, vertex), workers);
        double extent = (high - low).MaxNorm;
        double scale = extent > 0 ? ((1 << BitsPerAxis) - 1) / extent : 0;
        var keys = new long[mesh.VertexCount];
        workers.For(keys.Length, Chunk, (start, end) =>
        {
            for (int vertex = start; vertex < end; vertex++)
            {
                for (int axis = 0; axis < dimension; axis++)
                {
                    long step = (long)((mesh.Point(vertex)[axis] - low[axis]) * scale) & ((1 << BitsPerAxis) - 1);
                    keys[vertex] |= (dimension == 2 ? SpreadByTwo(step) : SpreadByThree(step)) << axis;
                }
            }
        });
        return keys;
    }

    private static long SpreadByTwo(long bits)
    {
        bits = (bits | (bits << 16)) & 0x0000FFFF0000FFFF;
        bits = (bits | (bits << 8)) & 0x00FF00FF00FF00FF;
        bits = (bits | (bits << 4)) & 0x0F0F0F0F0F0F0F0F;
        bits = (bits | (bits << 2)) & 0x3333333333333333;
        return (bits | (bits << 1)) & 0x5555555555555555;
    }

    private static long SpreadByThree(long bits)
    {
        bits = (bits | (bits << 32)) & 0x001F00000000FFFF;
        bits = (bits | (bits << 16)) & 0x001F0000FF0000FF;
        bits = (bits | (bits << 8)) & 0x100F00F00F00F00F;
        bits = (bits | (bits << 4)) & 0x10C30C30C30C30C3;
        return (bits | (bits << 2)) & 0x1249249249249249;
    }
}
