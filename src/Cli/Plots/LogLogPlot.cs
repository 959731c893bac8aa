using MklTE.Storage;
using ScottPlot;

namespace MklTE.Cli;

/// <summary>Points joined by a line. Those that are not positive are left out. A guide is dashed and grey.</summary>
internal sealed record PlotSeries(string Label, double[] X, double[] Y, bool IsGuide = false);

internal sealed record PlotPanel(string XLabel, string YLabel, IReadOnlyList<PlotSeries> Series);

/// <summary>Panels with logarithmic axes, side by side, with the legend of the first below them.</summary>
internal static class LogLogPlot
{
    private const float Width = 440, Height = 330, Left = 92, Right = 24, Bottom = 60;
    private const int LegendColumns = 3;

    // In decades: a little room around the data, and enough of a range to hold two labelled ticks.
    private const double Margin = 0.06;
    private const double NarrowestRange = 0.65;

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle, MarkerShape.OpenSquare, MarkerShape.FilledTriangleUp,
        MarkerShape.OpenDiamond, MarkerShape.Eks, MarkerShape.OpenTriangleDown,
    ];

    public static void Save(string path, string title, IReadOnlyList<PlotPanel> panels)
    {
        const float Step = Left + Width + Right;
        int legendRows = (panels[0].Series.Count + (LegendColumns * panels.Count) - 1) / (LegendColumns * panels.Count);
        using var figure = new Figure(
            Step * panels.Count, Figure.TitleHeight + Height + Bottom + Figure.LegendHeight(legendRows), title);
        foreach (var (index, content) in panels.Index())
        {
            var panel = figure.AddPanel(Left + (index * Step), Figure.TitleHeight, Width, Height);
            var points = content.Series.SelectMany((series, number) => Add(panel, series, number)).ToList();
            Ticks.Logarithmic(panel.Axes.Bottom, content.XLabel, Range(points.Select(point => point.X)));
            Ticks.Logarithmic(panel.Axes.Left, content.YLabel, Range(points.Select(point => point.Y)));
            if (index == 0)
            {
                figure.ShowLegend(panel, legendRows);
            }
        }

        figure.Save(path);
    }

    private static Coordinates[] Add(Plot panel, PlotSeries series, int number)
    {
        Coordinates[] points =
        [
            .. series
                .X.Zip(series.Y, (x, y) => new Coordinates(Math.Log10(x), Math.Log10(y)))
                .Where(point => point.AreReal),
        ];
        if (points.Length > 0)
        {
            var line = panel.Add.Scatter(points, series.IsGuide ? Colors.Gray : Figure.SeriesColour(number));
            line.LegendText = series.Label;
            line.LineWidth = 1.5f;
            line.LinePattern = series.IsGuide ? LinePattern.Dashed : LinePattern.Solid;
            line.MarkerShape = series.IsGuide ? MarkerShape.None : Markers[number % Markers.Length];
            line.MarkerSize = 8;
            line.MarkerLineWidth = 1.5f;
        }

        return points;
    }

    private static Extent Range(IEnumerable<double> logarithms)
    {
        var range = Extent.Of(logarithms.DefaultIfEmpty());
        return range.Widened(Math.Max(Margin * range.Length, (NarrowestRange - range.Length) / 2));
    }
}
