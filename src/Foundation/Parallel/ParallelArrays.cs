using System.Runtime.CompilerServices;

namespace MklTE;

/// <summary>Arrays made in parallel, with the same contents on any number of threads.</summary>
internal static class ParallelArrays
{
    /// <summary>For items of a few nanoseconds each.</summary>
    private const int LeastChunk = 8192;

    /// <summary>Calls body(start, end) on chunks of items that take little time each.</summary>
    public static void For(this Workers workers, int count, Action<int, int> body) =>
        workers.For(count, Workers.ChunkFor(count, LeastChunk), body);

    /// <summary>The result of each chunk, in their order.</summary>
    public static T[] Map<T>(this Workers workers, int count, int chunk, Func<int, int, T> body)
    {
        var results = new T[Workers.ChunkCount(count, chunk)];
        workers.For(count, chunk, (start, end) => results[start / chunk] = body(start, end));
        return results;
    }

    public static T[] Map<T>(this Workers workers, int count, Func<int, int, T> body) =>
        workers.Map(count, Workers.ChunkFor(count, LeastChunk), body);

    public static T[] Tabulate<T>(this Workers workers, int count, Func<int, T> valueAt, int leastChunk = LeastChunk)
    {
        var values = GC.AllocateUninitializedArray<T>(count);
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Fill(int start, int end)
        {
            for (int i = start; i < end; i++)
            {
                values[i] = valueAt(i);
            }
        }

        workers.For(count, Workers.ChunkFor(count, leastChunk), Fill);
        return values;
    }

    /// <summary>The numbers below the count that are members, ascending.</summary>
    public static int[] Where(this Workers workers, int count, Func<int, bool> isMember) =>
        workers.Join(workers.Map(count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            List<int> members = [];
            for (int i = start; i < end; i++)
            {
                if (isMember(i))
                {
                    members.Add(i);
                }
            }

            return members;
        }));

    /// <summary>The lists one after another.</summary>
    public static T[] Join<T>(this Workers workers, List<T>[] parts)
    {
        var first = new int[parts.Length + 1];
        for (int part = 0; part < parts.Length; part++)
        {
            first[part + 1] = checked(first[part] + parts[part].Count);
        }

        var whole = GC.AllocateUninitializedArray<T>(first[^1]);
        workers.For(parts.Length, whole.Length < LeastChunk ? int.MaxValue : 2, (start, end) =>
        {
            for (int part = start; part < end; part++)
            {
                parts[part].CopyTo(whole, first[part]);
            }
        });
        return whole;
    }

    /// <summary>Replaces each entry by the sum of those up to it.</summary>
    public static void Accumulate(this Workers workers, long[] counts)
    {
        int chunk = Workers.ChunkFor(counts.Length, LeastChunk);
        long[] sums = workers.Map(counts.Length, chunk, (start, end) => SumUp(counts.AsSpan(start..end)));
        SumUp(sums);
        workers.For(counts.Length, chunk, (start, end) =>
        {
            long before = start > 0 ? sums[(start / chunk) - 1] : 0;
            foreach (ref long count in counts.AsSpan(start..end))
            {
                count += before;
            }
        });
    }

    private static long SumUp(Span<long> counts)
    {
        long sum = 0;
        foreach (ref long count in counts)
        {
            count = sum += count;
        }

        return sum;
    }
}
