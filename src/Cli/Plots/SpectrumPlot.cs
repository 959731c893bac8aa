using System.Numerics;
using MklTE.Results;
using MklTE.Storage;
using ScottPlot;

namespace MklTE.Cli;

/// <summary>The eigenvalues in the complex k plane, with both members of each conjugate pair.</summary>
internal static class SpectrumPlot
{
    private const float Width = 640, Left = 76, Right = 24, Bottom = 60;
    private const float MarkerSize = 8;
    private const double Margin = 0.05;

    // A spectrum that is all real still gets a strip of this half-height, as a share of the width.
    private const double FlattestStrip = 0.14;

    public static void Save(string path, Result result)
    {
        Complex[] real = [.. result.Eigenvalues.Select(value => new Complex(value.K, 0))];
        Complex[] complex =
        [
            .. result.ComplexEigenvalues.SelectMany(value => new[] { value.K, Complex.Conjugate(value.K) }),
        ];
        double right = real.Concat(complex).Max(k => k.Magnitude);
        var across = new Extent(0, right).Widened(Margin * right);
        double top = Math.Max(
            FlattestStrip * across.Length, complex.Select(k => k.Imaginary + (Margin * right)).DefaultIfEmpty().Max());
        float scale = (float)(Width / Math.Max(across.Length, 2 * top));
        float width = scale * (float)across.Length, height = scale * 2 * (float)top;

        using var figure = new Figure(
            Left + width + Right,
            Figure.TitleHeight + height + Bottom + Figure.LegendHeight(),
            "Transmission eigenvalues");
        var panel = figure.AddPanel(Left, Figure.TitleHeight, width, height);
        panel.Add.HorizontalLine(0, 0.7f, Colors.Gray);
        AddPoints(panel, complex, "complex", MarkerShape.OpenCircle, Figure.SeriesColour(1));
        AddPoints(panel, real, "real", MarkerShape.FilledCircle, Figure.SeriesColour(0));
        LabelOverlaps(panel, real, MarkerSize / scale);
        LabelOverlaps(panel, complex, MarkerSize / scale);
        Ticks.Linear(panel.Axes.Bottom, "Re k", across, width);
        Ticks.Linear(panel.Axes.Left, "Im k", new(-top, top), height);
        figure.ShowLegend(panel);
        figure.Save(path);
    }

    private static void AddPoints(Plot panel, Complex[] points, string name, MarkerShape shape, Color colour)
    {
        if (points.Length > 0)
        {
            var markers = panel.Add.ScatterPoints(
                Array.ConvertAll(points, k => new Coordinates(k.Real, k.Imaginary)), colour);
            markers.MarkerShape = shape;
            markers.MarkerSize = MarkerSize;
            markers.MarkerLineWidth = 1.5f;
            markers.LegendText = FormattableString.Invariant($"{name} ({points.Length})");
        }
    }

    // Markers that hide one another get their number written above them.
    private static void LabelOverlaps(Plot panel, Complex[] points, double distance)
    {
        var remaining = points.ToList();
        while (remaining is [var first, ..])
        {
            int count = remaining.RemoveAll(k => (k - first).Magnitude <= distance);
            if (count > 1)
            {
                var text = panel.Add.Text(Ticks.Number(count, 9), first.Real, first.Imaginary);
                (text.LabelAlignment, text.LabelFontSize, text.LabelFontColor) = (
                    Alignment.LowerCenter, 11, Colors.Black);
                text.OffsetY = -MarkerSize * 0.7f;
            }
        }
    }
}
