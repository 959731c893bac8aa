namespace MklTE.Meshing;

/// <summary>Sorts vertices by the interleaved bits of their coordinates.</summary>
internal static class MortonOrder
{
    private const int Chunk = 16384;
    private const int BitsPerAxis = 21;

    // The leading bits of a key choose its bucket, and the buckets are sorted in parallel.
    private const int BucketBits = 12;
    private const int BucketsPerChunk = 64;

    /// <summary>The vertices in the order in which the curve meets them.</summary>
    public static int[] Of(Mesh mesh, Workers workers)
    {
        long[] keys = Keys(mesh, workers);
        int shift = (BitsPerAxis * mesh.Dimension) - BucketBits;
        var buckets = new Incidence(Array.ConvertAll(keys, key => (int)(key >> shift)), 1, 1 << BucketBits);
        int[] order = buckets.Cells;
        long[] sorted = Array.ConvertAll(order, vertex => keys[vertex]);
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
        var (low, extent) = BoundingCube(mesh);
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

    private static (double[] Low, double Extent) BoundingCube(Mesh mesh)
    {
        var low = new double[mesh.Dimension];
        double extent = 0;
        double[] points = mesh.Points;
        for (int axis = 0; axis < low.Length; axis++)
        {
            double least = double.MaxValue, most = double.MinValue;
            for (int entry = axis; entry < points.Length; entry += low.Length)
            {
                least = points[entry] < least ? points[entry] : least;
                most = points[entry] > most ? points[entry] : most;
            }

            (low[axis], extent) = (least, Math.Max(extent, most - least));
        }

        return (low, extent);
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
