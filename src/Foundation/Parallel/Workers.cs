using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace MklTE;

/// <summary>
/// Parallel loops over chunks of a fixed size. The chunks do not depend on the number of threads, so neither
/// do the bits of a result that is combined chunk by chunk.
/// </summary>
internal sealed class Workers(int threads, CancellationToken cancellation = default)
{
    /// <summary>Enough chunks for 128 threads to end at about the same time.</summary>
    private const int AmpleChunks = 512;

    public int Threads => threads;

    public static int ChunkCount(int count, int chunk) => (int)(((long)count + chunk - 1) / chunk);

    /// <summary>A chunk size that serves many threads, but is at least what is worth waking one for.</summary>
    public static int ChunkFor(int count, int least) => Math.Max(least, ChunkCount(count, AmpleChunks));

    /// <summary>Calls body(start, end) for each chunk of [0, count).</summary>
    public void For(int count, int chunk, Action<int, int> body) => Share(count, chunk, () => body, body);

    /// <summary>
    /// The same, with scratch space made once per worker. If chunks throw, the exception of the first is passed on.
    /// </summary>
    public void For<TScratch>(int count, int chunk, Func<TScratch> makeScratch, Action<TScratch, int, int> body)
    {
        Action<int, int> WithScratch()
        {
            var scratch = makeScratch();
            return (start, end) => body(scratch, start, end);
        }

        Share(count, chunk, WithScratch, body);
    }

    private void Share(int count, int chunk, Func<Action<int, int>> makeBody, Delegate source)
    {
        int chunks = ChunkCount(count, chunk), members = Math.Clamp(chunks, 1, threads);

        // Items that come one by one are tasks and not rows, and start in their order.
        var queue = new ChunkQueue(chunks, owners: chunk == 1 ? 1 : members);
        using var timing = LoopClock.Start(source, chunks);

        void Work(int member)
        {
            Action<int, int>? body = null;
            for (int share = member, taken; (taken = queue.Take(ref share)) >= 0;)
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    long start = timing is null ? 0 : Stopwatch.GetTimestamp();
                    (body ??= makeBody())(taken * chunk, (int)Math.Min(count, (taken + 1L) * chunk));
                    timing?.Record(taken, start);
                }
                catch (Exception error)
                {
                    queue.Fail(taken, error);
                    body = null;
                }
            }
        }

        Team.Run(members, Work);
        if (queue.Failure is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
