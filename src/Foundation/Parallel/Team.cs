using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace MklTE;

/// <summary>
/// The threads that help one caller with its loops. Unlike those of the thread pool, each keeps its number from loop to
/// loop, and all are there at once.
/// </summary>
internal sealed class Team
{
    /// <summary>Each thread wakes so many others, so that the last of 128 is four steps from the caller.</summary>
    private const int Fan = 4;

    /// <summary>A helper with nothing to do for so long ends.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    [ThreadStatic]
    private static Team? free;

    private Helper[] helpers = [];

    /// <summary>The team for a loop within a loop.</summary>
    private Team? inner;

    /// <summary>
    /// Calls work(0) here, and work(1) to work(size − 1) on those helpers that wake before that call ends. The work
    /// must not throw.
    /// </summary>
    public static void Run(int size, Action<int> work)
    {
        if (size == 1)
        {
            work(0);
            return;
        }

        var team = free ?? new();
        free = team.inner;
        try
        {
            team.Lead(size, work);
        }
        finally
        {
            (team.inner, free) = (free, team);
        }
    }

    private void Lead(int size, Action<int> work)
    {
        if (helpers.Length < size - 1)
        {
            var numbers = Enumerable.Range(helpers.Length + 1, size - 1 - helpers.Length);
            helpers = [.. helpers, .. numbers.Select(number => new Helper(this, number))];
        }

        var job = new Job(work, size, ExecutionContext.Capture());
        var invited = helpers.AsSpan(0, size - 1);
        try
        {
            foreach (var helper in invited)
            {
                helper.Invite(job);
            }

            WakeFollowers(0, size);
            work(0);
        }
        finally
        {
            foreach (var helper in invited)
            {
                helper.Dismiss();
            }
        }
    }

    private void WakeFollowers(int number, int size)
    {
        for (int follower = (Fan * number) + 1; follower <= Fan * (number + 1) && follower < size; follower++)
        {
            helpers[follower - 1].Wake();
        }
    }

    private sealed record Job(Action<int> Work, int Size, ExecutionContext? Context);

    [SuppressMessage("Design", "CA1001", Justification = "These events never make a handle of the system.")]
    private sealed class Helper(Team team, int number)
    {
        private readonly ManualResetEventSlim called = new(), done = new(initialState: true);
        private readonly Lock gate = new();
        private Job? invitation;
        private bool isAlive;

        public void Invite(Job job)
        {
            lock (gate)
            {
                if (!isAlive)
                {
                    new Thread(Serve) { IsBackground = true, Name = "mklte worker" }.UnsafeStart();
                }

                done.Reset();
                (invitation, isAlive) = (job, true);
            }
        }

        public void Wake() => called.Set();

        /// <summary>Takes the invitation back, or waits for the work if it has been accepted.</summary>
        public void Dismiss()
        {
            if (Interlocked.Exchange(ref invitation, null) is not null)
            {
                done.Set();
            }

            done.Wait();
        }

        private void Serve()
        {
            while (called.Wait(Patience) || !TryRetire())
            {
                called.Reset();
                Accept();
            }
        }

        // A step of its own, so that a waiting thread holds on to nothing of its last job.
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void Accept()
        {
            if (Interlocked.Exchange(ref invitation, null) is not { } job)
            {
                return;
            }

            team.WakeFollowers(number, job.Size);
            if (job.Context is { } context)
            {
                ExecutionContext.Run(context, _ => job.Work(number), null);
            }
            else
            {
                job.Work(number);
            }

            done.Set();
        }

        private bool TryRetire()
        {
            lock (gate)
            {
                isAlive = invitation is not null;
                return !isAlive;
            }
        }
    }
}
