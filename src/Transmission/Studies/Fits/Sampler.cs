using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Problems;
using MklTE.Solving;

namespace MklTE.Studies.Fits;

/// <summary>Solves the problem of a fit at places of its search box, on any thread.</summary>
/// <param name="problem">The problem.</param>
/// <param name="box">Its unknowns.</param>
/// <param name="data">They say which eigenvalues matter.</param>
/// <param name="meshFor">The mesh at a place.</param>
internal sealed class Sampler(
    ParametricProblem problem, SearchBox box, FitData data, Func<ProblemDescription, Run, SharedMesh> meshFor)
{
    /// <summary>The factor in k by which eigenvalues beyond the data still say where to go.</summary>
    private const double RoughMargin = 1.12, RoughMarginOfFirst = 1.3, CloseMargin = 1.04;

    /// <summary>Enough for k to 1e-10 and for its slopes to 1e-5.</summary>
    private const double RoughTolerance = 1e-5;

    /// <summary>
    /// The relative step for the slopes by a parameter that moves a shape. Each mesh has errors of its own, which a
    /// shorter one would magnify.
    /// </summary>
    private const double ShapeStep = 0.005;

    /// <summary>Whether this is for the search of the whole box, where samples are far from any solution.</summary>
    public bool IsRough { get; init; }

    /// <summary>Changes the problem at each place before it is solved.</summary>
    public Func<ProblemDescription, ProblemDescription> Adjust { get; init; } = at => at;

    /// <summary>The most eigenvalues that are worth finding, copies included.</summary>
    public static int MostEigenvalues(FitData data, int dimension) => (data.Match, dimension) switch
    {
        (MatchKind.All, _) => data.Count + 4,
        (MatchKind.Distinct, 2) => (2 * data.Count) + 4,
        (MatchKind.Distinct, _) => (3 * data.Count) + 5,
        (_, 2) => (16 * data.Count) + 30,
        _ => (30 * data.Count) + 50,
    };

    public Sample At(double[] place, Run run)
    {
        try
        {
            var sample = Solve(place, withSlopes: true, run);
            var shapeAxes = Enumerable.Range(0, box.Dimension).Where(axis => problem.MovesShape(problem.Names[axis]));
            foreach (int axis in sample.LogK.Length >= data.Count ? shapeAxes : [])
            {
                AddSlopesByDifferences(sample, axis, run);
            }

            return sample;
        }
        catch (InputException fault)
        {
            return Sample.Empty(place) with { Fault = fault.Message };
        }
    }

    private Sample Solve(double[] place, bool withSlopes, Run run)
    {
        var at = Adjust(problem.At(box.ValuesAt(place)));
        at.Check();
        return meshFor(at, run).With(at, run, assembled =>
        {
            string[] warnings = [.. run.Warnings];
            if (Find(assembled) is not { } found)
            {
                return Sample.Empty(place) with { IsCrowded = true };
            }

            var pairs = found.Wanted;
            double[] logK = [.. pairs.Select(pair => Math.Log(pair.K.Real))];
            var sample = withSlopes && pairs.Count >= data.Count
                ? new Sample(place, logK, Slopes(at, assembled, found), MeshError(assembled, found))
                : new(place, logK, [], 0);
            return sample with { Warnings = warnings, IsIncomplete = Verdict.WhyIncomplete(found) is not null };
        });
    }

    // Null if the range of the data is crowded.
    private Findings? Find(AssembledProblem assembled)
    {
        var waves = assembled.Formulation.Waves;
        int most = MostEigenvalues(data, waves.Dimension);
        double margin = !IsRough ? CloseMargin : data.Match == MatchKind.Some ? RoughMargin : RoughMarginOfFirst;
        var settings = assembled.Prepared.Settings with { Count = most, Range = null };
        var request = SpectrumJob.RequestFor(settings, waves) with
        {
            Low = data.Match == MatchKind.Some ? Math.Pow(data.Lowest / margin, 2) : 0,
            High = Math.Pow(data.Highest * margin, 2),
            Tolerance = IsRough ? RoughTolerance : settings.Tolerance,
        };
        if (data.Match == MatchKind.Some)
        {
            double Below(double lambda) => Math.Pow(lambda / waves.WeylLambda(1, 1).Real, waves.Dimension / 2.0);
            var some = Below(request.High) - Below(request.Low) > most ? null : assembled.Search(request);
            return some?.Wanted is { } all && all.Count == most && all[^1].K.Real < data.Highest ? null : some;
        }

        // Copies may have filled the list before it reached the data.
        var found = assembled.Search(request);
        while (data.Match == MatchKind.Distinct && found.Wanted.Count == request.Count && HasTooFewDistinct(found))
        {
            request = request with { Count = 2 * request.Count };
            found = assembled.Search(request);
        }

        return found;
    }

    private bool HasTooFewDistinct(Findings found)
    {
        // A coarse mesh splits copies by about this much.
        const double Split = 5e-3;
        double[] k = [.. found.Wanted.Select(pair => pair.K.Real)];
        int distinct = 1 + k.Zip(k.Skip(1)).Count(neighbours => neighbours.Second > (1 + Split) * neighbours.First);
        return distinct <= data.Count && k[0] > data.Lowest / RoughMarginOfFirst;
    }

    private double[][] Slopes(ProblemDescription at, AssembledProblem assembled, Findings found)
    {
        var pairs = found.Wanted;
        double[][] slopes = [.. pairs.Select(_ => new double[box.Dimension])];
        int[] axes = [.. Enumerable.Range(0, box.Dimension).Where(axis => !problem.MovesShape(problem.Names[axis]))];
        MediaVariation[] variations =
            [.. axes.Select(axis => Variations.Of(at, problem.Names[axis], assembled.Prepared.Discrete.Mesh))];
        var ofK = Sensitivity.Of(
            assembled.Formulation, pairs, found.Spectrum, variations, alongModes: true, assembled.Run);
        foreach (var (axis, derivatives) in axes.Zip(ofK))
        {
            double stretch = box.Stretch(axis, at.Parameters[problem.Names[axis]]);
            for (int j = 0; j < pairs.Count; j++)
            {
                slopes[j][axis] = stretch * derivatives[j].Real / pairs[j].K.Real;
            }
        }

        return slopes;
    }

    // That of the eigenvalues nearest to the data stands for all.
    private double MeshError(AssembledProblem assembled, Findings found)
    {
        Eigenpair Nearest(double logK) => found.Wanted.MinBy(pair => Math.Abs(Math.Log(pair.K.Real) - logK))!;
        var spectrum = found.Spectrum with { Real = [.. data.LogK.Select(Nearest).Distinct()] };
        var result = assembled.WithMeshErrors(assembled.Conclude(found with { Spectrum = spectrum }));
        return result.Eigenvalues.Max(value => value.MeshError) ?? 0;
    }

    // Over so short a step the eigenvalues keep their order, but a few may come or go at the lower end of the list.
    private void AddSlopesByDifferences(Sample sample, int axis, Run run)
    {
        const int MostGained = 8;
        double step = ShapeStep / Math.Max(box.Width(axis), 2 * ShapeStep) * (sample.Place[axis] > 0.5 ? -1 : 1);
        double[] moved = [.. sample.Place];
        moved[axis] += step;
        double[] after = Solve(moved, withSlopes: false, run).LogK;
        double?[] Changes(int offset) => [.. sample.LogK.Select(
            (logK, j) => j + offset >= 0 && j + offset < after.Length ? after[j + offset] - logK : (double?)null)];
        double Typical(double?[] changes) =>
            changes.Select(change => Math.Abs(change ?? 1)).Order().ElementAt(2 * changes.Length / 3);

        var offsets = Enumerable.Range(-MostGained, (2 * MostGained) + 1).OrderBy(Math.Abs);
        var best = offsets.Select(Changes).MinBy(Typical)!;
        foreach (var (slopes, change) in sample.Slopes.Zip(best))
        {
            slopes[axis] = (change ?? best.Average() ?? 0) / step;
        }
    }
}
