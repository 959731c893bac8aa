namespace MklTE.Storage;

/// <summary>A point of a picture, in pixels, with its height above the slice and the two fields there.</summary>
internal readonly record struct Sample(double X, double Y, double Height, double W, double V)
{
    public static Sample operator +(Sample a, Sample b) =>
        new(a.X + b.X, a.Y + b.Y, a.Height + b.Height, a.W + b.W, a.V + b.V);

    public static Sample operator *(double t, Sample a) => new(t * a.X, t * a.Y, t * a.Height, t * a.W, t * a.V);
}

/// <summary>
/// A mode at the centres of square pixels, by rows from the top. Outside the domain the fields are NaN.
/// </summary>
internal sealed class ModeImage
{
    // A pixel centre on a shared edge must not slip between the two triangles through rounding.
    private const double EdgeSlack = 1e-9;

    /// <summary>
    /// Covers the ranges with <paramref name="pixels"/> along the longer, and widens the other to fit.
    /// </summary>
    public ModeImage(Extent across, Extent up, int pixels)
    {
        PixelSize = Math.Max(across.Length, up.Length) / pixels;
        int PixelsAlong(Extent range) => Math.Clamp((int)Math.Ceiling(range.Length / PixelSize), 1, pixels);
        (Columns, Rows) = (PixelsAlong(across), PixelsAlong(up));
        Across = across.Widened(((Columns * PixelSize) - across.Length) / 2);
        Up = up.Widened(((Rows * PixelSize) - up.Length) / 2);
        (W, V, Regions) = (new float[Columns * Rows], new float[Columns * Rows], new int[Columns * Rows]);
        Array.Fill(W, float.NaN);
        Array.Fill(V, float.NaN);
    }

    public Extent Across { get; }

    public Extent Up { get; }

    public double PixelSize { get; }

    public int Columns { get; }

    public int Rows { get; }

    public float[] W { get; }

    public float[] V { get; }

    public int[] Regions { get; }

    public bool IsEmpty => Array.TrueForAll(W, float.IsNaN);

    public bool IsInside(int pixel) => !float.IsNaN(W[pixel]);

    /// <summary>Interpolates linearly at the pixel centres inside a triangle. Those have whole coordinates.</summary>
    public void Fill(in Sample a, in Sample b, in Sample c, int region)
    {
        double bx = b.X - a.X, by = b.Y - a.Y, cx = c.X - a.X, cy = c.Y - a.Y;
        double scale = 1 / ((bx * cy) - (by * cx));
        var (left, right) = Span(a.X, b.X, c.X, Columns);
        var (top, bottom) = Span(a.Y, b.Y, c.Y, Rows);
        for (int row = top; row <= bottom; row++)
        {
            for (int column = left; column <= right; column++)
            {
                double x = column - a.X, y = row - a.Y;
                double s = ((x * cy) - (y * cx)) * scale, t = ((bx * y) - (by * x)) * scale;
                if (s >= -EdgeSlack && t >= -EdgeSlack && s + t <= 1 + EdgeSlack)
                {
                    int pixel = (row * Columns) + column;
                    W[pixel] = (float)(a.W + (s * (b.W - a.W)) + (t * (c.W - a.W)));
                    V[pixel] = (float)(a.V + (s * (b.V - a.V)) + (t * (c.V - a.V)));
                    Regions[pixel] = region;
                }
            }
        }
    }

    private static (int First, int Last) Span(double a, double b, double c, int count) => (
        Math.Max(0, (int)Math.Ceiling(Math.Min(a, Math.Min(b, c)) - EdgeSlack)),
        Math.Min(count - 1, (int)Math.Floor(Math.Max(a, Math.Max(b, c)) + EdgeSlack)));
}
