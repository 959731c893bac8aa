using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Interop;
using MklTE.Solving;

namespace MklTE.Studies.Fits;

/// <summary>
/// Gives samples in a part of the box without solving there. It learns from true solves at a few places, its anchors,
/// and predicts each before it takes it in. The anchors are always those farthest from the others, so the errors of
/// these predictions stand for the worst that are left.
/// </summary>
internal sealed class Surrogate : IDisposable
{
    /// <summary>It has learnt enough when it predicts every k this well.</summary>
    private const double Goal = 1.5e-3;

    /// <summary>It is of no use if a quarter of its last predictions are worse than this.</summary>
    private const double Useless = 3e-3;

    /// <summary>The usual error, as shares of the upper quartile and of the worst of the last predictions.</summary>
    private const double OfQuartile = 0.5, OfWorst = 0.2;

    /// <summary>So many anchors are solved at a time on any machine, so that the outcome is the same.</summary>
    private const int Batch = 2;

    private const int MostAnchors = 6, MostAnchorsPerUnknown = 4, MostColumns = 900;

    /// <summary>Eigenvalues up to this far beyond the data, in log k, must be predicted too.</summary>
    private const double Margin = 0.04;

    /// <summary>In the unit cube, for the derivatives of the media.</summary>
    private const double Step = 1e-6;

    private readonly ParametricProblem problem;
    private readonly SearchBox box;
    private readonly FitData data;
    private readonly SharedMesh mesh;
    private readonly WindowModel model;
    private readonly MediaSpan span;
    private readonly List<PencilCoordinates> pencils = [];
    private readonly List<(double[] Place, double Error)> meshErrors = [];
    private double ownError;

    public Surrogate(ParametricProblem problem, SearchBox box, FitData data, SharedMesh mesh, Run run)
    {
        (this.problem, this.box, this.data, this.mesh, span) = (problem, box, data, mesh, new(mesh.Build(run)));
        var (low, high) = Sampler.Window(data, isRough: true);
        model = new(MostColumns, low, high);
    }

    /// <summary>False if the samples would be too poor, as where the medium is far from linear in an unknown.</summary>
    /// <param name="places">Those of the survey, each with its share of eigenvalues. The most crowded is first.</param>
    /// <param name="sampler">Solves on the same mesh.</param>
    /// <param name="crew">Several at once.</param>
    /// <param name="run">The run.</param>
    public bool TryLearn((double[] Place, double Crowding)[] places, Sampler sampler, Crew crew, Run run)
    {
        double[][] anchors = [.. FarthestFirst(places).Take(MostAnchors + (MostAnchorsPerUnknown * box.Dimension))];
        var (confirmed, quartile) = (0, double.PositiveInfinity);

        // It takes one anchor more than unknowns to span their pencils.
        int first = box.Dimension + 1;
        foreach (double[][] batch in anchors[first..].Chunk(Batch).Prepend(anchors[..first]))
        {
            crew.Report("learning the modes within the bounds", null);
            var solved = crew.Map(batch, sampler.AnchorAt);
            using var threads = new MklThreads(run.Workers.Threads);
            double[] errors = pencils.Count == 0 ? [] : [.. solved.SelectMany(each => ErrorsAt(each, run)).Order()];
            if (errors is [.., var worst])
            {
                (quartile, confirmed) = (errors[3 * errors.Length / 4], worst <= Goal ? confirmed + errors.Length : 0);
                ownError = Math.Max(OfQuartile * quartile, OfWorst * Math.Min(worst, Goal));
            }

            bool hasRoom = TakeIn(solved, run);
            if (!hasRoom || confirmed >= 2 * data.Count)
            {
                break;
            }
        }

        return quartile <= Useless;
    }

    public Sample At(double[] place, Run run)
    {
        try
        {
            var media = MediaAt(place);
            mesh.RequireValid(media, run);
            double[] weights = span.Express(media).Weights;
            PencilCoordinates Change(int axis)
            {
                double step = place[axis] > 0.5 ? -Step : Step;
                var (moved, _) = span.Express(MediaAt([.. place.Select((at, i) => i == axis ? at + step : at)]));
                return PencilCoordinates.Sum([.. moved.Zip(weights, (to, from) => (to - from) / step)], pencils);
            }

            using var threads = new MklThreads(1);
            var values = model.Estimate(
                PencilCoordinates.Sum(weights, pencils), [.. Enumerable.Range(0, box.Dimension).Select(Change)]);
            double[][] slopes = [.. values.Select(
                value => Array.ConvertAll(value.Slopes, ofLambda => ofLambda / (2 * value.Lambda)))];
            double[] logK = [.. values.Select(value => Math.Log(value.Lambda) / 2)];
            double meshError = meshErrors.MinBy(known => Metric.Distance(known.Place, place)).Error;
            return new(place, logK, values.Count >= data.Count ? slopes : [], meshError)
            {
                Mesh = mesh,
                ModelError = ownError,
            };
        }
        catch (InputException fault)
        {
            return Sample.Empty(place) with { Fault = fault.Message };
        }
    }

    public void Dispose() => model.Dispose();

    // Where there are more modes, they change faster.
    private static IEnumerable<double[]> FarthestFirst((double[] Place, double Crowding)[] places)
    {
        double[] gaps = Array.ConvertAll(places, _ => double.PositiveInfinity);
        for (int next = 0; gaps[next] > 0; next = Array.IndexOf(gaps, gaps.Max()))
        {
            yield return places[next].Place;
            foreach (var (i, (place, crowding)) in places.Index())
            {
                gaps[i] = Math.Min(gaps[i], Math.Sqrt(crowding) * Metric.Distance(place, places[next].Place));
            }
        }
    }

    private Media MediaAt(double[] place) =>
        problem.At(box.ValuesAt(place)).MaterialsFor(mesh.Build(new(1)), new(1));

    // Of the eigenvalues among the data. One that the model lacks has a large error.
    private IEnumerable<double> ErrorsAt(Sample anchor, Run run)
    {
        double[] predicted = At(anchor.Place, run).LogK;
        return anchor.LogK.Where(logK => logK >= data.LogK[0] - Margin && logK <= data.LogK[^1] + Margin)
            .Select(logK => predicted.Select(other => Math.Abs(other - logK)).Append(1).Min());
    }

    // False once the model is full.
    private bool TakeIn(Sample[] anchors, Run run)
    {
        bool hasRoom = true;
        foreach (var anchor in anchors.Where(anchor => anchor.Snapshot is not null))
        {
            meshErrors.Add((anchor.Place, anchor.MeshError));
            var pencil = model.Add(anchor.Snapshot!, run.Workers);
            hasRoom &= pencil is not null;
            pencils.AddRange(pencil is not null && span.TryAdd(MediaAt(anchor.Place)) ? [pencil] : []);
        }

        if (pencils.Count > 0)
        {
            model.Prepare();
        }

        return hasRoom;
    }
}
