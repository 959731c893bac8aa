namespace MklTE.Meshing;

/// <summary>
/// A polygon or a polyhedron of triangles around the origin. Faces run anticlockwise, seen from outside.
/// </summary>
internal sealed record Polytope(double[][] Corners, int[][] Faces)
{
    public int Dimension => Corners[0].Length;

    public static Polytope Polygon(int sides, double radius) => new(
        [.. Enumerable.Range(0, sides).Select(corner => OnCircle(radius, 2.0 * corner / sides))],
        [.. Enumerable.Range(0, sides).Select(corner => new[] { corner, (corner + 1) % sides })]);

    /// <summary>
    /// Two poles and two staggered rings that share the given number of corners. Ten make an icosahedron.
    /// </summary>
    public static Polytope TwoRings(int ringCorners, double radius)
    {
        int upper = ringCorners / 2, lower = ringCorners - upper, north = ringCorners, south = north + 1;
        double height = radius / Math.Sqrt(5);
        double[][] corners =
        [
            .. Enumerable.Range(0, upper).Select(i => (double[])[.. OnCircle(2 * height, 2.0 * i / upper), height]),
            .. Enumerable.Range(0, lower)
                .Select(j => (double[])[.. OnCircle(2 * height, ((2.0 * j) + 1) / lower), -height]),
            [0, 0, radius],
            [0, 0, -radius],
        ];

        // Walk around both rings, always along the edge whose midpoint comes first.
        var faces = new List<int[]>();
        for (int i = 0, j = 0; i + j < ringCorners;)
        {
            int above = i % upper, below = upper + (j % lower);
            if (j == lower || (i < upper && (i + 0.5) / upper < (j + 1.0) / lower))
            {
                int next = ++i % upper;
                faces.AddRange([north, above, next], [below, next, above]);
            }
            else
            {
                int next = upper + (++j % lower);
                faces.AddRange([above, below, next], [south, next, below]);
            }
        }

        return new(corners, [.. faces]);
    }

    private static double[] OnCircle(double radius, double halfTurns) =>
        [radius * double.CosPi(halfTurns), radius * double.SinPi(halfTurns)];
}
