using ScottPlot;
using SkiaSharp;

namespace MklTE.Cli;

/// <summary>Compute nodes often have no fonts. With our own, a picture is the same on every machine.</summary>
internal sealed class BundledFont : IFontResolver
{
    private const string Name = "DejaVu Sans";

    private static readonly Lazy<SKTypeface> Loaded = new(() =>
    {
        using var file = typeof(BundledFont).Assembly.GetManifestResourceStream("DejaVuSans.ttf")!;
        var typeface = SKTypeface.FromData(SKData.Create(file));
        Fonts.FontResolvers.Insert(0, new BundledFont(typeface));
        Fonts.Default = Name;
        return typeface;
    });

    private readonly SKTypeface typeface;

    private BundledFont(SKTypeface typeface) => this.typeface = typeface;

    /// <summary>The first use also makes it the font of all plots.</summary>
    public static SKTypeface Typeface => Loaded.Value;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => typeface;

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        typeface;
}
