using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>Why multigrid could not vouch for a result.</summary>
internal enum Obstacle
{
    NoCoarseLevel,
    SingularLevel,
    CoarseSearchFellShort,
    LackingFunctions,
    NearZero,
    Diverged,
    Stalled,
    ValuesStrayed,
    VectorsLost,
}

/// <summary>
/// The fast path. A complete search on a coarse level that still resolves the modes finds every eigenvalue that
/// could be wanted; multigrid then carries them all to the finest level. A level that lacks functions of low energy is
/// refined where they live. If the values move farther than was allowed for, or the iteration stalls, it starts again
/// with a wider margin or one level up.
/// </summary>
internal sealed class MultigridSearch : IDisposable
{
    private const int MostAttempts = 12;

    /// <summary>In cycles: the cost of an attempt that stalls, and of a search with a factor the size of K.</summary>
    private const double CostOfStall = 40, CostOfSearch = 5;

    /// <summary>A few tracked values say less of how far the others move, so those are allowed more.</summary>
    private const int FewValues = 8, SafetyOfFew = 4;

    /// <summary>Coarse vectors are only a start, a few per cent from the fine ones.</summary>
    private const double CoarseTolerance = 1e-5;

    private const int MostRefinements = 5, RefinementsOfOneLevel = 2;

    /// <summary>
    /// The widest margin of a level that has no finer one to give way to, and no factor to fall back on.
    /// </summary>
    private const double LastResortMargin = 1.2;

    /// <summary>A level that fails its test at the margin of the model seldom passes below this one.</summary>
    private const double LeastWidened = 0.35;

    private readonly EigenProblem problem;
    private readonly SpectrumRequest request;
    private readonly Coarsening coarsening;
    private readonly ShiftedSolverFactory factor;
    private readonly Run run;
    private readonly Workers workers;
    private readonly List<LackingFunctions> lacking = [];
    private Hierarchy hierarchy;

    /// <summary>The deepest level that the next attempt may start from.</summary>
    private int depthLimit = int.MaxValue;

    /// <summary>Whether a level that fails its next test is refined at once: a wider margin has not helped.</summary>
    private bool prefersRefining;

    /// <summary>The best guess so far at the largest wanted λ.</summary>
    private double expected;

    /// <summary>The latest test of a level of this hierarchy, and the margin that it called for.</summary>
    private (int Depth, ProbeOutcome Outcome, double Margin)? tested;

    public MultigridSearch(
        EigenProblem problem, Coarsening coarsening, SpectrumRequest request, ShiftedSolverFactory factor, Run run)
    {
        (this.problem, this.request, this.coarsening, this.factor, this.run) =
            (problem, request, coarsening, factor, run);
        workers = new(run.Workers.Threads);
        var finest = new Level(problem.K, problem.M, coarsening.Definite) { Components = coarsening.Components };
        hierarchy = new(finest, coarsening.Spaces([]), run.Workers)
        {
            IsSmooth = coarsening.IsSmooth,
            RelaxesInGroups = coarsening.HasThinCells,
        };
        expected = double.IsFinite(request.High) ? request.High : 2 * request.FirstShift;
    }

    /// <summary>
    /// Whether to go on where the direct search would be as fast: with only two levels, and many vectors to track.
    /// </summary>
    public bool AcceptsTwoRoughLevels { get; init; }

    /// <summary>It begins no further attempt after the work of so many cycles on the finest level.</summary>
    public double AffordableCycles { get; init; } = double.PositiveInfinity;

    /// <summary>The memory that a problem with slow cycles may take beyond what one with fast cycles needs.</summary>
    public double SpareBytes { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// If given, it is called before the peak of the memory, to give back all that only the set-up needed.
    /// </summary>
    public Action? MakeRoom { get; init; }

    /// <summary>Why the search returned null.</summary>
    public Obstacle Obstacle { get; private set; } = Obstacle.NoCoarseLevel;

    private LevelChoice Levels => field ??= new(coarsening, problem.Size, AcceptsTwoRoughLevels);

    /// <summary>A level that has just passed its test at a wider margin has most of its risk behind it.</summary>
    private bool IsWorthAnAttempt => hierarchy.SpentCycles <= AffordableCycles
        || (Obstacle == Obstacle.LackingFunctions && tested?.Depth == depthLimit);

    /// <summary>Null if multigrid cannot vouch for a result.</summary>
    public Spectrum? Search()
    {
        // True eigenvalues among a large kernel need factors at shifts of their own size.
        if (problem.NearZero != NearZero.Nothing && request.Low < problem.ZeroRadius)
        {
            return Fail(Obstacle.NearZero);
        }

        for (int attempt = 0; attempt < MostAttempts && IsWorthAnAttempt; attempt++)
        {
            int depth = ChooseDepth();
            if (depth == 0)
            {
                break;
            }

            run.Report(FormattableString.Invariant($"coarse level of {hierarchy.Space(depth)!.Size:N0} unknowns"));

            // The same level gets another try only if the attempt has changed something about it.
            depthLimit = depth - 1;
            try
            {
                if (SearchFrom(depth) is { } spectrum)
                {
                    return spectrum;
                }
            }
            catch (ArithmeticException)
            {
                Obstacle = Obstacle.Diverged;
            }

            if (Obstacle == Obstacle.Stalled)
            {
                MeetStall(depth);
            }
        }

        return null;
    }

    public void Dispose() => hierarchy.Dispose();

    private double Resolved(int depth) => Levels.Resolved(hierarchy, depth);

    private double Margin(int depth, double lambda) =>
        Math.Max(Levels.Margin(hierarchy, depth, Hardest(lambda)), tested?.Depth == depth ? tested.Value.Margin : 0);

    private double Hardest(double lambda) => coarsening.Hardest(lambda, withNegative: request.Complex);

    private int ChooseDepth()
    {
        int smoothings = Levels.Smoothings;
        int depth = Levels.Choose(hierarchy, depthLimit, Hardest(expected));
        tested = Levels.Smoothings == smoothings ? tested : null;
        return depth;
    }

    // Each remedy in turn. With none left, the next attempt starts one level up.
    private void MeetStall(int depth)
    {
        var test = tested?.Depth == depth ? tested : null;
        if (test?.Margin > 0 && lacking.Count < RefinementsOfOneLevel)
        {
            (prefersRefining, tested, depthLimit) = (true, null, depth);
        }
        else if (!hierarchy.RelaxesInGroups)
        {
            (hierarchy.RelaxesInGroups, depthLimit) = (true, depth);
        }
        else
        {
            Refine(depth, test?.Outcome.Lacking);
        }
    }

    private Spectrum? SearchFrom(int depth)
    {
        // 1. Every coarse eigenvalue up to a margin beyond the wanted ones.
        if (CoarseProblem(depth) is not { } coarseProblem)
        {
            return Fail(Obstacle.NearZero);
        }

        var coarseRequest = CoarseRequest(depth);
        using var solver = factor(coarseProblem.Pencil, SpectrumSearch.FirstShift(coarseProblem, coarseRequest));
        if (solver is null)
        {
            return Fail(Obstacle.SingularLevel);
        }

        var coarse = new SpectrumSearch(coarseProblem, coarseRequest, solver, run).Search();
        run.Cancellation.ThrowIfCancellationRequested();
        hierarchy.SpentCycles += CostOfSearch * solver.FactorNonzeros / problem.K.Nonzeros;
        var region = WantedRegion.Of(request, coarse.Real.Select(pair => pair.Value));
        if (!Suffices(coarse, region, depth))
        {
            return null;
        }

        // 2. The evidence that the level lacks none.
        if (!HoldsEveryMode(depth, region.High))
        {
            return Fail(Obstacle.LackingFunctions);
        }

        // 3. Those that could become wanted ones, corrected on the finest level.
        using var tracked = new TrackedSet(coarse, region, Margin(depth, region.High));
        if (!solver.TryMoveTo(tracked.Shift))
        {
            return Fail(Obstacle.SingularLevel);
        }

        MakeRoom?.Invoke();
        using var cycle = new ShiftedCycle(hierarchy, depth, solver, tracked.Vectors.Columns, factor, workers);
        if (MakeRoom is not null)
        {
            hierarchy.DropCoarsePencils();
            problem.Shed();
            MakeRoom();
        }

        using var correction = new BlockCorrection(problem, request, cycle, tracked.Vectors, workers, run, SpareBytes);
        if (!correction.Converge(isPressed: hierarchy.SpentCycles + CostOfStall > AffordableCycles))
        {
            return run.Cancellation.IsCancellationRequested
                ? FineSpectrum.Of(correction, request, coarse, interrupted: true)
                : Fail(Obstacle.Stalled);
        }

        // 4. The evidence that nothing else could have.
        return !StayedInMargin(depth, tracked, region, correction.Values) ? Fail(Obstacle.ValuesStrayed)
            : !correction.StillHolds(tracked.Core, coarseProblem.M) ? Fail(Obstacle.VectorsLost)
            : FineSpectrum.Of(correction, request, coarse, interrupted: false);
    }

    private Spectrum? Fail(Obstacle obstacle)
    {
        Obstacle = obstacle;
        return null;
    }

    private EigenProblem? CoarseProblem(int depth)
    {
        hierarchy.EndAt(depth, Levels.Smoothed(depth));
        var (k, m, _) = hierarchy[depth];

        // Every level holds constants, but no other null vectors. Within a large kernel those need no care.
        var kernel = problem.Kernel.Vectors.Width == 1 ? problem.Kernel.Below(m, hierarchy.Space(depth)!.KernelBodies)
            : problem.ZeroRadius > 0 ? KnownKernel.None
            : CoarseKernel.Of(problem.Kernel, hierarchy, depth, request.FirstShift, factor, run);
        return kernel is null
            ? null
            : new(new(k, m), kernel) { Ceiling = problem.Ceiling, ZeroRadius = problem.ZeroRadius };
    }

    private SpectrumRequest CoarseRequest(int depth) => request with
    {
        Low = request.Low / (1 + Margin(depth, request.Low)),
        High = Math.Min(request.High, Resolved(depth)),
        ReachFor = lambda => lambda * (1 + Margin(depth, lambda)),
        HeightFor = lambda => Math.Max(
            lambda * TrackedSet.Height(Margin(depth, lambda)),
            Levels.StaticDrift(hierarchy, depth) is > 0 and var doubt ? Math.Sqrt(doubt * ((2 * lambda) + doubt)) : 0),
        FirstShift = Math.Max(request.FirstShift, expected / 2),
        Tolerance = CoarseTolerance,
        IsCoarse = true,
    };

    private bool Suffices(Spectrum coarse, WantedRegion region, int depth)
    {
        int found = coarse.Real.Count + coarse.Other.Count;
        expected = Math.Min(region.High, Math.Max(coarse.CoveredTo, Resolved(depth)));
        if (coarse.End != SearchEnd.Complete || found == 0)
        {
            // A finer level would only have more of them.
            expected = found > SpectrumSearch.LargestDisc / 2 ? double.MaxValue : expected;
            Obstacle = Obstacle.CoarseSearchFellShort;
            return false;
        }

        // A true eigenvalue so small that the coarse search cannot place it needs a factor of its own.
        if (coarse.SetAside.Any(mode => mode.IsTrue && 2 * mode.Bound >= request.Low))
        {
            (Obstacle, depthLimit) = (Obstacle.NearZero, 0);
            return false;
        }

        double doubt = Levels.StaticDrift(hierarchy, depth);
        if (doubt > request.Low && coarse.Real.Concat(coarse.Other).Any(pair => pair.Value.Magnitude < doubt))
        {
            Obstacle = Obstacle.NearZero;
            return false;
        }

        bool suffices =
            Hardest(region.High) <= Resolved(depth) && Levels.Deepest(hierarchy, depth, Hardest(expected)) == depth;
        depthLimit = !suffices && Levels.CanSmoothMore(depth) ? depth : depthLimit;
        return suffices;
    }

    // False if the level must be refined, or searched again with a wider margin.
    private bool HoldsEveryMode(int depth, double lambda)
    {
        // The test's bound cannot see what smoothing gains. Where all modes are smooth, it need only show them present.
        double own = Margin(depth, lambda);
        bool needsOnlyPresence = hierarchy.IsSmooth && Levels.Smoothed(depth) > 0;
        List<double> margins = [needsOnlyPresence ? Math.Max(own, LevelChoice.WidestMargin) : own];
        if (tested?.Depth == depth && tested.Value.Outcome.Threshold >= CoarseSpaceProbe.Threshold(lambda, margins[0]))
        {
            return true;
        }

        bool isLastResort = depth == 1 && AcceptsTwoRoughLevels && (lacking.Count > 0 || coarsening.IsSmooth);
        double widest = prefersRefining ? own : isLastResort ? LastResortMargin : LevelChoice.WidestMargin;
        prefersRefining = false;
        while (margins[^1] < widest)
        {
            margins.Add(Math.Min(widest, Math.Max(LeastWidened, LevelChoice.Widening * margins[^1])));
        }

        // A little to spare, so that a repeated search, whose λ differs in its last digits, needs no second test.
        var thresholds = margins.ConvertAll(margin => 1.001 * CoarseSpaceProbe.Threshold(lambda, margin));
        var outcome = CoarseSpaceProbe.Test(hierarchy, depth, lambda, thresholds, factor, run);
        if (outcome.Threshold is not { } passed)
        {
            Refine(depth, outcome.Lacking);
            return false;
        }

        bool isWider = passed < thresholds[0];
        tested = (depth, outcome, isWider ? margins[thresholds.IndexOf(passed)] : 0);
        if (isWider)
        {
            depthLimit = depth;
            run.Report(FormattableString.Invariant($"widening the margin to {tested.Value.Margin:P0}"));
        }

        return !isWider;
    }

    private void Refine(int depth, LackingFunctions? more)
    {
        if (more is not null && lacking.Count < MostRefinements)
        {
            // The new hierarchy does not count as smooth: the problem has just shown fine detail.
            lacking.Add(more);
            using var old = hierarchy;
            hierarchy = new(old[0], coarsening.Spaces(lacking), run.Workers)
            {
                RelaxesInGroups = old.RelaxesInGroups,
                SpentCycles = old.SpentCycles,
            };
            tested = null;
            bool hasGrown = hierarchy.Space(depth)?.Size > old.Space(depth)!.Size;
            bool hasLastResort = depth == 1 && lacking.Count == 1 && AcceptsTwoRoughLevels && !coarsening.IsSmooth;
            bool isWorthMore = hasGrown && (lacking.Count <= RefinementsOfOneLevel || depth == 1);
            depthLimit = isWorthMore || hasLastResort ? depth : depthLimit;
        }
    }

    // No tracked value may have strayed, and no untracked one may be able to reach the region by moving as they did.
    private bool StayedInMargin(int depth, TrackedSet tracked, WantedRegion coarse, Eigenpair[] values)
    {
        var lambdas = values.Select(value => value.Value).ToList();
        double end = WantedRegion.Of(request, lambdas).High, margin = Margin(depth, coarse.High);
        var (typical, largest) = tracked.Drift(lambdas, Math.Min(end, coarse.High));
        double untracked = (values.Length < FewValues ? SafetyOfFew : LevelChoice.Safety) * typical;
        if (largest <= margin && end * (1 + untracked) <= coarse.High * (1 + margin))
        {
            return true;
        }

        // The level is tried again only if the measured drift has widened its margin.
        double move = Math.Max(untracked, largest);
        depthLimit = Levels.Learn(hierarchy, depth, Hardest(coarse.High), move) ? depth : depthLimit;
        return false;
    }
}
