using System.Runtime.ExceptionServices;

namespace MklTE;

/// <summary>
/// Parallel loops over chunks of a fixed size. The chunks do not depend on the number of threads, so neither
/// do the bits of a result that is combined chunk by chunk.
/// </summary>
internal sealed class Workers(int threads, CancellationToken cancellation = default)
{
    public int Threads => threads;

    public static int ChunkCount(int count, int chunk) => (int)(((long)count + chunk - 1) / chunk);

    /// <summary>Calls body(start, end) for each chunk of [0, count).</summary>
    public void For(int count, int chunk, Action<int, int> body) =>
        For(count, chunk, () => 0, (_, start, end) => body(start, end));

    /// <summary>
    /// The same, with scratch space made once per worker. If chunks throw, the exception of the first is passed on.
    /// </summary>
    public void For<TScratch>(int count, int chunk, Func<TScratch> makeScratch, Action<TScratch, int, int> body)
    {
        int chunks = ChunkCount(count, chunk);
        int next = -1;
        (int Chunk, Exception Error)? failure = null;
        var gate = new Lock();

        void Work()
        {
            int taken = -1;
            try
            {
                TScratch scratch = makeScratch();
                while ((taken = Interlocked.Increment(ref next)) < chunks)
                {
                    cancellation.ThrowIfCancellationRequested();
                    body(scratch, taken * chunk, (int)Math.Min(count, (taken + 1L) * chunk));
                }
            }
            catch (Exception error)
            {
                Interlocked.Exchange(ref next, chunks);
                lock (gate)
                {
                    failure = failure is { } first && first.Chunk < taken ? first : (taken, error);
                }
            }
        }

        int workers = Math.Min(threads, chunks);
        if (workers > 1)
        {
            Parallel.For(0, workers, _ => Work());
        }
        else
        {
            Work();
        }

        if (failure is { } failed)
        {
            ExceptionDispatchInfo.Throw(failed.Error);
        }
    }
}
