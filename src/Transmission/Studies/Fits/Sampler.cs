using MklTE.Algebra;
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

    /// <summary>The modes of an anchor include complex ones up to this Im λ / Re λ, which may be real nearby.</summary>
    private const double AnchorHeight = 0.15;

    /// <summary>And lower ones, down to this share of λ, which lie among the data where the medium is weaker.</summary>
    private const double AnchorDepth = 0.35;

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

    /// <summary>The λ between which eigenvalues are sought.</summary>
    public static (double Low, double High) Window(FitData data, bool isRough)
    {
        bool hasGaps = data.Match == MatchKind.Some;
        double margin = !isRough ? CloseMargin : hasGaps ? RoughMargin : RoughMarginOfFirst;
        return (hasGaps ? Math.Pow(data.Lowest / margin, 2) : 0, Math.Pow(data.Highest * margin, 2));
    }

    /// <summary>By Weyl's law, given where that puts the first λ.</summary>
    public static double CountInWindow(FitData data, bool isRough, double first, int dimension)
    {
        var (low, high) = Window(data, isRough);
        return Math.Pow(high / first, dimension / 2.0) - Math.Pow(low / first, dimension / 2.0);
    }

    public Sample At(double[] place, Run run)
    {
        var sample = Solve(place, forAnchor: false, run, (plain, at, assembled, found) => plain.LogK.Length < data.Count
            ? plain
            : plain with { Slopes = Slopes(at, assembled, found), MeshError = MeshError(assembled, found) });
        var shapeAxes = Enumerable.Range(0, box.Dimension).Where(axis => problem.MovesShape(problem.Names[axis]));
        foreach (int axis in sample.Slopes.Length > 0 ? shapeAxes : [])
        {
            AddSlopesByDifferences(sample, axis, run);
        }

        return sample;
    }

    /// <summary>A sample with its modes in place of slopes.</summary>
    public Sample AnchorAt(double[] place, Run run) =>
        Solve(place, forAnchor: true, run, (plain, _, assembled, found) => plain with
        {
            Snapshot = found.All.Where(pair => pair.Vectors.Length > 0).ToArray() is [_, ..] pairs
                ? new(assembled.Formulation.InStatedUnknowns(run.Workers), pairs, default)
                : null,
            MeshError = MeshError(assembled, found),
        });

    /// <summary>The error of the mesh alone.</summary>
    public double ErrorAt(double[] place, Run run) => Solve(
        place, forAnchor: false, run,
        (plain, _, assembled, found) => plain with { MeshError = MeshError(assembled, found) }).MeshError;

    // xᵀKx and xᵀMx for each.
    private static (double K, double M)[] Forms(Pencil pencil, Block modes, Workers workers)
    {
        using var product = new BlockBuffer(modes.Rows, modes.Columns);
        double[] Of(CsrMatrix matrix)
        {
            matrix.Multiply(modes, product.Block, workers);
            return [.. Enumerable.Range(0, modes.Columns).Select(j => BlockAlgebra.Dot(modes[j], product.Block[j]))];
        }

        return [.. Of(pencil.K).Zip(Of(pencil.M))];
    }

    private Sample Solve(
        double[] place, bool forAnchor, Run run,
        Func<Sample, ProblemDescription, AssembledProblem, Findings, Sample> complete)
    {
        try
        {
            var at = Adjust(problem.At(box.ValuesAt(place)));
            at.Check();
            var mesh = meshFor(at, run);
            return mesh.With(at, run, assembled =>
            {
                string[] warnings = [.. run.Warnings];
                if (Find(assembled, forAnchor) is not { } found)
                {
                    return Sample.Empty(place) with { IsCrowded = true };
                }

                var plain = new Sample(place, [.. found.Wanted.Select(pair => Math.Log(pair.K.Real))], [], 0)
                {
                    Mesh = mesh,
                    Warnings = warnings,
                    IsIncomplete = Verdict.WhyIncomplete(found) is not null,
                };
                return complete(plain, at, assembled, found);
            });
        }
        catch (InputException fault)
        {
            return Sample.Empty(place) with { Fault = fault.Message };
        }
    }

    // Null if the range of the data is crowded.
    private Findings? Find(AssembledProblem assembled, bool forAnchor)
    {
        var waves = assembled.Formulation.Waves;
        int most = MostEigenvalues(data, waves.Dimension);
        var settings = assembled.Prepared.Settings with { Count = most, Range = null };
        var (low, high) = Window(data, IsRough);
        var request = SpectrumJob.RequestFor(settings, waves) with
        {
            Low = forAnchor ? AnchorDepth * low : low,
            High = high,
            Tolerance = IsRough ? RoughTolerance : settings.Tolerance,
            IsWidened = true,
            KeepsAllVectors = forAnchor,
            HeightFor = lambda => forAnchor ? AnchorHeight * lambda : 0,
        };
        if (data.Match == MatchKind.Some)
        {
            double expected = CountInWindow(data, IsRough, waves.WeylLambda(1, 1).Real, waves.Dimension);
            var some = expected > most ? null : assembled.Search(request);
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

    // dλ = xᵀ(K′ − λM′)x / xᵀMx along each mode. Unlike the rates at which copies part, these add up over parameters.
    private double[][] Slopes(ProblemDescription at, AssembledProblem assembled, Findings found)
    {
        var (pairs, formulation, workers) = (found.Wanted, assembled.Formulation, assembled.Run.Workers);
        double[][] slopes = [.. pairs.Select(_ => new double[box.Dimension])];
        using var modes = BlockBuffer.Of([.. pairs.Select(pair => pair.Vectors[0])]);
        var here = Forms(formulation.Pencil, modes.Block, workers);
        foreach (var (axis, name) in problem.Names.Index().Where(unknown => !problem.MovesShape(unknown.Item)))
        {
            var variation = Variations.Of(at, name, assembled.Prepared.Discrete.Mesh);
            var above = Forms(formulation.PencilFor(variation.Above, workers), modes.Block, workers);
            double step = variation.Step / box.Stretch(axis, at.Parameters[name]);
            foreach (var (j, lambda) in pairs.Select(pair => pair.Value.Real).Index())
            {
                double change = (above[j].K - here[j].K - (lambda * (above[j].M - here[j].M))) / here[j].M;
                slopes[j][axis] = change / (2 * lambda * step);
            }
        }

        return slopes;
    }

    // That of the eigenvalues nearest to the data stands for all.
    private double MeshError(AssembledProblem assembled, Findings found)
    {
        if (found.Wanted.Count == 0)
        {
            return 0;
        }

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
        double[] after = Solve(moved, forAnchor: false, run, (plain, _, _, _) => plain).LogK;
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
