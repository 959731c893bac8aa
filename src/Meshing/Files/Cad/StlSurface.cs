using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Cad;

/// <summary>
/// The facets of an STL file, known to be closed, and sorted into bodies: gmsh fills only one at a time.
/// </summary>
internal sealed class StlSurface(Point3[] points, List<int[]>[] shells)
{
    private const int HeaderBytes = 80, FacetBytes = 50;

    /// <summary>Corners closer than this share of the whole are one. It is gmsh's own tolerance.</summary>
    private const double Closeness = 1e-8;

    /// <summary>Gmsh cuts a shell into patches, and never ends if it has only a handful of facets.</summary>
    private const int FewestFacets = 100;

    // No edge of a real model lies along this direction.
    private static readonly Point3 Ray = new(0.5772156649, 0.6931471806, 0.4342944819);

    /// <summary>A binary file has no signature, and may even start with "solid"; its length gives it away.</summary>
    public static bool IsBinary(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= HeaderBytes + 4
        && bytes.Length - (HeaderBytes + 4)
            == (long)FacetBytes * BinaryPrimitives.ReadUInt32LittleEndian(bytes[HeaderBytes..]);

    public static StlSurface Read(string source, byte[] bytes, Workers workers)
    {
        var corners = IsBinary(bytes)
            ? ReadBinary(new(source, bytes) { IsBinary = true })
            : ReadText(new(source, TextDecoder.Narrow(bytes)));
        if (corners.Count == 0 || corners.Count % 3 != 0
            || !corners.TrueForAll(corner => double.IsFinite(corner.Length)))
        {
            throw new InputException(
                $"{source}: the STL file is cut off, or has a coordinate that is not finite; export it again.");
        }

        var (points, facets) = Weld(corners);

        // Topology needs no coordinates.
        var surface = new Mesh(
            2, new double[2 * points.Length], [.. facets.SelectMany(facet => facet)], new int[facets.Length]);
        var topology = surface.Topology(workers);
        if (topology.BoundaryFaces.Concat(topology.OversharedFaces).ToList() is [var edge, ..])
        {
            var near = points[surface.Cell(edge.Cell)[(edge.Opposite + 1) % 3]];
            throw new InputException(
                $"{source}, near {near.Format(3)}: the surface is not "
                + "closed, since an edge does not have exactly two facets; repair it, or export the solid as STEP.");
        }

        return facets.Length > 0
            ? new(points, [.. facets.GroupBy(facet => topology.BodyOfVertex[facet[0]]).Select(shell => shell.ToList())])
            : throw new InputException($"{source}: no facet has an area; export the solid again.");
    }

    /// <summary>
    /// Each body as the text of an STL file: a shell inside an even number of others, with its cavities.
    /// </summary>
    public IEnumerable<string> Bodies()
    {
        int[] all = [.. Enumerable.Range(0, shells.Length)];
        int[][] around = [.. all.Select(inner =>
            Array.FindAll(all, outer => outer != inner && Encloses(outer, points[shells[inner][0][0]])))];
        return
            from outer in all
            where around[outer].Length % 2 == 0
            let cavities = all.Where(
                inner => around[inner].Length == around[outer].Length + 1 && around[inner].Contains(outer))
            select ToText(cavities.Prepend(outer).SelectMany(Facets));
    }

    private static List<Point3> ReadBinary(Scanner scanner)
    {
        var corners = new List<Point3>();
        for (scanner.Take(HeaderBytes + 4); scanner.Rest.Length > 0; scanner.Take(2))
        {
            scanner.Skip(3, 4);
            corners.AddRange([ReadPoint(scanner), ReadPoint(scanner), ReadPoint(scanner)]);
        }

        return corners;
    }

    private static List<Point3> ReadText(Scanner scanner)
    {
        var corners = new List<Point3>();
        while (scanner.SkipSpace())
        {
            if (scanner.Word().Equals("vertex", StringComparison.OrdinalIgnoreCase))
            {
                corners.Add(ReadPoint(scanner));
            }

            scanner.Line();
        }

        return corners;
    }

    private static Point3 ReadPoint(Scanner scanner) => new(scanner.Real(4), scanner.Real(4), scanner.Real(4));

    private static (Point3[] Points, int[][] Facets) Weld(List<Point3> corners)
    {
        var box = corners.Aggregate(Box.Empty, (sum, corner) => sum.With(corner));
        double scale = 1 / (Closeness * (box.High - box.Low).Length);
        var places = new Dictionary<(double, double, double), int>();
        var points = new List<Point3>();
        var indices = corners.ConvertAll(corner =>
        {
            var scaled = scale * (corner - box.Low);
            var key = (Math.Round(scaled.X), Math.Round(scaled.Y), Math.Round(scaled.Z));
            if (places.TryAdd(key, points.Count))
            {
                points.Add(corner);
            }

            return places[key];
        });
        return ([.. points], [.. indices.Chunk(3).Where(facet => facet.Distinct().Count() == 3)]);
    }

    // A ray from inside crosses a shell an odd number of times.
    private bool Encloses(int shell, Point3 point) => shells[shell].Count(facet =>
    {
        Point3 a = points[facet[0]] - point, b = points[facet[1]] - point, c = points[facet[2]] - point;
        double side = a.Cross(b).Dot(c);
        return side * a.Cross(b).Dot(Ray) > 0 && side * b.Cross(c).Dot(Ray) > 0 && side * c.Cross(a).Dot(Ray) > 0;
    }) % 2 == 1;

    private List<Point3[]> Facets(int shell)
    {
        var facets = shells[shell].ConvertAll(facet => Array.ConvertAll(facet, corner => points[corner]));
        while (facets.Count < FewestFacets)
        {
            facets = [.. facets.SelectMany(facet => Quarters(facet[0], facet[1], facet[2]))];
        }

        return facets;
    }

    private static Point3[][] Quarters(Point3 a, Point3 b, Point3 c)
    {
        Point3 ab = 0.5 * (a + b), bc = 0.5 * (b + c), ca = 0.5 * (c + a);
        return [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]];
    }

    private static string ToText(IEnumerable<Point3[]> facets)
    {
        var text = new StringBuilder("solid body\n");
        foreach (var facet in facets)
        {
            text.Append("facet normal 0 0 0\nouter loop\n");
            foreach (var point in facet)
            {
                text.Append(CultureInfo.InvariantCulture, $"vertex {point.X:R} {point.Y:R} {point.Z:R}\n");
            }

            text.Append("endloop\nendfacet\n");
        }

        return text.Append("endsolid body\n").ToString();
    }
}
