using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Solving;
using static System.FormattableString;

namespace MklTE.Studies;

/// <summary>
/// Solves on rung after rung of a <see cref="Ladder"/> until every estimated error is under the accuracy.
/// </summary>
internal sealed class AccuracySearch(ProblemDescription problem, double accuracy, Run run)
{
    private const double FinestAccuracy = 1e-12;

    // Under this many nodes per wavelength, that a search found too little says nothing about the true problem.
    private const double ResolvingNodes = 7;

    // The modes that are listed do not show where a missing one needs cells, so few more nodes would be added.
    private const double HopelessNodes = 2;

    // Changes this small that no longer shrink are rounding.
    private const double StallingError = 1e-9;

    private readonly ClusterMeans clusters = new(problem.Settings);
    private readonly List<Trial> trials = [];
    private Result? best;
    private ErrorEstimate? estimate;
    private WarmStart? warmStart;
    private int stalls;

    public Result Solve()
    {
        if (accuracy < FinestAccuracy)
        {
            throw new InputException(Invariant(
                $"An accuracy of {accuracy:G3} is lost in rounding. Ask for {FinestAccuracy:0e+00} or more."));
        }

        try
        {
            var ladder = Ladder.For(problem, accuracy, run);
            while (true)
            {
                if (Climb(ladder) is { } result)
                {
                    return result;
                }
            }
        }
        catch (Exception error) when (best is not null && error is ResourceException or OutOfMemoryException)
        {
            return Finish($"{Shortfall()} The next, finer solve does not fit. {error.Message}");
        }
        catch (OperationCanceledException) when (best is not null)
        {
            return Finish($"The run was interrupted. {Shortfall()}") with { Interrupted = true };
        }
    }

    // Gives the final result, or null to go on.
    private Result? Climb(Ladder ladder)
    {
        var rung = ladder.Next(run);
        string sofar = estimate is null ? "" : Invariant($", error so far {estimate.Worst:0.0e+00}");
        var step = run.Step(Invariant($"solve {trials.Count + 1}, order {rung.Order}{sofar}"));
        var plan = PlanInMemory(rung);
        var mesh = rung.Mesh.Build(step);
        var media = problem.MediaFor(mesh, step);
        if (!HasRoomInside(mesh, rung.Order, step))
        {
            warmStart = null;
            return null;
        }

        var prepared = new PreparedProblem(mesh, plan, step);
        if (plan.Settings.Pencil == PencilKind.TwoField)
        {
            prepared.Start = warmStart?.In(prepared.Discrete.Space, rung.Pieces, step.Workers) ?? [];
        }

        warmStart = null;
        var result = RangeMargin.Trim(MeshSolver.Solve(prepared, media, step), problem.Settings);
        if (result.Interrupted)
        {
            return best is null ? result : throw new OperationCanceledException();
        }

        warmStart = new(prepared.Discrete.Space, result.Blends);
        (result, var modes) = clusters.Merge(result, result.ModesIn(prepared.Discrete.Space, media), step);

        // A search that fell short does not replace one that did not.
        double before = estimate?.Worst ?? 1;
        best ??= result;
        var prospect = ladder.Assess(result.SearchedDisc is null ? modes : WithComplexParts(modes, result), step);
        trials.Add(new(prospect, [.. result.Eigenvalues.Select(eigenvalue => eigenvalue.K)], [.. result.AllFound]));
        if (result.Reason is null || best is not { Reason: null })
        {
            (best, estimate) = (result, ErrorEstimate.Of(trials, result, problem.Settings));
        }

        bool isNoBetter = estimate?.Worst >= Math.Max(before, accuracy);
        bool isNearRounding = before < StallingError || stalls > 0;
        stalls = isNoBetter && isNearRounding ? stalls + 1 : 0;
        double highest = problem.Settings.Range?.High
            ?? (result.SearchedDisc?.Centre.Magnitude + result.SearchedDisc?.Radius)
            ?? (result.Reason is null ? result.Eigenvalues[^1].K : result.SearchedUpTo);
        var waves = WaveCensus.Of(mesh, media);
        bool withImaginary = result.SearchedDisc?.HoldsImaginary ?? problem.Settings.Complex;
        return Verdict(
            result,
            resolved: rung.Order * waves.CellsPerWavelength(highest) >= ResolvingNodes,
            boundaryNodes: rung.Order * waves.CellsPerBoundaryWave(highest, withImaginary));
    }

    private Result? Verdict(Result result, bool resolved, double boundaryNodes)
    {
        if (result.Reason is not null)
        {
            // Refining does not mend a search that falls short on a mesh that is fine enough.
            return resolved ? Finish($"{Shortfall()} On the finest mesh tried: {result.Reason}") : null;
        }

        bool isAccurate = estimate?.Worst < accuracy && estimate.Doubtful.All(pair => pair.Error < accuracy)
            && (resolved || problem.Settings.CountsFromZero);
        if (isAccurate && boundaryNodes >= ResolvingNodes)
        {
            return Finish(null);
        }

        if (isAccurate && boundaryNodes < HopelessNodes)
        {
            return Finish($"{Shortfall()} The waves along the conductive boundary are far shorter than the cells. "
                + "Begin with a finer mesh (`size`).");
        }

        if (trials[^1].Prospect is var prospect && prospect.Stuck >= accuracy && estimate?.Worst < 2 * prospect.Stuck)
        {
            string cause = 2 * prospect.ShapeError > prospect.Stuck
                ? "The curved cells do not follow the geometry more closely than that."
                : "The cells at a singular point can shrink no further.";
            return Finish($"{Shortfall()} {cause}");
        }

        return stalls > 1 ? Finish($"{Shortfall()} Rounding keeps finer meshes from doing better.") : null;
    }

    // Left to itself, a search for more digits must not go on to fill the disk.
    private Plan PlanInMemory(Rung rung)
    {
        var settings = clusters.Widen(RangeMargin.Widen(Settings(rung.Order)));
        var plan = Planner.For(problem with { Settings = settings }, rung.Mesh.Counts, run);
        return best is null || plan.Solver != SolverKind.OutOfCore || problem.Settings.Solver != SolverKind.Auto
            ? plan
            : throw new ResourceException(
                $"It has {Amounts.Count(plan.Forecast.Unknowns)} unknowns, and {plan.Budget}. "
                + "Allow more memory, or try `solver = out-of-core`.");
    }

    // Around a point there may be no real mode to go by. The error of a complex one is that of its two parts.
    private static SolvedModes WithComplexParts(SolvedModes modes, Result result)
    {
        var lambdas = result.ComplexEigenvalues.Select(eigenvalue => eigenvalue.K * eigenvalue.K).ToList();
        Dictionary<int, (int, double)> couplings = [];
        foreach (var (i, lambda) in lambdas.Index())
        {
            int real = modes.Count + (2 * i), imaginary = real + 1;
            (couplings[real], couplings[imaginary]) = ((imaginary, -lambda.Imaginary), (real, lambda.Imaginary));
        }

        return modes with
        {
            Lambdas = [.. modes.Lambdas, .. lambdas.SelectMany(lambda => new[] { lambda.Real, lambda.Real })],
            Fields = [.. modes.Fields, .. result.ComplexModes.SelectMany(mode => new[] { mode.Real, mode.Imaginary })],
            Couplings = couplings,
        };
    }

    // A mesh without interior vertices is no fault of the user's, who has left the choice of mesh and order to us.
    private static bool HasRoomInside(Mesh mesh, int order, Run run)
    {
        var topology = mesh.Topology(run.Workers);
        return order > mesh.Dimension
            || topology.BodyOfVertex.Where((_, vertex) => !topology.IsBoundaryVertex[vertex]).Distinct()
                .Count() == topology.BodyCount;
    }

    // The error of an eigenvalue goes as the square of its residual, so the default tolerance serves any accuracy.
    private SolveSettings Settings(int order) => problem.Settings with
    {
        Order = order,
        ExpectedEnd = problem.Settings.CountsFromZero && best is { Reason: null } ? best.Eigenvalues[^1].Lambda : null,
        Tolerance = Math.Min(problem.Settings.Tolerance, Math.Max(accuracy / 100, new SolveSettings().Tolerance)),
    };

    private string Shortfall() => estimate switch
    {
        null or { Real: [], OfComplex: [] } =>
            Invariant($"The accuracy {accuracy:G3} was not reached, and there is no error estimate yet."),
        _ when estimate.Worst >= accuracy =>
            Invariant($"The accuracy {accuracy:G3} was not reached: the estimated error is {estimate.Worst:0.0e+00}."),
        _ => "The eigenvalues listed are accurate, but finer meshes may show more.",
    };

    private Result Finish(string? reason)
    {
        var result = best!;
        result.Warnings.ToList().ForEach(run.Warn);
        foreach (var (k, _) in estimate?.Doubtful ?? [])
        {
            if (k.Imaginary != 0)
            {
                run.Warn(
                    Invariant($"The complex pair {k.Real:G8} ± {k.Imaginary:G2}i is too near the real axis ")
                    + "to tell from two real eigenvalues.");
            }
            else if (problem.Settings.Range is not null)
            {
                run.Warn(
                    Invariant($"The eigenvalue {k.Real:G10} is not listed, but is within its error of the range."));
            }
        }

        return result with
        {
            Reason = reason,
            Eigenvalues =
            [
                .. result.Eigenvalues.Select((eigenvalue, i) => eigenvalue with { ErrorEstimate = estimate?.Real[i] }),
            ],
            ComplexEigenvalues =
            [
                .. result.ComplexEigenvalues.Select((each, i) => each with { ErrorEstimate = estimate?.OfComplex[i] }),
            ],
        };
    }
}
