using System.Diagnostics;
using MklTE.Problems;
using MklTE.Solving;
using static System.FormattableString;

namespace MklTE.Studies.Fits;

/// <summary>Finds the values of the unknown parameters at which the eigenvalues match measured ones.</summary>
internal sealed class Fit
{
    /// <summary>Data that so many places match say next to nothing, and more are not worth their solves.</summary>
    private const int MostFinalists = 40;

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
        (this.stated, this.run, data, box) = (stated, run, FitData.Of(stated.Study), new(stated.Study.Unknown));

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
        string[] names = [.. box.Unknowns.Select(unknown => unknown.Name)];
        problem = new(stated with { Settings = settings }, "unknown", names, box.Spread().Select(box.ValuesAt), run);
    }

    public FitResult Solve()
    {
        long start = Stopwatch.GetTimestamp();

        // 1. The places that may fit, on small meshes.
        var statedMesh = stated.Accuracy is null
            ? problem.ForEachGeometry(SharedMesh.StatedBy, problem.Typical, run)
            : null;
        var search = Survey(statedMesh);
        using var phase = run.Enter(Phase.Eigensolve, "searching the bounds");
        if (statedMesh is not null && search.Samples.Any(sample => sample.Slopes.Length > 0))
        {
            search.FinalMeshError = ErrorOf(statedMesh, search);
        }

        var finalists = search.Search();

        // 2. The least misfit near each, on the mesh that was asked for.
        var starts = finalists.Take(MostFinalists).DefaultIfEmpty(search.Closest).OfType<Proposal>().ToList();
        var candidates = starts.Count == 0 ? []
            : statedMesh is null ? RefineToAccuracy(starts, search.Metric!)
            : Refine(starts.ConvertAll(each => each.Place), statedMesh, search.Metric!);

        // 3. Those that fit, and how far to trust them.
        var verdict = new FitVerdict(problem, box, data, run) { NoiseIsGiven = stated.Study.Noise is not null };
        verdict.WarnOfSearch(search, finalists.Count > MostFinalists);
        return verdict.Of(candidates, search.Metric, accuracyShortfall, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private BoxSearch Survey(Func<ProblemDescription, Run, SharedMesh>? statedMesh)
    {
        // The paper's pencils have the eigenvalues of linear elements, and small problems need no choice of solver.
        static ProblemDescription Plain(ProblemDescription at) =>
            at with { Accuracy = null, Settings = at.Settings with { Pencil = default, Solver = default } };
        var sharedMesh = problem.ChangesGeometry ? null : statedMesh?.Invoke(problem.Typical, run);
        var meshes = problem.ForEachGeometry(
            (at, own) => new SearchMeshes(at, data, sharedMesh, own), problem.Typical, run);
        Sampler Rough(bool isFar) => new(problem, box, data, (at, own) => meshes(at, own).For(at, isFar, own))
        {
            Adjust = Plain,
            IsRough = true,
        };

        var typicalMesh = meshes(problem.Typical, run).For(problem.Typical, isFar: false, run);
        var search = new BoxSearch(box, data, Rough, Crew.For(Plain(problem.Typical), typicalMesh, run));
        using var phase = run.Enter(Phase.Eigensolve, "searching the bounds");
        search.Survey();
        return search.Samples.All(sample => sample.Fault is not null) && search.Samples[0] is var first
            ? throw new InputException("No values within the bounds give a problem that can be solved. "
                + $"At {problem.Describe(box.ValuesAt(first.Place))}: {first.Fault}")
            : search;
    }

    // Where the survey came nearest to the data.
    private double ErrorOf(Func<ProblemDescription, Run, SharedMesh> mesh, BoxSearch search)
    {
        double Distance(Sample sample) => new Candidate(sample, data).Misfit;
        var nearest = search.Samples.Where(sample => sample.Slopes.Length > 0).MinBy(Distance)!;
        return new Sampler(problem, box, data, mesh) { IsRough = true }.At(nearest.Place, run.Step("")).MeshError;
    }

    private List<Candidate> Refine(List<double[]> places, Func<ProblemDescription, Run, SharedMesh> mesh, Metric metric)
    {
        var first = problem.At(box.ValuesAt(places[0]));
        var crew = problem.ChangesGeometry && stated.Accuracy is not null
            ? new Crew(1, run)
            : Crew.For(first with { Accuracy = null }, mesh(first, run), run);
        var sampler = new Sampler(problem, box, data, mesh);
        var lenient = data.WithNoiseOfAtLeast(FitVerdict.PlausibleError);
        int solves = 0;
        Candidate? From(double[] place, Run own)
        {
            Sample Solve(double[] at)
            {
                crew.Report(Invariant($"refining the fits, solve {Interlocked.Increment(ref solves)}"), null);
                return sampler.At(at, own.Step(""));
            }

            // The first is taken to its end in any case, to show how near the data can be met.
            bool IsHopeless(Proposal proposal) => place != places[0]
                && proposal.Misfit > Math.Sqrt(data.ChiSquaredLimit / data.Count)
                    * (lenient.Noise.Max() + proposal.Source.MeshError + proposal.ModelError);
            return Candidate.Refine(place, data, metric, Solve, IsHopeless);
        }

        return [.. crew.Map(places, From).OfType<Candidate>()];
    }

    // The mesh that is accurate at the best place mostly is so at the others. Those that fit and are in doubt get
    // their own.
    private List<Candidate> RefineToAccuracy(List<Proposal> starts, Metric metric)
    {
        Func<ProblemDescription, Run, SharedMesh> MeshAt(double[] place, Pairing[] pairings) => problem.ForEachGeometry(
            (at, own) => AccurateMesh(at, pairings, own), problem.At(box.ValuesAt(place)), run);
        var shared = MeshAt(starts[0].Place, starts[0].Pairings);
        var candidates = Refine(starts.ConvertAll(each => each.Place), shared, metric);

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
