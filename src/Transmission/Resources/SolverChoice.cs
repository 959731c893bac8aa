namespace MklTE;

/// <summary>
/// Which solver runs: the one named, or for auto the fastest that fits, with out-of-core as the last resort.
/// </summary>
internal static class SolverChoice
{
    /// <summary>The pencil's rows are indexed with 32 bits.</summary>
    public static bool IsIndexable(Workload work) => work.Entries <= Array.MaxLength;

    public static bool MultigridApplies(Workload work) =>
        work.Settings.Pencil == PencilKind.TwoField && !work.IsClassical;

    /// <exception cref="ResourceException">Nothing fits.</exception>
    public static Forecast Require(Workload work, Budget budget, bool directOnly = false) =>
        Best(work, budget, directOnly) ?? throw Refusal.Of(work, budget, Candidates(work, budget, directOnly));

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

    private static InputException Inapplicable(Workload work) => new(work.IsClassical
        ? "Multigrid does not apply where A = I on the boundary. Use --solver pardiso, or auto."
        : $"Multigrid needs --pencil two-field. For the {work.Settings.Pencil.Name()} pencil use --solver pardiso, or auto.");
}
