using ScottPlot;
using SkiaSharp;

namespace MklTE.Cli;

/// <summary>
/// Panels on one sheet, saved as PNG or SVG. Each has its data area fixed in advance, which is what keeps the
/// aspect true. Lengths are in points of the SVG.
/// </summary>
internal sealed class Figure(float width, float height, string title) : IDisposable
{
    /// <summary>Pixels of a PNG per point: over 300 dpi at the width of a page.</summary>
    public const int PixelsPerPoint = 3;

    public const float TitleHeight = 44;

    private const float TitleSize = 18;
    private const float LabelSize = 17;
    private const float TickLabelSize = 14;
    private const float LegendRowHeight = 22, SymbolWidth = 28, SymbolGap = 7, EntryGap = 22;

    // They stay apart for colour-blind readers (Okabe and Ito).
    private static readonly Color[] SeriesColours =
        Color.FromHex(["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]);

    private readonly SKFont titleFont = new(BundledFont.Typeface, TitleSize) { Subpixel = true };
    private readonly List<Plot> panels = [];
    private (LegendItem[] Items, int Rows) legend = ([], 1);

    public static Color SeriesColour(int index) => SeriesColours[index % SeriesColours.Length];

    public static float LegendHeight(int rows = 1) => LegendRowHeight * (rows + 0.5f);

    public Plot AddPanel(float left, float top, float panelWidth, float panelHeight)
    {
        var panel = new Plot();
        panels.Add(panel);
        panel.Layout.Fixed(new PixelRect(left, left + panelWidth, top + panelHeight, top));
        panel.RenderManager.ClearCanvasBeforeEachRender = false;
        panel.FigureBackground.Color = Colors.Transparent;
        panel.Grid.MajorLineColor = Colors.Black.WithAlpha(0.08);
        panel.Axes.Title.Label.FontSize = LabelSize;
        panel.Axes.Title.Label.OffsetY = 0.5f * LabelSize;
        panel.HideLegend();
        foreach (var axis in panel.Axes.GetAxes())
        {
            axis.Label.FontSize = LabelSize;
            axis.Label.Bold = false;
            axis.TickLabelStyle.FontSize = TickLabelSize;
        }

        // Digits have no descenders, and would sit above their tick.
        panel.Axes.Left.TickLabelStyle.OffsetY = panel.Axes.Right.TickLabelStyle.OffsetY = 0.2f * TickLabelSize;
        panel.Axes.Bottom.TickLabelStyle.OffsetY = 0.2f * TickLabelSize;
        return panel;
    }

    /// <summary>Lists the series of a panel at the foot of the sheet, where they hide no data.</summary>
    public void ShowLegend(Plot panel, int rows = 1) => legend = (panel.Legend.GetItems(), rows);

    public void Save(string path)
    {
        // ScottPlot draws a new panel twice while its layout settles, which must not happen on the sheet.
        using var nowhere = SKSurface.CreateNull((int)width, (int)height);
        Draw(nowhere.Canvas);
        OutputFile.Write(path, stream => stream.Write(PlotFile.IsSvg(path) ? ToSvg() : ToPng()));
    }

    public void Dispose()
    {
        panels.ForEach(panel => panel.Dispose());
        titleFont.Dispose();
    }

    private byte[] ToPng()
    {
        using var surface = SKSurface.Create(
            new SKImageInfo((int)width * PixelsPerPoint, (int)height * PixelsPerPoint));
        surface.Canvas.Scale(PixelsPerPoint);
        Draw(surface.Canvas);
        using var pixels = surface.PeekPixels();
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 6))!;
        return data.ToArray();
    }

    private byte[] ToSvg()
    {
        using var memory = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new SKRect(0, 0, (int)width, (int)height), memory))
        {
            Draw(canvas);
        }

        memory.Position = 0;
        return SvgFinish.Apply(memory);
    }

    private void Draw(SKCanvas canvas)
    {
        using var paint = new SKPaint { Color = SKColors.White, IsAntialias = true };
        canvas.DrawRect(0, 0, width, height, paint);
        panels.ForEach(panel => panel.Render(canvas, (int)width, (int)height));
        paint.Color = SKColors.Black;
        titleFont.Size = Math.Min(
            TitleSize, 0.96f * titleFont.Size * width / Math.Max(1, titleFont.MeasureText(title)));
        canvas.DrawText(title, width / 2, 0.62f * TitleHeight, SKTextAlign.Center, titleFont, paint);
        DrawLegend(canvas, paint);
    }

    private void DrawLegend(SKCanvas canvas, SKPaint ink)
    {
        using var font = new SKFont(BundledFont.Typeface, TickLabelSize) { Subpixel = true };
        using var paint = Paint.NewDisposablePaint();
        int columns = (legend.Items.Length + legend.Rows - 1) / legend.Rows;
        float step = SymbolWidth + SymbolGap + EntryGap
            + legend.Items.Select(item => font.MeasureText(item.LabelText)).DefaultIfEmpty().Max();
        foreach (var (index, item) in legend.Items.Index())
        {
            float x = ((width - (columns * step) + EntryGap) / 2) + (index % columns * step);
            float y = height - LegendHeight(legend.Rows) + (((index / columns) + 0.5f) * LegendRowHeight);
            item.LineStyle.Render(canvas, new PixelLine(x, y, x + SymbolWidth, y), paint);
            item.MarkerStyle.Render(canvas, new Pixel(x + (SymbolWidth / 2), y), paint);
            canvas.DrawText(item.LabelText, x + SymbolWidth + SymbolGap, y + (0.35f * TickLabelSize), font, ink);
        }
    }
}
