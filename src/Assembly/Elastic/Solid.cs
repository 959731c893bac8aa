using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>An isotropic solid at one point, or the difference of two. In the plane it is in plane strain.</summary>
/// <param name="Lame">Lamé's λ.</param>
/// <param name="Shear">Lamé's μ.</param>
/// <param name="Density">ρ</param>
internal readonly record struct Solid(double Lame, double Shear, double Density)
{
    /// <summary>A smaller relative difference is the rounding of a formula.</summary>
    public const double Negligible = 1e-12;

    public bool IsFinite => double.IsFinite(Lame + Shear + Density);

    /// <summary>λ + 2μ, the stiffness that a pressure wave meets.</summary>
    public double Longitudinal => Lame + (2 * Shear);

    public static Solid operator -(Solid a, Solid b) => new(a.Lame - b.Lame, a.Shear - b.Shear, a.Density - b.Density);

    public static Solid Of(Coefficients medium) => new(medium.FirstLame, medium.Tensor.Xx, medium.Index);

    public static Solid At(Material material, Point3 point) => Of(material.At(point.X, point.Y, point.Z));

    /// <summary>The energy of a strain is the bulk modulus times div², plus 2μ times the square of the rest.</summary>
    public double Bulk(int dimension) => Lame + (2 * Shear / dimension);

    /// <summary>The difference, without the rounding that would outweigh σ(ρ − ρ_b) on a small cell.</summary>
    public Solid Over(Solid background)
    {
        static double Beyond(double difference, double size) =>
            Math.Abs(difference) <= Negligible * size ? 0 : difference;

        var (lame, shear, density) = this - background;
        return new(
            Beyond(lame, background.Longitudinal),
            Beyond(shear, background.Shear),
            Beyond(density, background.Density));
    }
}
