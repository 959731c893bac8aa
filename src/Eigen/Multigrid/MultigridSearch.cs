namespace MklTE.Eigen;

/// <summary>
/// The fast path. A complete search on a coarse level that still resolves the waves finds every eigenvalue that
/// could be wanted; multigrid then carries them all to the finest level. If they move farther than was allowed for,
/// or the iteration stalls, it starts again one level up.
/// </summary>
internal sealed class MultigridSearch(EigenProblem problem, SpectrumRequest request, Hierarchy hierarchy, ShiftedSolverFactory factor, Run run)
{
    /// <summary>The relative error of coarse eigenvalues to aim for, and the most that is accepted.</summary>
    private static readonly double GoodDrift = Tune.Get("GOOD", 0.06), LargestDrift = Tune.Get("MAXD", 0.2);

    /// <summary>Any eigenvalue is taken to move at most this many times the drift, plus a floor.</summary>
    private const double Safety = 2, LeastMargin = 0.05;

    /// <summary>Levels this small are cheap beside the finest, so there is no gain in a coarser one.</summary>
    private int CheapSize => (int)Math.Max(Tune.Get("CHEAP", 1500), problem.Size / 400);

    /// <summary>Direct solves on a larger level would outweigh the cycles, so a coarser one is worth more drift.</summary>
    private int CostlySize => Math.Max(4000, problem.Size / 30);

    private const int MostAttempts = 8;

    private const double CoarseTolerance = 1e-5;

    private readonly Workers workers = new(run.Workers.Threads);

    /// <summary>Why the last search returned null.</summary>
    public string Obstacle { get; private set; } = "no coarser level resolves the wanted waves";

    /// <summary>Null if multigrid cannot vouch for a result.</summary>
    public Spectrum? Search()
    {
        double expected = double.IsFinite(request.High) ? request.High : 2 * request.FirstShift;
        int deepest = int.MaxValue;
        for (int attempt = 0; attempt < MostAttempts && Deepest(expected, deepest) is > 0 and int depth; attempt++)
        {
            double assumed = hierarchy.DriftPerPhase;
            run.Report(FormattableString.Invariant($"coarse level of {hierarchy.Space(depth)!.Size:N0} unknowns"));
            Tune.Log($"depth {depth} size {hierarchy.Space(depth)!.Size} drift {hierarchy.Drift(depth, expected):F3} res {hierarchy.Resolved(depth, LargestDrift):F1}");
            try
            {
                if (SearchFrom(depth, ref expected) is { } spectrum)
                {
                    return spectrum;
                }
            }
            catch (ArithmeticException error)
            {
                Obstacle = error.Message;
            }

            // The same level gets another try only with the wider margin that its drift has called for.
            deepest = hierarchy.DriftPerPhase > assumed ? depth : depth - 1;
        }

        return null;
    }

    private int Deepest(double lambda, int limit)
    {
        int depth = 0;
        while (depth < limit && (depth == 0 || hierarchy.Space(depth)!.Size > CheapSize) && hierarchy.Space(depth + 1) is not null
            && hierarchy.Resolved(depth + 1, depth == 0 || hierarchy.Space(depth)!.Size > CostlySize ? LargestDrift : GoodDrift) >= lambda)
        {
            depth++;
        }

        return depth;
    }

    private Spectrum? SearchFrom(int depth, ref double expected)
    {
        var coarseProblem = hierarchy.Problem(depth);
        Tune.Log("galerkin");
        double resolved = hierarchy.Resolved(depth, LargestDrift);
        double Margin(double lambda) => LeastMargin + (Safety * hierarchy.Drift(depth, lambda));
        var coarseRequest = request with
        {
            Low = request.Low / (1 + Margin(request.Low)),
            High = Math.Min(request.High, resolved),
            Beyond = lambda => lambda * (1 + Margin(lambda)),
            FirstShift = Math.Max(request.FirstShift, expected / 2),
            Tolerance = CoarseTolerance,
            IsCoarse = true,
        };

        using var solver = factor(coarseProblem.K, coarseProblem.M, SpectrumSearch.FirstShift(coarseProblem, coarseRequest), run);
        Tune.Log($"factor {solver.FactorNonzeros}");
        var coarse = new SpectrumSearch(coarseProblem, coarseRequest, solver, run).Search();
        run.Cancellation.ThrowIfCancellationRequested();
        var region = WantedRegion.Of(request, coarse.Real.Select(pair => pair.Value));
        Tune.Log($"coarse {coarse.End} {coarse.Method} real {coarse.Real.Count} other {coarse.Other.Count} to {coarse.CoveredTo:F1} end {region.High:F2}");
        expected = Math.Min(region.High, resolved);
        if (coarse.End != SearchEnd.Complete || region.High > resolved)
        {
            Obstacle = coarse.End == SearchEnd.Complete ? Obstacle : "the wanted range holds too many eigenvalues";
            expected = coarse.End == SearchEnd.Complete ? expected : double.PositiveInfinity;
            return null;
        }

        using var tracked = new TrackedSet(coarse, region, Margin(region.High));
        if (tracked.Pairs.Count == 0)
        {
            return coarse with { Real = [], Other = [], CoveredFrom = request.Low, CoveredTo = region.High };
        }

        solver.MoveTo(tracked.Shift);
        Tune.Log($"tracked {tracked.Vectors.Columns} shift {tracked.Shift:F2}");
        using var cycle = new VCycle(hierarchy, depth, solver, tracked.Vectors.Columns, workers);
        using var correction = new BlockCorrection(problem, request, cycle, tracked.Vectors, workers, run);
        Tune.Log("start");
        if (!correction.Converge() && !run.Cancellation.IsCancellationRequested)
        {
            Obstacle = "the iteration stalled";
            return null;
        }

        // No tracked value may have strayed, and no untracked one may be able to reach the region by moving as they did.
        var values = correction.Values.Select(value => value.Lambda).ToList();
        var fine = WantedRegion.Of(request, values);
        var (drift, largestMove) = tracked.Drift(values, Math.Min(fine.High, region.High));
        Tune.Log($"drift {drift:F3} max {largestMove:F3} predicted {hierarchy.Drift(depth, region.High):F3}");
        if (!run.Cancellation.IsCancellationRequested && !(fine.High * (1 + (Safety * drift)) <= coarseRequest.Beyond(region.High) && largestMove <= Margin(region.High)))
        {
            hierarchy.DriftPerPhase *= Math.Clamp(1.2 * Math.Max(drift, largestMove / Safety) / hierarchy.Drift(depth, region.High), 1, 4);
            Obstacle = "the eigenvalues moved too far between the levels";
            return null;
        }

        return Collect(correction, fine, coarse);
    }

    private Spectrum Collect(BlockCorrection correction, WantedRegion region, Spectrum coarse)
    {
        var values = correction.Values;
        var positive = Enumerable.Range(0, values.Length).Where(lane => values[lane].Lambda is { Imaginary: 0, Real: > 0 })
            .OrderBy(lane => values[lane].Lambda.Real).ToList();
        double Lambda(int lane) => values[lane].Lambda.Real;

        // Copies just beyond the region have converged too. They are kept, so that the bounds lie in gaps.
        int[] lanes = [.. positive.SkipWhile(lane => Lambda(lane) < region.Low)
            .TakeWhile(lane => values[lane].Residual <= request.Tolerance && Lambda(lane) <= region.High * (1 + (LeastMargin / 4)))];
        double last = lanes.Select(Lambda).Append(run.Cancellation.IsCancellationRequested ? region.Low : region.High).Max();
        double next = positive.Except(lanes).Select(Lambda).Where(lambda => lambda >= last).Append(last * (1 + (LeastMargin / 4))).Min();
        Eigenpair Pair(TrackedValue value, double[][] vectors) => new(value.Lambda, value.Residual, value.Sign, vectors);
        return coarse with
        {
            Real = [.. lanes.Zip(correction.Vectors(lanes), (lane, vector) => Pair(values[lane], [vector]))],
            Other = [.. values.Where(value => value.Lambda.Imaginary >= 0 && value.Residual <= request.Tolerance)
                .Select(value => Pair(value, [])).Where(pair => !pair.IsPositive)],
            CoveredFrom = region.Low,
            CoveredTo = (last + next) / 2,
            End = run.Cancellation.IsCancellationRequested ? SearchEnd.Interrupted : SearchEnd.Complete,
        };
    }
}
