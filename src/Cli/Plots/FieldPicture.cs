using MklTE.Storage;
using ScottPlot;
using SkiaSharp;

namespace MklTE.Cli;

/// <summary>Signed values or lengths in colour, filling the data area of a panel. It takes over the bitmap.</summary>
internal sealed class FieldPicture(SKBitmap bitmap) : IPlottable, IDisposable
{
    /// <summary>Samples per pixel of the picture, along each axis. They smooth the outlines.</summary>
    public const int Oversampling = 2;

    private const int Shades = 511;
    private const int OutlinePixels = 2;

    private static readonly SKColor Outline = new(40, 40, 40);

    // Blue through a light grey to red, of equal lightness on both sides. The grey keeps zero apart from a hole.
    private static readonly Color[] Stops = Color.FromHex([
        "#123A73",
        "#2468AE",
        "#5B9ED0",
        "#AFCFE6",
        "#F0F0F0",
        "#F3BFA4",
        "#DE8062",
        "#B8352F",
        "#74101F",
    ]);

    // Lengths get the warm half without its darkest shade, on which arrows would not show.
    private static readonly SKColor[] SignedPalette = PaletteOf(Stops), LengthPalette = PaletteOf(Stops[4..^1]);

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    /// <summary>The field from −limit or 0 to limit, with lines along the boundary and between regions.</summary>
    public static FieldPicture Of(ModeImage image, float[] values, double limit, bool isLength)
    {
        var (palette, low) = isLength ? (LengthPalette, 0) : (SignedPalette, -limit);
        SKColor Colour(double value) =>
            palette[(int)Math.Round(Math.Clamp((value - low) / (limit - low), 0, 1) * (Shades - 1))];

        var pixels = new SKColor[values.Length];
        for (int pixel = 0; pixel < pixels.Length; pixel++)
        {
            pixels[pixel] =
                IsOnLine(image, pixel) ? Outline
                : image.IsInside(pixel) ? Colour(values[pixel])
                : SKColors.White;
        }

        using var fine = new SKBitmap(image.Columns, image.Rows, isOpaque: true) { Pixels = pixels };
        var size = new SKSizeI(Math.Max(1, image.Columns / Oversampling), Math.Max(1, image.Rows / Oversampling));
        return new(fine.Resize(size, new SKSamplingOptions(SKFilterMode.Linear)));
    }

    public static FieldPicture ColourBar(bool isLength) => new(
        new SKBitmap(1, Shades, isOpaque: true) { Pixels = [.. (isLength ? LengthPalette : SignedPalette).Reverse()] });

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack rp)
    {
        using var image = SKImage.FromBitmap(bitmap);
        rp.Canvas.DrawImage(image, rp.DataRect.ToSKRect(), new SKSamplingOptions(SKFilterMode.Linear));
    }

    public void Dispose() => bitmap.Dispose();

    private static SKColor[] PaletteOf(Color[] stops) =>
        [.. Enumerable.Range(0, Shades).Select(index => Shade(stops, index))];

    private static SKColor Shade(Color[] stops, int index)
    {
        double place = (double)index * (stops.Length - 1) / (Shades - 1);
        int below = Math.Min((int)place, stops.Length - 2);
        return stops[below].MixedWith(stops[below + 1], place - below).ToSKColor();
    }

    private static bool IsOnLine(ModeImage image, int pixel)
    {
        bool Differs(int other) => (uint)other < (uint)image.W.Length
            && (image.IsInside(other) != image.IsInside(pixel) || image.Regions[other] != image.Regions[pixel]);
        int down = OutlinePixels * image.Columns;
        return Differs(pixel + OutlinePixels)
            || Differs(pixel - OutlinePixels)
            || Differs(pixel + down)
            || Differs(pixel - down);
    }
}
