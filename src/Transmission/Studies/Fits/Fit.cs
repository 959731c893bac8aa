using System.Diagnostics;
using MklTE.Problems;
using MklTE.Solving;
using static System.FormattableString;

namespace MklTE.Studies.Fits;

/// <summary>Finds the values of the unknown parameters at which the eigenvalues match measured ones.</summary>
internal sealed class Fit
{
    /// <summary>The estimate from a single mesh may be too small by this factor.</summary>
    private const double EstimateDoubt = 3;

    private readonly ProblemDescription stated;
    private readonly Run run;
    private readonly FitData data;
    private readonly SearchBox box;
    private readonly ParametricProblem problem;
    private string? accuracyShortfall;

    public Fit(ProblemDescription stated, Run run)
    {
        (this.stated, this.run, data) = (stated, run, FitData.Of(stated.Study));

        // The data say which eigenvalues to find. For geometry their number also sets the size of the cells.
        var settings = stated.Settings with
        {
            Count = Math.Max(new SolveSettings().Count, data.Count),
            Range = null,
            Near = null,
            Complex = false,
            Derivatives = false,
            Verify = false,
            KeepMatrices = false,
        };
        var bounds = new SearchBox(stated.Study.Unknown);
        string[] names = [.. bounds.Unknowns.Select(unknown => unknown.Name)];
        var tries = bounds.Spread().Select(bounds.ValuesAt);
        problem = new(stated with { Settings = settings }, "unknown", names, tries, run);
        box = new(bounds.Unknowns)
        {
            MeshedAxes = [.. Enumerable.Range(0, names.Length).Where(axis => problem.NeedsMeshing(names[axis]))],
        };
    }

    public FitResult Solve()
    {
        long start = Stopwatch.GetTimestamp();

        // 1. The places that may fit, on small meshes.
        var statedMesh = stated.Accuracy is null
            ? problem.ForEachGeometry(SharedMesh.StatedBy, problem.Typical, run)
            : null;
        using var phase = run.Enter(Phase.Eigensolve, "searching the bounds");
        var sharedMesh = problem.ChangesGeometry ? null : statedMesh?.Invoke(problem.Typical, run);
        using var exploration = new Exploration(problem, box, data, sharedMesh, run);
        var search = Search(exploration, statedMesh, sharedMesh);

        // 2. The least misfit near each, on the mesh that was asked for.
        var starts = search.Finalists().Take(BoxSearch.MostFinalists).DefaultIfEmpty(search.Closest)
            .OfType<Proposal>().ToList();
        var candidates = starts.Count == 0 ? []
            : statedMesh is null ? RefineToAccuracy(starts, search.Metric!, exploration)
            : Refine(starts.ConvertAll(each => each.Place), statedMesh, search.Metric!);

        // 3. Those that fit, and how far to trust them.
        var verdict = new FitVerdict(problem, box, data, run) { NoiseIsGiven = stated.Study.Noise is not null };
        verdict.WarnOfSearch(search);
        return verdict.Of(candidates, search.Metric, accuracyShortfall, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private BoxSearch Search(
        Exploration exploration, Func<ProblemDescription, Run, SharedMesh>? statedMesh, SharedMesh? sharedMesh)
    {
        double FinalMeshError(Sample near) => statedMesh is null || near.Mesh == sharedMesh
            ? 0
            : new Sampler(problem, box, data, statedMesh) { IsRough = true }.ErrorAt(near.Place, run.Step(""));

        var search = new BoxSearch(box, data, FinalMeshError);
        exploration.Lead(search);
        return search.Samples is [var first, ..] && search.Samples.All(sample => sample.Fault is not null)
            ? throw new InputException("No values within the bounds give a problem that can be solved. "
                + $"At {problem.Describe(box.ValuesAt(first.Place))}: {first.Fault}")
            : search;
    }

    private List<Candidate> Refine(List<double[]> places, Func<ProblemDescription, Run, SharedMesh> mesh, Metric metric)
    {
        var first = problem.At(box.ValuesAt(places[0]));
        var crew = problem.ChangesGeometry && stated.Accuracy is not null
            ? new Crew(1, run)
            : Crew.For(first with { Accuracy = null }, mesh(first, run), run);
        var sampler = new Sampler(problem, box, data, mesh);
        int solves = 0;
        Candidate? From(double[] place, double noise, Run own)
        {
            Sample Solve(double[] at)
            {
                crew.Report(Invariant($"refining the fits, solve {Interlocked.Increment(ref solves)}"), null);
                return sampler.At(at, own.Step(""));
            }

            return Candidate.Refine(place, data, metric, Solve, noise);
        }

        // The first is taken to its end in any case, to show how near the data can be met. Only if it does not fit may
        // the noise prove to be larger than the last digits say.
        var best = crew.Map(places[..1], (place, own) => From(place, double.PositiveInfinity, own));
        bool isNoiseKnown = stated.Study.Noise is not null || best[0] is { Fits: true };
        double allowed = Math.Max(data.Noise.Max(), isNoiseKnown ? 0 : FitVerdict.PlausibleError);
        return [.. best.Concat(crew.Map(places[1..], (place, own) => From(place, allowed, own))).OfType<Candidate>()];
    }

    // The mesh that is accurate at the best place mostly is so at the others. Those that fit and are in doubt get
    // their own.
    private List<Candidate> RefineToAccuracy(List<Proposal> starts, Metric metric, Exploration exploration)
    {
        Func<ProblemDescription, Run, SharedMesh> MeshAt(double[] place, Pairing[] pairings) => problem.ForEachGeometry(
            (at, own) => AccurateMesh(at, pairings, own), problem.At(box.ValuesAt(place)), run);
        var shared = MeshAt(starts[0].Place, starts[0].Pairings);

        // A rival that only the errors of its rough mesh let through is refuted on a far smaller one than that.
        double noise = Math.Max(data.Noise.Max(), FitVerdict.PlausibleError);
        bool IsRefuted(Proposal rival) => !problem.ChangesGeometry
            && exploration.Finer(rival, shared(problem.Typical, run)) is { } sample
            && Candidate.IsHopeless(sample, data, metric, noise + (2 * sample.MeshError));
        var kept = starts.Skip(1).Where(rival => !IsRefuted(rival)).Prepend(starts[0]);
        var candidates = Refine([.. kept.Select(each => each.Place)], shared, metric);

        bool IsInDoubt(Candidate candidate) => candidate.Fits && !problem.ChangesGeometry
            && metric.Error(starts[0].Place, candidate.Sample.Place) > FitVerdict.PlausibleError
            && EstimateDoubt * candidate.Sample.MeshError > stated.Accuracy;
        return [.. candidates.SelectMany(candidate => IsInDoubt(candidate)
            ? Refine([candidate.Sample.Place], MeshAt(candidate.Sample.Place, candidate.Pairings), metric)
            : [candidate])];
    }

    private SharedMesh AccurateMesh(ProblemDescription at, Pairing[] pairings, Run own)
    {
        const double Margin = 1.01;
        var settings = data.Match == MatchKind.Some
            ? at.Settings with { Range = (data.Lowest / Margin, data.Highest * Margin) }
            : at.Settings with { Count = pairings.Length };
        var step = own.Step("a mesh for the accuracy");
        var result = ProblemSolver.Solve(at with { Settings = settings }, step);
        own.Cancellation.ThrowIfCancellationRequested();
        accuracyShortfall ??= result.Reason;
        step.Warnings.ToList().ForEach(own.Warn);
        return SharedMesh.Of(result, own);
    }
}
