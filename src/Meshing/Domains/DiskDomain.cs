namespace MklTE.Meshing;

/// <summary>The disk of radius 1/2: a rounded hexagon.</summary>
internal sealed class DiskDomain() : BuiltInDomain("disk", 2)
{
    public const double Radius = 0.5;

    // A hexagon with about the area of the unit circle gives cells of even size.
    private const double HexagonRadius = 1.1;

    public override double Measure => Math.PI * Radius * Radius;

    public override double CoarsestSize => HexagonRadius * Radius;

    public override MeshPlan Plan(int level) =>
        new FanPlan(Polytope.Polygon(6, HexagonRadius), Radius, level);
}
