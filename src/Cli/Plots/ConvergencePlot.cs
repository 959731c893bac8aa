using MklTE.Studies;

namespace MklTE.Cli;

/// <summary>
/// The error of each eigenvalue against the edge length, beside the slope that a smooth mode would give.
/// </summary>
internal static class ConvergencePlot
{
    // More curves than this cannot be told apart.
    private const int MostCurves = 12;

    // The guide starts at this share of the smallest error on the coarsest mesh, clear of the curves.
    private const double GuideShare = 0.5;

    public static void Save(string path, Convergence study)
    {
        double[] sizes = [.. study.Steps.Select(step => step.Size)];
        var tracks = study.Tracks().Take(MostCurves).ToList();
        bool exact = tracks.TrueForAll(track => track.Exact is not null);
        PlotSeries Curve(EigenvalueTrack track, int index)
        {
            double? limit = exact ? track.Exact : track.Extrapolation?.Limit;
            string name = $"k{Ticks.Subscript(index + 1)}" + (limit is { } value ? $" = {Ticks.Number(value, 5)}" : "");
            return new(name, sizes, [.. track.K.Select(k => Math.Abs((k - limit) / limit ?? double.NaN))]);
        }

        var curves = tracks.Select(Curve).ToList();
        double start = GuideShare * curves.Select(curve => curve.Y[0]).Where(error => error > 0).DefaultIfEmpty().Min();
        int rate = 2 * study.Order;
        curves.Add(
            new(
                $"rate {rate}",
                sizes,
                [.. sizes.Select(size => start * Math.Pow(size / sizes[0], rate))],
                IsGuide: true));
        LogLogPlot.Save(
            path,
            $"Order {study.Order}, against the {(exact ? "exact eigenvalues" : "extrapolated limits")}",
            [new("edge length h", "relative error of k", curves)]);
    }
}
