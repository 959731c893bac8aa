namespace MklTE.Meshing;

/// <summary>The ball of radius 1: a rounded icosahedron.</summary>
internal sealed class BallDomain() : BuiltInDomain("ball", 3)
{
    public const double Radius = 1;

    // An icosahedron with about the volume of the unit ball gives cells of even size.
    private const double PolyhedronRadius = 1.18;

    public override double Measure => 4 * Math.PI / 3;

    public override double CoarsestSize => PolyhedronRadius * Radius;

    public override MeshPlan Plan(int level) => Fan(ringCorners: 10, level);

    protected override IEnumerable<MeshPlan> Variants(int level) =>
        from ringCorners in (int[])[11, 9, 12, 8, 13, 14]
        from near in Enumerable.Range(Math.Max(1, level - 1), 3)
        select Fan(ringCorners, near);

    private static FanPlan Fan(int ringCorners, int level) =>
        new(Polytope.TwoRings(ringCorners, PolyhedronRadius), Radius, level);
}
