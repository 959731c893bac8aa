using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

/// <summary>Elastic media and commands for the tests.</summary>
internal static class Solids
{
    public static SolveSettings Settings { get; } = new() { Physics = PhysicsKind.Elastic };

    public static Material Material(Solid solid) => new(Coefficients(solid));

    public static Material Material(Func<Point3, Solid> solid) => new((x, y, z) => Coefficients(solid(new(x, y, z))));

    /// <summary>Region r has the solid at place r.</summary>
    public static Media Media(Material background, params Material[] regions) =>
        new(regions[0], regions.Index().ToDictionary()) { Background = background, IsElastic = true };

    /// <summary>A verb with options that are parted by spaces.</summary>
    public static Outcome Run(string verb, string options) =>
        Mklte.Run([verb, "--physics", "elastic", "--json", .. options.Split(' ')]);

    public static Coefficients Coefficients(Solid solid) =>
        new(SymmetricTensor.Isotropic(solid.Shear), solid.Density) { FirstLame = solid.Lame };
}
