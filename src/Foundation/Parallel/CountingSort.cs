using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MklTE;

/// <summary>
/// Sorts the places of small keys, and keeps the order of equal ones. The leading bits of a key choose its bucket, each
/// chunk of keys gets its own room in each bucket, and the buckets are then sorted side by side.
/// </summary>
internal sealed class CountingSort
{
    private const int BucketBits = 9, LeastChunk = 1 << 16;

    private readonly Func<ReadOnlySpan<int>> keys;
    private readonly int shift, buckets;
    private readonly double rowsPerKey;

    /// <param name="keys">Gives the keys, each from [0, limit).</param>
    /// <param name="limit">The number of possible keys.</param>
    /// <param name="keysPerRow">The keys are a table of this width, whose rows are to be listed.</param>
    /// <param name="workers">Threads.</param>
    public CountingSort(Func<ReadOnlySpan<int>> keys, int limit, int keysPerRow, Workers workers)
    {
        int count = keys().Length, chunk = Workers.ChunkFor(count, LeastChunk);
        (this.keys, rowsPerKey) = (keys, 1.0 / keysPerRow);
        shift = Math.Max(0, BitOperations.Log2((uint)limit) - BucketBits);
        buckets = Workers.ChunkCount(limit, 1 << shift);
        (Start, Rows) = (GC.AllocateUninitializedArray<int>(limit + 1), GC.AllocateUninitializedArray<int>(count));
        Start[limit] = count;

        int[][] next = workers.Map(count, chunk, CountByBucket);
        int[] bucketStart = ToPlaces(next);
        workers.For(count, chunk, (start, end) => Distribute(start, end, next[start / chunk]));
        workers.For(buckets, count <= LeastChunk ? int.MaxValue : 2, () => new List<int>(), (scratch, first, end) =>
        {
            for (int bucket = first; bucket < end; bucket++)
            {
                scratch.Clear();
                scratch.AddRange(Rows.AsSpan(bucketStart[bucket]..bucketStart[bucket + 1]));
                Sort(bucket, bucketStart[bucket], CollectionsMarshal.AsSpan(scratch));
            }
        });
    }

    /// <summary>Key i is in the rows from Start[i] up to Start[i + 1] of the list.</summary>
    public int[] Start { get; }

    public int[] Rows { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] CountByBucket(int start, int end)
    {
        var counts = new int[buckets];
        foreach (int key in keys()[start..end])
        {
            counts[key >> shift]++;
        }

        return counts;
    }

    // Turns the counts of each chunk into the places where it starts in each bucket, and returns those of the buckets.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ToPlaces(int[][] counts)
    {
        var bucketStart = new int[buckets + 1];
        for (int bucket = 0, place = 0; bucket < buckets; bucket++)
        {
            foreach (int[] ofChunk in counts)
            {
                (ofChunk[bucket], place) = (place, place + ofChunk[bucket]);
            }

            bucketStart[bucket + 1] = place;
        }

        return bucketStart;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Distribute(int start, int end, int[] next)
    {
        var all = keys();
        var rows = Rows;
        for (int place = start; place < end; place++)
        {
            rows[next[all[place] >> shift]++] = place;
        }
    }

    // Each start is first the end of its key, and comes down as the rows are put in from the back.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(int bucket, int first, ReadOnlySpan<int> places)
    {
        var all = keys();
        var (start, rows) = (Start, Rows);
        var own = start.AsSpan(bucket << shift, Math.Min(1 << shift, start.Length - 1 - (bucket << shift)));
        own.Clear();
        foreach (int place in places)
        {
            start[all[place]]++;
        }

        foreach (ref int count in own)
        {
            count = first += count;
        }

        for (int i = places.Length - 1; i >= 0; i--)
        {
            // A division would take most of the time.
            rows[--start[all[places[i]]]] = double.ConvertToIntegerNative<int>((places[i] + 0.5) * rowsPerKey);
        }
    }
}
