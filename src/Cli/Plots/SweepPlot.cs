using System.Numerics;
using MklTE.Results;
using MklTE.Storage;
using ScottPlot;
using ScottPlot.Plottables;

namespace MklTE.Cli;

/// <summary>
/// The branches of a sweep against its parameter, dashed where they are complex, and beside that their paths in the
/// complex plane if they leave the axis. A grid has no branches, and shows its eigenvalues against its last parameter.
/// </summary>
internal static class SweepPlot
{
    private const float Width = 480, Height = 380, Left = 84, Right = 24, Bottom = 60;
    private const float LineWidth = 1.6f, MarkerSize = 4, StartSize = 8;
    private const double Margin = 0.04;

    /// <summary>More points than this would make their markers a thick line.</summary>
    private const int MostMarked = 40;

    /// <summary>Branches that agree to this everywhere are copies or conjugates, and share a colour.</summary>
    private const double Same = 1e-3;

    public static bool HasValues(SweepRecord sweep) =>
        sweep.Points.Any(point => point.Eigenvalues.Count + point.ComplexEigenvalues.Count > 0);

    public static void Save(string path, SweepRecord sweep)
    {
        var curves = sweep.Branches.Length > 0 ? Branches(sweep) : Rows(sweep);
        var all = curves.SelectMany(curve => curve.Points).ToList();
        bool leavesAxis = all.Exists(point => point.K.Imaginary != 0);
        const float Step = Left + Width + Right;
        float legend = leavesAxis ? Figure.LegendHeight() : 0;
        using var figure = new Figure(
            Step * (leavesAxis ? 2 : 1), Figure.TitleHeight + Height + Bottom + legend, "Transmission eigenvalues");

        var realParts = Range(all.Select(point => point.K.Real));
        var panel = figure.AddPanel(Left, Figure.TitleHeight, Width, Height);
        curves.ForEach(curve => DrawAgainstParameter(panel, curve));
        var values = Range(sweep.Points.Select(point => point.Parameters.Values.Last()));
        Ticks.Linear(panel.Axes.Bottom, Format.Printable(sweep.Names[^1]), values, Width);
        Ticks.Linear(panel.Axes.Left, leavesAxis ? "Re k" : "k", realParts, Height);
        if (leavesAxis)
        {
            var plane = figure.AddPanel(Left + Step, Figure.TitleHeight, Width, Height);
            curves.ForEach(curve => DrawPath(plane, curve));
            Ticks.Linear(plane.Axes.Bottom, "Re k", realParts, Width);
            var heights = Range(all.SelectMany(point => new[] { point.K.Imaginary, -point.K.Imaginary }));
            Ticks.Linear(plane.Axes.Left, "Im k", heights, Height);
            AddKey(panel);
            figure.ShowLegend(panel);
        }

        figure.Save(path);
    }

    private static List<Curve> Branches(SweepRecord sweep)
    {
        static bool Agree(Complex? a, Complex? b) => a is not { } x || b is not { } y
            ? a is null && b is null
            : double.Hypot(x.Real - y.Real, Math.Abs(x.Imaginary) - Math.Abs(y.Imaginary)) <= Same * x.Magnitude;

        List<Complex?[]> distinct = [];
        List<Curve> curves = [];
        foreach (var branch in sweep.Branches)
        {
            int colour = distinct.FindIndex(other => other.Zip(branch, Agree).All(agrees => agrees));
            if (colour < 0)
            {
                colour = distinct.Count;
                distinct.Add(branch);
            }

            curves.Add(CurveOf(sweep.Points.Zip(branch), colour));
        }

        return curves;
    }

    // The real eigenvalues of each row of a grid by their rank, and the complex ones as single points.
    private static List<Curve> Rows(SweepRecord sweep)
    {
        List<Curve> curves = [];
        var rows = sweep.Points.GroupBy(point => string.Join(' ', point.Parameters.Values.SkipLast(1)));
        foreach (var (colour, row) in rows.Index())
        {
            Curve Ranked(int rank) =>
                CurveOf(row.Select(point => (point, (Complex?)point.Eigenvalues.ElementAtOrDefault(rank)?.K)), colour);
            curves.AddRange(Enumerable.Range(0, row.Max(point => point.Eigenvalues.Count)).Select(Ranked));
            curves.AddRange(row.SelectMany(point =>
                point.ComplexEigenvalues.Select(value => CurveOf([(point, value.K)], colour))));
        }

        return curves;
    }

    private static Curve CurveOf(IEnumerable<(SweepPoint Point, Complex? K)> entries, int colour) => new(
        [
            .. entries.Where(entry => entry.K is not null)
                .Select(entry => (entry.Point.Parameters.Values.Last(), entry.K!.Value)),
        ],
        Figure.SeriesColour(colour));

    private static void DrawAgainstParameter(Plot panel, Curve curve)
    {
        var places = Array.ConvertAll(curve.Points, point => new Coordinates(point.Value, point.K.Real));
        bool IsComplex(int step) => curve.Points[step].K.Imaginary != 0 || curve.Points[step + 1].K.Imaginary != 0;
        for (int start = 0, end = 1; end < places.Length; end++)
        {
            if (end == places.Length - 1 || IsComplex(end) != IsComplex(start))
            {
                AddLine(panel, places[start..(end + 1)], curve.Colour).LinePattern =
                    IsComplex(start) ? LinePattern.DenselyDashed : LinePattern.Solid;
                start = end;
            }
        }

        if (places.Length is > 0 and <= MostMarked)
        {
            panel.Add.ScatterPoints(places, curve.Colour).MarkerSize = MarkerSize;
        }
    }

    private static void DrawPath(Plot plane, Curve curve)
    {
        if (Array.ConvertAll(curve.Points, point => new Coordinates(point.K.Real, point.K.Imaginary)) is [_, ..] path)
        {
            AddLine(plane, path, curve.Colour);
            MarkStart(plane.Add.ScatterPoints(path[..1], curve.Colour));
        }
    }

    // The entries of the legend, as series that lie outside the axes.
    private static void AddKey(Plot panel)
    {
        Coordinates[] nowhere = [new(panel.Axes.Bottom.Min - panel.Axes.Bottom.Range.Span, panel.Axes.Left.Min)];
        AddLine(panel, nowhere, Colors.Black).LegendText = "real";
        var complex = AddLine(panel, nowhere, Colors.Black);
        (complex.LegendText, complex.LinePattern) = ("complex", LinePattern.DenselyDashed);
        MarkStart(panel.Add.ScatterPoints(nowhere, Colors.Black)).LegendText = "start of a path";
    }

    private static Scatter MarkStart(Scatter start)
    {
        (start.MarkerShape, start.MarkerSize, start.MarkerLineWidth) = (MarkerShape.OpenCircle, StartSize, LineWidth);
        return start;
    }

    private static Scatter AddLine(Plot panel, Coordinates[] points, Color colour)
    {
        var line = panel.Add.ScatterLine(points, colour);
        line.LineWidth = LineWidth;
        return line;
    }

    private static Extent Range(IEnumerable<double> values)
    {
        var range = Extent.Of(values);
        bool isFlat = range.Length <= 1e-9 * Math.Abs(range.Middle);
        return range.Widened(Margin * (!isFlat ? range.Length : range.Middle == 0 ? 1 : Math.Abs(range.Middle)));
    }

    private sealed record Curve((double Value, Complex K)[] Points, Color Colour);
}
