namespace MklTE;

/// <summary>
/// Deals out the chunks of one loop. Each worker owns the same share of the rows in every loop, and so is the first to
/// touch their memory, which the system then puts on its socket. Only when that share is done does it help the others.
/// </summary>
internal sealed class ChunkQueue(int chunks, int owners)
{
    /// <summary>Counters lie two cache lines apart, since a core fetches lines in pairs.</summary>
    private const int Spacing = 32;

    private readonly int[] takenOfShare = new int[owners * Spacing];
    private readonly Lock gate = new();
    private volatile int failedChunk = int.MaxValue;

    /// <summary>The exception of the first chunk that threw.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>The next chunk of a share or of a later one, to which it then moves; −1 if none is left.</summary>
    public int Take(ref int share)
    {
        for (int tried = 0; tried < owners; tried++, share++)
        {
            share %= owners;
            int first = FirstOf(share), end = Math.Min(FirstOf(share + 1), failedChunk);
            ref int taken = ref takenOfShare[share * Spacing];
            if (first + Volatile.Read(ref taken) < end && first + Interlocked.Increment(ref taken) - 1 is var chunk
                && chunk < end)
            {
                return chunk;
            }
        }

        return -1;
    }

    /// <summary>Earlier chunks still run, so that the same one fails first on any number of threads.</summary>
    public void Fail(int chunk, Exception error)
    {
        lock (gate)
        {
            if (chunk < failedChunk)
            {
                (failedChunk, Failure) = (chunk, error);
            }
        }
    }

    private int FirstOf(int share) => (int)((long)share * chunks / owners);
}
