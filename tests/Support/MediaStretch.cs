using MklTE.Assembly;

namespace MklTE.Tests.Support;

/// <summary>
/// A → D A D with the diagonal D = (X, Y, Z), and n → Index · n. Done to a medium and to its background, it keeps the
/// kind of their contrast.
/// </summary>
internal readonly record struct MediaStretch(double X, double Y, double Z, double Index)
{
    public static MediaStretch None => new(1, 1, 1, 1);

    /// <summary>The medium with its tensor multiplied by a function of x and y, and its index divided by it.</summary>
    public static Material Graded(Coefficients medium, Func<double, double, double>? grading) => grading is null
        ? new Material(medium)
        : new Material((x, y, _) => new Coefficients(grading(x, y) * medium.Tensor, medium.Index / grading(x, y))
        {
            FirstLame = grading(x, y) * medium.FirstLame,
        });

    /// <summary>With one more factor on both A and n, which changes no k.</summary>
    public MediaStretch InUnits(double unit) =>
        new(X * Math.Sqrt(unit), Y * Math.Sqrt(unit), Z * Math.Sqrt(unit), Index * unit);

    public Coefficients Of(Coefficients medium)
    {
        var (xx, yy, zz, xy, xz, yz) = medium.Tensor;
        return new(new(X * X * xx, Y * Y * yy, Z * Z * zz, X * Y * xy, X * Z * xz, Y * Z * yz), Index * medium.Index);
    }
}
