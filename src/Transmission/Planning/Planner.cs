using MklTE.Assembly;
using MklTE.Eigen.Direct;
using MklTE.Interop;
using MklTE.Problems;

namespace MklTE.Planning;

/// <summary>The solver of one pencil, with what it is expected to need and what it may use.</summary>
internal sealed record Plan(Workload Work, Budget Budget, Forecast Forecast)
{
    public SolverKind Solver => Forecast.Solver;

    public SolveSettings Settings => Work.Settings;

    /// <summary>Whether multigrid was asked for, or is the only solver that stays in memory.</summary>
    public bool NeedsMultigrid =>
        Settings.Solver == SolverKind.Multigrid || !Budget.Allows(Work.Direct(SolverKind.Pardiso, Budget.MemoryBytes));

    /// <summary>What auto may spend on multigrid before it changes over: little beside the direct solve.</summary>
    public double AffordableCycles
    {
        get
        {
            const double Share = 0.15;
            double direct = Work.Direct(SolverKind.Pardiso, Budget.MemoryBytes).Seconds;
            return NeedsMultigrid ? double.PositiveInfinity : Share * direct / Work.CycleSeconds;
        }
    }

    /// <summary>For a plan with a direct solver.</summary>
    public FactorPlace Place => Solver switch
    {
        SolverKind.OutOfCore =>
            new FactorPlace.OnDisk(Budget.Scratch.Value.Folder, (long)Work.CoreBytes(Budget.MemoryBytes)),
        SolverKind.Cluster => new FactorPlace.OverRanks(Planner.RequireCluster(Settings)),
        _ => new FactorPlace.InMemory(),
    };
}

/// <summary>
/// The one place that decides which solver runs: the one named, or for auto the fastest that fits, with out-of-core as
/// the last resort. It works from counts, so it can refuse a solve before a mesh is built or refined.
/// </summary>
internal static class Planner
{
    /// <exception cref="ResourceException">Nothing fits.</exception>
    public static Plan For(ProblemDescription problem, MeshSize size, Run run)
    {
        var work = new Workload(size, problem.Settings, run.Workers.Threads)
        {
            IsClassical = problem.IsClassical(size.Dimension),
        };
        return For(work, Budget.For(problem.Settings));
    }

    public static Plan For(Workload work, Budget budget, bool directOnly = false) =>
        Best(work, budget, directOnly) is { } forecast
            ? new(work, budget, forecast)
            : throw Refusal.Of(work, budget, Candidates(work, budget, directOnly), directOnly);

    /// <summary>The plan once the cells and the media are known.</summary>
    public static Plan ForMedia(Plan plan, WaveCensus waves, bool isSmooth)
    {
        const double ManyCells = 0.1;
        var work = plan.Work with { IsStretched = waves.StretchedShare > ManyCells, IsRough = !isSmooth };
        return work == plan.Work ? plan : For(work, plan.Budget);
    }

    /// <summary>The plan for a direct factor: by the forecast, or by PARDISO's analysis once that is known.</summary>
    public static Plan ForFactor(Plan plan, FactorSize? analysed = null)
    {
        // Going back into memory would repeat the analysis, which might then come out a little larger again.
        var settings = plan.Solver == SolverKind.OutOfCore
            ? plan.Settings with { Solver = SolverKind.OutOfCore }
            : plan.Settings;
        var revised = For(plan.Work with { Settings = settings, Analysed = analysed }, plan.Budget, directOnly: true);
        return revised with { Work = revised.Work with { Settings = plan.Settings } };
    }

    public static ClusterJob RequireCluster(SolveSettings settings)
    {
        var job = settings.Cluster ?? throw new InputException(
            "`solver = cluster` needs ranks, which only the program has. Start it under Open MPI: "
            + "mpirun -n 2 mklte solve …");
        job.RequireSolver();
        return job;
    }

    /// <summary>Unknowns, and the nodes of all cells, are counted in 32 bits.</summary>
    public static bool IsIndexable(Workload work) => Math.Max(work.Unknowns, work.CellNodes) <= Array.MaxLength;

    private static bool MultigridApplies(Workload work) => work.Settings.Pencil == PencilKind.TwoField;

    public static Forecast? Best(Workload work, Budget budget, bool directOnly = false) =>
        IsIndexable(work) ? Array.Find(Candidates(work, budget, directOnly), budget.Allows) : null;

    private static Forecast[] Candidates(Workload work, Budget budget, bool directOnly)
    {
        Forecast Direct(SolverKind solver) => work.Direct(solver, budget.MemoryBytes);

        var solver = work.Settings.Solver;
        if (solver is not (SolverKind.Auto or SolverKind.Multigrid))
        {
            return [Direct(solver)];
        }

        var (inCore, outOfCore) = (Direct(SolverKind.Pardiso), Direct(SolverKind.OutOfCore));
        if (solver == SolverKind.Multigrid && !directOnly)
        {
            return MultigridApplies(work) ? [work.Multigrid()] : throw Inapplicable(work);
        }

        if (directOnly || !MultigridApplies(work))
        {
            return [inCore, outOfCore];
        }

        var multigrid = work.Multigrid();
        return multigrid.Seconds < inCore.Seconds ? [multigrid, inCore, outOfCore] : [inCore, multigrid, outOfCore];
    }

    private static InputException Inapplicable(Workload work) => new(
        $"Multigrid needs `pencil = two-field`. For the {work.Settings.Pencil.Name()} pencil "
        + "use `solver = pardiso`, or auto.");
}
