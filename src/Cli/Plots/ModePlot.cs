using MklTE.Assembly;
using MklTE.Results;
using MklTE.Storage;

namespace MklTE.Cli;

/// <summary>A field that can be drawn: its name in options, its name in print, and its value from w and v.</summary>
internal sealed record ModeField(string Name, string Label, Func<double, double, double> Of)
{
    public static IReadOnlyList<ModeField> All { get; } =
        [new("w", "w", (w, _) => w), new("v", "v", (_, v) => v), new("w-v", "w − v", (w, v) => w - v)];
}

/// <summary>A real mode, or the part of a complex one that the name gives: "Re" or "Im".</summary>
internal sealed record ModePart(string Name, ModeFields Mode, ModeImage[] ImageByComponent)
{
    /// <summary>For the pixels and the domain, which all components share.</summary>
    public ModeImage Image => ImageByComponent[0];

    public static ModePart Of(string name, NodalMesh mesh, ModeFields mode, Slice slice)
    {
        ModeImage ImageOf(int axis) => new ModeSampler(mesh, mode.Component(axis)).Sample(slice, ModePlot.Samples);
        return new(name, mode, [.. Enumerable.Range(0, mode.Components).Select(ImageOf)]);
    }

    public float[][] Pixels(ModeField field) =>
        Array.ConvertAll(ImageByComponent, image => image.W.Zip(image.V, (w, v) => (float)field.Of(w, v)).ToArray());
}

/// <summary>
/// Fields of one mode side by side, each with its colour bar, in a row for each part. A wide domain has them one
/// below another. A vector field has its length in colour, and arrows.
/// </summary>
internal static class ModePlot
{
    /// <summary>Along the longer side of a panel.</summary>
    public const int Samples = FieldPicture.Oversampling * Figure.PixelsPerPoint * LongSide;

    private const int LongSide = 250;
    private const int ShortestBar = 120;
    private const float Left = 80, Top = 34, Bottom = 58, BarGap = 10, BarWidth = 11, Right = 58;
    private const double WideAspect = 2.5;

    // Where a mode vanishes by symmetry, a scale of its own would blow up the discretization error into a pattern.
    private const double FaintestShare = 0.05;

    public static void Save(
        string path, string title, IReadOnlyList<ModePart> parts, Slice slice, IReadOnlyList<ModeField> fields)
    {
        var (columns, rows) = (parts[0].Image.Columns, parts[0].Image.Rows);
        float width = (float)LongSide * columns / Samples, height = (float)LongSide * rows / Samples;
        float barHeight = Math.Max(height, ShortestBar);
        float stepRight = MathF.Ceiling(Left + width + BarGap + BarWidth + Right),
            stepDown = MathF.Ceiling(Top + barHeight + Bottom);
        bool stacked = width > WideAspect * height;
        using var figure = new Figure(
            stepRight * (stacked ? parts.Count : fields.Count),
            Figure.TitleHeight + (stepDown * (stacked ? fields.Count : parts.Count)),
            title);
        foreach (var (part, index) in parts.SelectMany((_, part) => fields.Select((_, index) => (part, index))))
        {
            var ((name, mode, _), image, field) = (parts[part], parts[part].Image, fields[index]);
            float left = Left + ((stacked ? part : index) * stepRight),
                top = Figure.TitleHeight + Top + ((stacked ? index : part) * stepDown);
            float[][] components = parts[part].Pixels(field);
            bool isVector = components.Length > 1;
            float[] values = components.Aggregate((length, next) => [.. length.Zip(next, float.Hypot)]);
            double limit = Limit(values, mode, field);

            var panel = figure.AddPanel(left, top + MathF.Floor((barHeight - height) / 2), width, height);
            panel.Add.Plottable(FieldPicture.Of(image, values, limit, isVector));
            if (isVector)
            {
                Arrows.Add(panel, image, components[slice.Across], components[slice.Up], limit);
            }

            panel.HideGrid();
            panel.Axes.Title.Label.Text = name is "" ? field.Label : $"{name}({field.Label})";
            Ticks.Linear(panel.Axes.Bottom, AxisName(slice.Across), image.Across, width);
            Ticks.Linear(panel.Axes.Left, AxisName(slice.Up), image.Up, height);

            AddColourBar(figure.AddPanel(left + width + BarGap, top, BarWidth, barHeight), limit, isVector);
        }

        figure.Save(path);
    }

    public static string AxisName(int axis) => "xyz"[axis..(axis + 1)];

    private static double Limit(float[] values, ModeFields mode, ModeField field)
    {
        double shown = values.Max(value => float.IsNaN(value) ? 0 : Math.Abs(value));
        double anywhere = ModeComponents.Lengths([.. mode.W.Zip(mode.V, field.Of)], mode.Components).Max();
        return Math.Max(shown, FaintestShare * anywhere) is > 0 and var limit ? limit : 1;
    }

    private static void AddColourBar(ScottPlot.Plot bar, double limit, bool isLength)
    {
        bar.Add.Plottable(FieldPicture.ColourBar(isLength)).Axes.YAxis = bar.Axes.Right;
        bar.HideGrid();
        bar.Axes.SetLimits(0, 1, 0, 1);
        bar.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericManual();
        bar.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericManual();

        // However short the bar, it gets the ticks of a long one: a zero alone would give no scale.
        Ticks.Linear(bar.Axes.Right, "", new(isLength ? 0 : -limit, limit), LongSide);

        // A power of ten, if the scale needs one, goes above the bar.
        bar.Axes.Title.Label.Text = bar.Axes.Right.Label.Text.Replace('/', '×');
        bar.Axes.Title.Label.FontSize = bar.Axes.Right.TickLabelStyle.FontSize;
        bar.Axes.Right.Label.Text = "";
    }
}
