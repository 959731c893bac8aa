namespace MklTE.Planning;

/// <summary>
/// Watches the process while a solver works, since no forecast knows how many eigenvalues a search will meet. Once it
/// outgrows its budget, the work is cancelled, which keeps what has converged.
/// </summary>
internal sealed class MemoryGuard : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Budget budget;
    private readonly Func<double> usedBytes;
    private readonly CancellationTokenSource stop;
    private readonly Thread watcher;
    private volatile string? shortage;

    public MemoryGuard(Budget budget, Func<double> usedBytes, Run run)
    {
        (this.budget, this.usedBytes) = (budget, usedBytes);
        stop = CancellationTokenSource.CreateLinkedTokenSource(run.Cancellation);
        Guarded = run.Until(stop.Token);

        // A timer would wait for the thread pool, which the solver keeps busy.
        watcher = new(Watch) { IsBackground = true };
        watcher.Start();
    }

    /// <summary>The run to do the work in.</summary>
    public Run Guarded { get; }

    /// <summary>Why the work was stopped; null if it was not, or not by this guard.</summary>
    public string? Shortage => shortage;

    /// <summary>
    /// A program that calls the library has memory of its own, which is not charged to a stated budget.
    /// </summary>
    public static MemoryGuard Of(Plan plan, Run run)
    {
        double host = plan.Settings.MemoryBytes is null
            ? 0
            : Math.Max(0, MachineMemory.ResidentBytes() - plan.Work.AssemblyBytes);
        return new(plan.Budget, () => MachineMemory.ResidentBytes() - host, run);
    }

    public void Dispose()
    {
        stop.Cancel();
        watcher.Join();
        stop.Dispose();
    }

    private void Watch()
    {
        while (!stop.Token.WaitHandle.WaitOne(Interval))
        {
            if (usedBytes() is var used && used > budget.MemoryBytes)
            {
                shortage = $"The solve has grown to {Amounts.Bytes(used)}, beyond its forecast, and {budget}. "
                    + "Ask for fewer eigenvalues or a shorter `range`, use a coarser mesh, or raise `memory`.";
                stop.Cancel();
            }
        }
    }
}
