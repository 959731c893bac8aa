using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Eigen.Direct;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Solving;

/// <summary>Runs the solver of a plan on a pencil: multigrid, or a direct search, or the one after the other.</summary>
internal sealed class SpectrumJob
{
    private readonly PreparedProblem problem;
    private readonly Formulation formulation;
    private readonly SpectrumRequest request;
    private readonly Run run;

    private SpectrumJob(PreparedProblem problem, Formulation formulation, SpectrumRequest request, Run run) =>
        (this.problem, this.formulation, this.request, this.run) = (problem, formulation, request, run);

    /// <summary>Finds what the problem's settings ask for.</summary>
    public static Findings Solve(PreparedProblem problem, Formulation formulation, Run run)
    {
        var request = RequestFor(problem.Settings, formulation.Waves);
        Findings Search(SpectrumRequest part) => Solve(problem, formulation, part, run);
        return problem.Settings.Near is { } point
            ? new NearestSearch(point, request, formulation.Waves).Search(Search)
            : Search(request);
    }

    public static Findings Solve(PreparedProblem problem, Formulation formulation, SpectrumRequest request, Run run)
    {
        PlannedFactors.MakeRoom(problem.Plan, run);
        using var guard = MemoryGuard.Of(problem.Plan, run);
        return Solve(problem, formulation, guard, request);
    }

    /// <summary>
    /// A search that the guard stops ends with the eigenvalues that are complete, or is refused if it has none.
    /// </summary>
    public static Findings Solve(
        PreparedProblem problem, Formulation formulation, MemoryGuard guard, SpectrumRequest? request = null)
    {
        request ??= RequestFor(problem.Settings, formulation.Waves);
        Findings found;
        try
        {
            found = new SpectrumJob(problem, formulation, request, guard.Guarded).Search();
        }
        catch (OperationCanceledException) when (guard.Shortage is { } shortage)
        {
            throw new ResourceException(shortage);
        }

        if (found.Spectrum.End != SearchEnd.Interrupted || guard.Shortage is null)
        {
            return found;
        }

        found = found with { Spectrum = found.Spectrum.Checked() with { End = SearchEnd.OutOfRoom } };
        if (found.Wanted.Count == 0)
        {
            throw new ResourceException(guard.Shortage);
        }

        guard.Guarded.Warn(guard.Shortage);
        return found;
    }

    public static SpectrumRequest RequestFor(SolveSettings settings, WaveCensus waves)
    {
        // Weyl's law puts the wanted real eigenvalues too low, by about half. Where the contrast is weak it points
        // past more complex eigenvalues than one shift can serve.
        const int MostForOneShift = 30, SpareComplex = 20;
        const double NearlyHalf = 0.5137;
        int count = Math.Min(settings.Range is null ? settings.Count : Calibration.CountInRange, MostForOneShift);
        var (real, all) = waves.WeylLambda(count, (2 * count) + SpareComplex);
        var request = new SpectrumRequest
        {
            FirstShift = Math.Min((NearlyHalf * settings.ExpectedEnd) ?? real, all),
            ReachFor = lambda => lambda * (1 + settings.Overreach),
            Complex = settings.Complex,
            Tolerance = settings.Tolerance,
            Method = settings.Method,
        };
        return settings.Range is var (low, high)
            ? request with { Low = low * low, High = high * high }
            : request with { Count = settings.Count };
    }

    private Findings Search()
    {
        using var phase = run.Enter(Phase.Eigensolve);
        var (plan, byMultigrid) = (problem.Plan, default(Spectrum));
        if (plan.Solver == SolverKind.Multigrid && formulation is ICoarsenable coarsenable)
        {
            var (pencil, coarsening) = coarsenable.ForMultigrid(run.Workers);
            plan = Planner.ForMedia(plan, formulation.Waves, coarsening.IsSmooth);
            byMultigrid = plan.Solver == SolverKind.Multigrid ? SearchByMultigrid(pencil, coarsening, plan) : null;
            if (byMultigrid is not null && !plan.Settings.Verify)
            {
                return new(request, byMultigrid, SolverKind.Multigrid, null);
            }

            PlannedFactors.CollectGarbage(plan);
        }

        var factors = new PlannedFactors(plan, problem.Orderings, run);
        var region = (request.Box ?? request) with { Start = problem.Start };
        using var direct = new DirectSearch(formulation.ForFactors(run.Workers), region, factors.Factor, run);
        var (spectrum, inertia) = Verify(byMultigrid ?? direct.Search(), direct);
        return new(request, spectrum, byMultigrid is null ? factors.Plan.Solver : SolverKind.Multigrid, inertia);
    }

    private Spectrum? SearchByMultigrid(EigenProblem pencil, Coarsening coarsening, Plan plan)
    {
        var coarseFactors = FrontalSolver.Factory(problem.Orderings, run);
        using var search = new MultigridSearch(pencil, coarsening, request, coarseFactors, run)
        {
            AcceptsTwoRoughLevels = plan.NeedsMultigrid || plan.Work.HasDearFactor || request.IsWidened,
            AffordableCycles = plan.AffordableCycles,
            SpareBytes = plan.Budget.MemoryBytes - plan.Forecast.MemoryBytes,
            MakeRoom = PlannedFactors.IsWorthTidying(plan) ? problem.MakeRoom : null,
        };
        var spectrum = search.Search();
        if (spectrum is null && plan.NeedsMultigrid)
        {
            Verdict.WarnOfGivingWay(search.Obstacle, run);
        }
        else if (spectrum is null)
        {
            run.Report("changing over to PARDISO");
        }

        return spectrum;
    }

    private (Spectrum, InertiaCheck?) Verify(Spectrum spectrum, DirectSearch direct)
    {
        try
        {
            bool hasInterval = !spectrum.WasCutShort && spectrum.CoveredTo > spectrum.CompleteFrom;
            return (spectrum, problem.Settings.Verify && hasInterval ? direct.Verify(spectrum) : null);
        }
        catch (ResourceException error)
        {
            run.Warn(error.Message);
            return (spectrum, new(0, null));
        }
        catch (OperationCanceledException)
        {
            return (spectrum with { End = SearchEnd.Interrupted }, null);
        }
    }
}
