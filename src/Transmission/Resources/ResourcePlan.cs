using System.Diagnostics;
using MklTE.Eigen;
using MklTE.Eigen.Direct;
using MklTE.Interop;

namespace MklTE;

/// <summary>
/// Keeps the solver of one pencil within the budget: by the forecast, again by PARDISO's analysis, and at last by
/// watching the process, since no forecast knows how many eigenvalues a search will meet.
/// </summary>
internal sealed class ResourcePlan : IFactorPlan, IDisposable
{
    /// <summary>Below this, what the assembly left behind is not worth a collection.</summary>
    private const double TidyFromBytes = 300 * Amounts.Mebibyte;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(100);

    private readonly Workload work;
    private readonly Budget budget;
    private readonly Run run;
    private readonly double hostBytes;
    private long lastWatched = Stopwatch.GetTimestamp();

    public ResourcePlan(Workload work, Run run)
    {
        (this.work, this.run, budget) = (work, run, Budget.For(work.Settings));
        var forecast = SolverChoice.Require(work, budget);
        Solver = forecast.Solver;
        if (forecast.MemoryBytes > TidyFromBytes && Solver != SolverKind.Multigrid)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        if (forecast.MemoryBytes > budget.MachineBytes)
        {
            run.Warn(
                $"--memory is more than the {Amounts.Bytes(budget.MachineBytes)} that are available, and this run needs "
                + $"about {Amounts.Bytes(forecast.MemoryBytes)}. The system may swap, or end it.");
        }

        // A program that calls the library has memory of its own, which is not charged to a stated budget.
        hostBytes = work.Settings.MemoryBytes is null
            ? 0
            : Math.Max(0, MachineMemory.ResidentBytes() - work.AssemblyBytes);
        run.Reporting += Watch;
    }

    /// <summary>The solver to start with; after <see cref="Factor"/>, the direct solver in use.</summary>
    public SolverKind Solver { get; private set; }

    public bool FactorFitsInMemory => budget.Allows(work.Direct(SolverKind.Pardiso, budget.MemoryBytes));

    public FactorPlace Place { get; private set; } = new(SolverKind.Pardiso);

    /// <summary>The direct solver that was named, or else the best that fits. Multigrid may fall back on it.</summary>
    public IShiftedSolver? Factor(SymmetricPencil pencil, double shift)
    {
        Settle(work);
        if (Solver == SolverKind.Cluster)
        {
            Preflight.RequireCluster();
        }

        return PardisoSolver.TryCreate(pencil, shift, run, this);
    }

    public void Review(FactorSize size)
    {
        Settle(work with { Analysed = size });
        if (size.FactorBytes > TidyFromBytes)
        {
            _ = Libc.TrimHeap(0);
        }
    }

    public void Dispose() => run.Reporting -= Watch;

    private void Settle(Workload known)
    {
        // Going back into memory would repeat the analysis, which might then come out a little larger again.
        var settings = Place.Kind == SolverKind.OutOfCore
            ? known.Settings with { Solver = SolverKind.OutOfCore }
            : known.Settings;
        Solver = SolverChoice.Require(known with { Settings = settings }, budget, directOnly: true).Solver;
        if (Solver != SolverKind.OutOfCore)
        {
            Place = new(Solver);
            return;
        }

        var scratch = budget.Scratch.Value;
        Place = new(Solver, scratch.Folder, (long)known.CoreBytes(budget.MemoryBytes));
        if (work.Settings.Solver != Solver)
        {
            run.Warn($"The factor does not fit in memory ({budget}), so it goes to files in {scratch.Folder}. "
                + "That is several times slower.");
        }

        if (scratch.IsInMemory)
        {
            run.Warn(
                $"The files in {scratch.Folder} take memory themselves. Choose a folder on a disk with --scratch.");
        }
    }

    private void Watch()
    {
        if (Stopwatch.GetElapsedTime(lastWatched) < WatchInterval)
        {
            return;
        }

        lastWatched = Stopwatch.GetTimestamp();
        if (MachineMemory.ResidentBytes() - hostBytes is var used && used > budget.MemoryBytes)
        {
            Dispose();
            throw new ResourceException(
                $"The solve has grown to {Amounts.Bytes(used)}, beyond its forecast, and {budget}. "
                + "Ask for fewer eigenvalues or a shorter --range, use a coarser mesh, or raise --memory.");
        }
    }
}
