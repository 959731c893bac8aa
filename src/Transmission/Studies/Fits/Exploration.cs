using System.Collections.Concurrent;
using MklTE.Problems;
using MklTE.Solving;

namespace MklTE.Studies.Fits;

/// <summary>
/// Decides which parts of the box a <see cref="BoxSearch"/> covers, in which order, and with what samples. Data with
/// gaps can match anywhere, and the more eigenvalues lie among them, the dearer a sample and the likelier a match by
/// chance. So those parts come last, and not at all once a match is found that chance cannot explain.
/// </summary>
internal sealed class Exploration : IDisposable
{
    /// <summary>
    /// The distance between the first samples, in the logarithm of a parameter. Data with gaps must be matched among
    /// close neighbours, which takes better models, and a surrogate can afford better ones still.
    /// </summary>
    private const double Spacing = 0.55, SpacingWithGaps = 0.3, SpacingOfSurrogate = 0.22;

    /// <summary>For each unknown: the most first samples in one part.</summary>
    private const int MostSamples = 100, MostOfSurrogate = 200;

    /// <summary>See <see cref="SearchPart.Starts"/>.</summary>
    private const int Starts = 6, StartsWithGaps = 50, StartsOfSurrogate = 20;

    /// <summary>So many of the least crowded parts are searched a second time, if nothing else has helped.</summary>
    private const int MostDeepened = 2;

    /// <summary>A twin of a solution has its eigenvalues, so Weyl's law gives it nearly the same number.</summary>
    private const double TwinCrowding = 1.1;

    /// <summary>Where an unknown changes the geometry, the meshes of so many shapes are kept.</summary>
    private const int RememberedShapes = 64;

    /// <summary>Where the parts end, as shares of <see cref="Sampler.MostEigenvalues"/>.</summary>
    private static readonly double[] Crowdings = [0.35, 0.7, 1.4, double.PositiveInfinity];

    private readonly ParametricProblem problem;
    private readonly SearchBox box;
    private readonly FitData data;
    private readonly Run run;
    private readonly Func<ProblemDescription, Run, SearchMeshes> meshes;
    private readonly List<Surrogate> surrogates = [];
    private readonly ConcurrentDictionary<string, double> crowdings = [];

    /// <param name="problem">The problem.</param>
    /// <param name="box">Its unknowns.</param>
    /// <param name="data">The data.</param>
    /// <param name="stated">The mesh on which the fit is to end, if there is one and it is known before.</param>
    /// <param name="run">The run.</param>
    public Exploration(ParametricProblem problem, SearchBox box, FitData data, SharedMesh? stated, Run run)
    {
        (this.problem, this.box, this.data, this.run) = (problem, box, data, run);
        meshes = problem.ForEachGeometry(
            (at, _) => new SearchMeshes(at, data, stated), problem.Typical, run, RememberedShapes);
    }

    public void Lead(BoxSearch search)
    {
        if (data.Match == MatchKind.Some)
        {
            LeadByCrowding(search);
        }
        else
        {
            var whole = Solved(box.Survey(Spacing, MostSamples, _ => true), Starts);
            search.Begin(whole);
            if (whole.Finalists.Count == 0)
            {
                search.Deepen(whole);
            }
        }

        search.LookForTwins();
    }

    /// <summary>A finalist solved on a finer mesh than its own, if there is one far smaller than the last.</summary>
    public Sample? Finer(Proposal finalist, SharedMesh last)
    {
        run.Report("checking a rough match");
        return meshes(problem.Typical, run).Between(finalist.Source.Mesh!, last, run) is { } mesh
            ? Rough((_, _) => mesh).At(finalist.Place, run.Step(""))
            : null;
    }

    public void Dispose() => surrogates.ForEach(surrogate => surrogate.Dispose());

    // The paper's pencils have the eigenvalues of linear elements, and small problems need no choice of solver.
    private static ProblemDescription Plain(ProblemDescription at) =>
        at with { Accuracy = null, Settings = at.Settings with { Pencil = default, Solver = default } };

    private void LeadByCrowding(BoxSearch search)
    {
        List<SearchPart> parts = [];
        foreach (var (from, to) in Crowdings.Prepend(double.NegativeInfinity).Zip(Crowdings))
        {
            if (search.HasTooMany || (search.BeyondChance is { } best && TwinCrowding * Crowding(best.Place) <= from))
            {
                break;
            }

            bool Holds(double[] place) => Crowding(place) is var crowding && crowding > from && crowding <= to;
            var part = (double.IsFinite(to) ? Learnt(Holds) : null)
                ?? Solved(box.Survey(SpacingWithGaps, MostSamples, Holds), StartsWithGaps);
            search.Begin(part);
            parts.AddRange(part.Survey.First.Length > 0 ? [part] : []);
        }

        foreach (var part in parts.Take(MostDeepened).TakeWhile(_ => search.BeyondChance is null && !search.HasTooMany))
        {
            search.Deepen(part);
        }
    }

    private Sampler Rough(Func<ProblemDescription, Run, SharedMesh> meshFor) =>
        new(problem, box, data, meshFor) { Adjust = Plain, IsRough = true };

    private SearchPart Solved(Survey survey, int starts)
    {
        Sample Solve(double[] place, bool isFar, Run own) =>
            Rough((at, step) => meshes(at, step).For(at, isFar, step)).At(place, own);
        var typicalMesh = meshes(problem.Typical, run).For(problem.Typical, isFar: false, run);
        return new(survey, Solve, Crew.For(Plain(problem.Typical), typicalMesh, run), starts);
    }

    // Null where no surrogate applies, or pays.
    private SearchPart? Learnt(Predicate<double[]> holds)
    {
        if (problem.Names.Any(problem.MovesShape))
        {
            return null;
        }

        var survey = box.Survey(SpacingOfSurrogate, MostOfSurrogate, holds);
        var valid = survey.First.Select(place => (Place: place, Crowding: Crowding(place)))
            .Where(each => each.Crowding > 0).OrderByDescending(each => each.Crowding).ToArray();
        if (valid.Length < 2 * (box.Dimension + 1))
        {
            return null;
        }

        var hardest = Plain(problem.At(box.ValuesAt(valid[0].Place)));
        var mesh = meshes(hardest, run).ForAnchors(hardest, run);
        var surrogate = new Surrogate(problem, box, data, mesh, run);
        surrogates.Add(surrogate);
        return surrogate.TryLearn(valid, Rough((_, _) => mesh), Crew.For(hardest, mesh, run), run)
            ? new(survey, (place, _, own) => surrogate.At(place, own), new(run.Workers.Threads, run), StartsOfSurrogate)
            : null;
    }

    // It is 0 where the medium is not valid.
    private double Crowding(double[] place) => crowdings.GetOrAdd(string.Join(' ', place), _ =>
    {
        try
        {
            var at = problem.At(box.ValuesAt(place));
            return meshes(at, run).Crowding(at, run);
        }
        catch (InputException)
        {
            return 0;
        }
    });
}
