using MklTE.Storage;
using ScottPlot;

namespace MklTE.Cli;

/// <summary>The part of a vector field that lies in the plane of a picture, as arrows on a grid.</summary>
internal static class Arrows
{
    private const int AlongLongSide = 15;

    /// <summary>The longest and the shortest arrow that is drawn, over the spacing of the grid.</summary>
    private const double Longest = 0.95, Shortest = 0.1;

    /// <summary>The barbs go back by this share of an arrow, and aside by that.</summary>
    private const double BarbBack = 0.35, BarbAside = 0.2;

    private static readonly Color Ink = Colors.Black;

    /// <param name="panel">In the coordinates of the image.</param>
    /// <param name="image">Where the pixels lie.</param>
    /// <param name="across">The component to the right, at each pixel.</param>
    /// <param name="up">The component upward.</param>
    /// <param name="limit">The length at the end of the colour scale.</param>
    public static void Add(Plot panel, ModeImage image, float[] across, float[] up, double limit)
    {
        int step = Math.Max(1, Math.Max(image.Columns, image.Rows) / AlongLongSide);
        double spacing = step * image.PixelSize, scale = Longest * spacing / limit;
        IEnumerable<int> Centred(int pixels) =>
            Enumerable.Range(0, ((pixels - 1) / step) + 1).Select(place => (place * step) + ((pixels - 1) % step / 2));
        foreach (var (row, column) in Centred(image.Rows).SelectMany(_ => Centred(image.Columns), ValueTuple.Create))
        {
            int pixel = (row * image.Columns) + column;
            var (x, y) = (scale * across[pixel], scale * up[pixel]);
            if (double.Hypot(x, y) > Shortest * spacing)
            {
                double left = image.Across.Low + ((column + 0.5) * image.PixelSize);
                Draw(panel, new(left, image.Up.High - ((row + 0.5) * image.PixelSize)), x, y);
            }
        }
    }

    private static void Draw(Plot panel, Coordinates middle, double x, double y)
    {
        Coordinates At(double along, double aside) =>
            new(middle.X + (along * x) - (aside * y), middle.Y + (along * y) + (aside * x));
        foreach (var end in new[] { At(-0.5, 0), At(0.5 - BarbBack, BarbAside), At(0.5 - BarbBack, -BarbAside) })
        {
            var line = panel.Add.Line(At(0.5, 0), end);
            (line.Color, line.LineWidth) = (Ink, 0.8f);
        }
    }
}
