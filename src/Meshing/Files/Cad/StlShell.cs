using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Cad;

/// <summary>A closed surface, whose facets all turn the same way. Their corners are places in the points.</summary>
internal sealed class StlShell(Point3[] points, List<int[]> facets)
{
    /// <summary>So many points of a shell decide whether it lies inside another.</summary>
    private const int Probes = 16;

    // No edge of a real model lies along this direction.
    private static readonly Point3 Ray = new(0.5772156649, 0.6931471806, 0.4342944819);

    public Point3[] Points => points;

    public List<int[]> Facets => facets;

    public Box Extent { get; } =
        facets.SelectMany(facet => facet).Aggregate(Box.Empty, (box, at) => box.With(points[at]));

    public double Area => facets.Sum(facet => Normal(facet).Length) / 2;

    public double Volume => Math.Abs(facets.Sum(facet => Normal(facet).Dot(points[facet[0]] - Extent.Low))) / 6;

    /// <summary>As long as twice the facet's area.</summary>
    public static Point3 Normal(Point3[] points, int[] facet) =>
        (points[facet[1]] - points[facet[0]]).Cross(points[facet[2]] - points[facet[0]]);

    public static IEnumerable<(int From, int To)> Edges(int[] facet) =>
        [(facet[0], facet[1]), (facet[1], facet[2]), (facet[2], facet[0])];

    public Point3 Normal(int[] facet) => Normal(points, facet);

    public bool Encloses(StlShell other)
    {
        var (low, high) = (other.Extent.Low - Extent.Low, Extent.High - other.Extent.High);
        int step = (other.Facets.Count / Probes) + 1;
        return Enumerable.Range(0, 3).All(axis => low[axis] > 0 && high[axis] > 0)
            && other.Facets.Where((_, place) => place % step == 0).All(facet => Encloses(points[facet[0]]));
    }

    // A ray from inside crosses a shell an odd number of times.
    private bool Encloses(Point3 point) => facets.Count(facet =>
    {
        Point3 a = points[facet[0]] - point, b = points[facet[1]] - point, c = points[facet[2]] - point;
        double side = a.Cross(b).Dot(c);
        return side * a.Cross(b).Dot(Ray) > 0 && side * b.Cross(c).Dot(Ray) > 0 && side * c.Cross(a).Dot(Ray) > 0;
    }) % 2 == 1;
}

/// <summary>An outer shell, and then those of its cavities.</summary>
internal sealed record StlBody(IReadOnlyList<StlShell> Shells)
{
    public double Volume => Shells[0].Volume - Shells.Skip(1).Sum(cavity => cavity.Volume);

    public double Area => Shells.Sum(shell => shell.Area);

    public int FacetCount => Shells.Sum(shell => shell.Facets.Count);

    public byte[] ToStl() => StlFile.Write(
        from shell in Shells
        from facet in shell.Facets
        select Array.ConvertAll(facet, corner => shell.Points[corner]));
}
