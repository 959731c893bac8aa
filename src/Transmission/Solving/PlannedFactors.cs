using MklTE.Algebra;
using MklTE.Eigen;
using MklTE.Eigen.Direct;
using MklTE.Interop;
using MklTE.Planning;

namespace MklTE.Solving;

/// <summary>Makes the direct factors of one solve. Between analysis and factorization, the plan is revised.</summary>
internal sealed class PlannedFactors(Plan plan, Orderings orderings, Run run)
{
    /// <summary>Below this, what earlier steps left behind is not worth a collection.</summary>
    private const double TidyFromBytes = 300 * Amounts.Mebibyte;

    /// <summary>As the latest factor has left it.</summary>
    public Plan Plan { get; private set; } = plan;

    /// <summary>
    /// Gives back what the assembly no longer needs, and warns if the machine has less than the plan.
    /// </summary>
    public static void MakeRoom(Plan plan, Run run)
    {
        var (needed, available) = (plan.Forecast.MemoryBytes, plan.Budget.MachineBytes);
        if (plan.Solver != SolverKind.Multigrid)
        {
            CollectGarbage(plan);
        }

        if (needed > available)
        {
            run.Warn($"`memory` is more than the {Amounts.Bytes(available)} that are available, and this run needs "
                + $"about {Amounts.Bytes(needed)}. The system may swap, or end it.");
        }
    }

    public static bool IsWorthTidying(Plan plan) => plan.Forecast.MemoryBytes > TidyFromBytes;

    /// <summary>Before a large allocation, gives back what earlier steps have left behind.</summary>
    public static void CollectGarbage(Plan plan)
    {
        if (IsWorthTidying(plan))
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            _ = Libc.TrimHeap(0);
        }
    }

    /// <summary>A <see cref="ShiftedSolverFactory"/>.</summary>
    public IShiftedSolver? Factor(SymmetricPencil pencil, double shift)
    {
        Plan = Planner.ForFactor(Plan);
        using var analysis = new PardisoAnalysis(pencil, shift, Plan.Place, orderings, run);
        Plan = Planner.ForFactor(Plan, analysis.Size);
        WarnOfFiles();
        if (analysis.Size.FactorBytes > TidyFromBytes)
        {
            _ = Libc.TrimHeap(0);
        }

        return analysis.TryFactor(Plan.Place);
    }

    private void WarnOfFiles()
    {
        if (Plan.Solver != SolverKind.OutOfCore)
        {
            return;
        }

        var scratch = Plan.Budget.Scratch.Value;
        if (Plan.Settings.Solver != SolverKind.OutOfCore)
        {
            run.Warn($"The factor does not fit in memory ({Plan.Budget}), so it goes to files in {scratch.Folder}. "
                + "That is several times slower.");
        }

        if (scratch.IsInMemory)
        {
            run.Warn(
                $"The files in {scratch.Folder} take memory themselves. Choose a folder on a disk with `scratch`.");
        }
    }
}
