using System.Diagnostics;
using System.Reflection;

namespace MklTE;

/// <summary>Times the chunks of the parallel loops that one thread starts, which gives the serial share.</summary>
internal sealed class LoopClock : IDisposable
{
    [ThreadStatic]
    private static LoopClock? current;

    private readonly List<Loop> loops = [];

    public LoopClock() => current = this;

    /// <summary>In the order in which they ran. A loop within a loop is a part of its chunk.</summary>
    public IReadOnlyList<Loop> Loops => loops;

    /// <summary>Null unless a clock is running.</summary>
    public static Loop? Start(Delegate body, int chunks)
    {
        if (current is not { } clock)
        {
            return null;
        }

        current = null;
        clock.loops.Add(new(clock, body.Method, chunks));
        return clock.loops[^1];
    }

    public void Dispose() => current = null;

    internal sealed class Loop(LoopClock clock, MethodInfo body, int chunks) : IDisposable
    {
        public MethodInfo Body => body;

        public double[] ChunkSeconds { get; } = new double[chunks];

        public long Started { get; } = Stopwatch.GetTimestamp();

        public long Ended { get; private set; }

        public void Record(int chunk, long start) => ChunkSeconds[chunk] = Stopwatch.GetElapsedTime(start).TotalSeconds;

        public void Dispose() => (Ended, current) = (Stopwatch.GetTimestamp(), clock);
    }
}
