namespace MklTE.Eigen;

/// <summary>
/// The fast path. A complete search on a coarse level that still resolves the waves finds every eigenvalue that
/// could be wanted; multigrid then carries them all to the finest level. If they move farther than was allowed for,
/// or the iteration stalls, it starts again with a wider margin or one level up.
/// </summary>
internal sealed class MultigridSearch(
    EigenProblem problem, SpectrumRequest request, Hierarchy hierarchy, ShiftedSolverFactory factor, Run run)
{
    /// <summary>The relative error of coarse eigenvalues to aim for, and the most that is accepted.</summary>
    private const double GoodDrift = 0.08, LargestDrift = 0.2;

    /// <summary>Any eigenvalue is taken to move at most this many times the drift, plus a floor.</summary>
    private const double Safety = 2, LeastMargin = 0.05;

    /// <summary>Coarse vectors are only a start, a few per cent from the fine ones.</summary>
    private const double CoarseTolerance = 1e-5;

    private const int MostAttempts = 8;

    private readonly Workers workers = new(run.Workers.Threads);

    /// <summary>The best guess so far at the largest wanted λ.</summary>
    private double expected = double.IsFinite(request.High) ? request.High : 2 * request.FirstShift;

    /// <summary>
    /// Whether to go on where the direct search would be as fast: with only two levels, and many vectors to track.
    /// </summary>
    public bool Insists { get; init; }

    /// <summary>Why the search returned null.</summary>
    public string Obstacle { get; private set; } = "no coarser level resolves the wanted waves";

    /// <summary>Levels this small are cheap beside the finest, so there is no gain in a coarser one.</summary>
    private int CheapSize => Math.Max(1500, problem.Size / 400);

    /// <summary>
    /// Direct solves on a larger level would outweigh the cycles, so a coarser one is worth more drift.
    /// </summary>
    private int CostlySize => Math.Max(4000, problem.Size / 30);

    /// <summary>Null if multigrid cannot vouch for a result.</summary>
    public Spectrum? Search()
    {
        int limit = int.MaxValue;
        for (int attempt = 0; attempt < MostAttempts && Deepest(limit) is > 0 and int depth; attempt++)
        {
            double assumed = hierarchy.DriftPerPhase;
            run.Report(FormattableString.Invariant($"coarse level of {hierarchy.Space(depth)!.Size:N0} unknowns"));
            try
            {
                if (SearchFrom(depth) is { } spectrum)
                {
                    return spectrum;
                }
            }
            catch (Exception error) when (error is ArithmeticException or InputException)
            {
                Obstacle = "a coarse problem was singular, or the iteration diverged";
            }

            // The same level gets another try only with the wider margin that its drift has called for.
            limit = hierarchy.DriftPerPhase > assumed ? depth : depth - 1;
        }

        return null;
    }

    private double Resolved(int depth) => hierarchy.Resolved(depth, depth > 1 || Insists ? LargestDrift : GoodDrift);

    private double Margin(int depth, double lambda) => LeastMargin + (Safety * hierarchy.Drift(depth, lambda));

    private int Deepest(int limit)
    {
        int depth = 0;
        for (int size = problem.Size; depth < limit && (depth == 0 || size > CheapSize); depth++)
        {
            if (
                hierarchy.Space(depth + 1) is not { } coarser
                || expected
                    > (depth == 0 || size > CostlySize ? Resolved(depth + 1) : hierarchy.Resolved(depth + 1, GoodDrift))
            )
            {
                break;
            }

            size = coarser.Size;
        }

        return depth;
    }

    private Spectrum? SearchFrom(int depth)
    {
        // 1. Every coarse eigenvalue up to a margin beyond the wanted ones.
        var coarseProblem = hierarchy.Problem(depth);
        var coarseRequest = CoarseRequest(depth);
        using var solver = factor(
            coarseProblem.K, coarseProblem.M, SpectrumSearch.FirstShift(coarseProblem, coarseRequest), run);
        var coarse = new SpectrumSearch(coarseProblem, coarseRequest, solver, run).Search();
        run.Cancellation.ThrowIfCancellationRequested();
        var region = WantedRegion.Of(request, coarse.Real.Select(pair => pair.Value));
        expected = Math.Min(region.High, Math.Max(coarse.CoveredTo, Resolved(depth)));
        if (coarse.End != SearchEnd.Complete || coarse.Real.Count + coarse.Other.Count == 0)
        {
            Obstacle = "the search on the coarse level fell short";
            expected =
                coarse.Real.Count + coarse.Other.Count > SpectrumSearch.LargestDisc / 2 ? double.MaxValue : expected;
            return null;
        }

        if (region.High > Resolved(depth))
        {
            return null;
        }

        // 2. Those that could become wanted ones, corrected on the finest level.
        using var tracked = new TrackedSet(coarse, region, Margin(depth, region.High));
        solver.MoveTo(tracked.Shift);
        using var cycle = new VCycle(hierarchy, depth, solver, tracked.Vectors.Columns, workers);
        using var correction = new BlockCorrection(problem, request, cycle, tracked.Vectors, workers, run);
        bool converged = correction.Converge(), interrupted = !converged && run.Cancellation.IsCancellationRequested;
        if (!converged && !interrupted)
        {
            Obstacle = "the iteration stalled";
            return null;
        }

        // 3. The evidence that nothing else could have.
        Obstacle = "the eigenvectors changed too much between the levels";
        return
            interrupted
            || (
                StayedInMargin(depth, tracked, region, correction.Values)
                && correction.StillHolds(tracked.Core, coarseProblem.M))
            ? FineSpectrum.Of(correction, request, coarse, interrupted)
            : null;
    }

    private SpectrumRequest CoarseRequest(int depth) => request with
    {
        Low = request.Low / (1 + Margin(depth, request.Low)),
        High = Math.Min(request.High, Resolved(depth)),
        Beyond = lambda => lambda * (1 + Margin(depth, lambda)),
        Above = lambda => lambda * TrackedSet.Height(Margin(depth, lambda)),
        FirstShift = Math.Max(request.FirstShift, expected / 2),
        Tolerance = CoarseTolerance,
        IsCoarse = true,
    };

    // No tracked value may have strayed, and no untracked one may be able to reach the region by moving as they did.
    private bool StayedInMargin(int depth, TrackedSet tracked, WantedRegion coarse, TrackedValue[] values)
    {
        var lambdas = values.Select(value => value.Lambda).ToList();
        double end = WantedRegion.Of(request, lambdas).High, margin = Margin(depth, coarse.High);
        var (typical, largest) = tracked.Drift(lambdas, Math.Min(end, coarse.High));
        if (largest <= margin && end * (1 + (Safety * typical)) <= coarse.High * (1 + margin))
        {
            return true;
        }

        double measured = Math.Max(typical, largest / Safety);
        hierarchy.DriftPerPhase *= Math.Clamp(1.2 * measured / hierarchy.Drift(depth, coarse.High), 1, 4);
        Obstacle = "the eigenvalues moved too far between the levels";
        return false;
    }
}
