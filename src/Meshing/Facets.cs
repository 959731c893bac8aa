namespace MklTE.Meshing;

/// <summary>
/// The space between two flat pieces of a surface and the smooth surface that they seem to stand for.
/// </summary>
/// <param name="Face">A face of the first piece, as one of the cell on one side of the surface.</param>
/// <param name="NextFace">The face of the other piece that meets it, from the same side.</param>
/// <param name="CellBeyond">The cell on the other side of the first; null for the boundary.</param>
/// <param name="Hinge">The ends of the edge where they meet, which in the plane are one vertex.</param>
/// <param name="Bend">The angle by which the surface turns there, in radians. A hollow is negative.</param>
/// <param name="Measure">The area or volume that the side lacks. It has the sign of the bend.</param>
internal readonly record struct Sliver(
    CellFace Face, CellFace NextFace, int? CellBeyond, (int One, int Other) Hinge, double Bend, double Measure);

/// <summary>The straight faces of the boundary and of the surfaces between regions, and how they turn.</summary>
internal static class Facets
{
    /// <summary>A larger bend is a corner that is meant, and not a piece of a curve.</summary>
    public const double Corner = 0.7;

    /// <summary>A smaller bend is rounding in a file, or too little to matter.</summary>
    public const double LeastBend = 1e-4;

    /// <summary>A few obtuse corners still make a polygon.</summary>
    public const int FewestBends = 6;

    /// <summary>
    /// Two flat pieces of width b that meet along a length l at an angle θ lack θ l b² / 12 of the smooth body. Faces
    /// in one plane make one piece, so refining a faceted mesh does not shrink its slivers.
    /// </summary>
    public static IEnumerable<Sliver> Slivers(Mesh mesh, Workers workers)
    {
        var faces = Faces(mesh, workers);
        var hinges = Hinges(mesh, faces).ToList();
        int[] piece = Pieces(faces.Count, hinges.Where(hinge => Math.Abs(hinge.Bend) < LeastBend));
        var areas = new double[faces.Count];
        foreach (var (number, face) in faces.Index())
        {
            areas[piece[number]] += Area(mesh, face.Side);
        }

        long Joint(Hinge hinge) => Pair(piece[hinge.One], piece[hinge.Other], faces.Count);
        var bent = hinges.FindAll(hinge => Math.Abs(hinge.Bend) is >= LeastBend and < Corner);
        var lengths = new Dictionary<long, double>(bent.Count);
        bent.ForEach(hinge => lengths[Joint(hinge)] = lengths.GetValueOrDefault(Joint(hinge)) + hinge.Length);
        foreach (var hinge in bent)
        {
            // The width of a triangle is twice its area over its base.
            double area = Math.Min(areas[piece[hinge.One]], areas[piece[hinge.Other]]);
            double width = (mesh.Dimension - 1) * area / lengths[Joint(hinge)];
            double measure = hinge.Bend * hinge.Length * width * width / 12;
            var (one, other) = (faces[hinge.One], faces[hinge.Other]);
            yield return new(one.Side, other.Side, one.CellBeyond, hinge.Ends, hinge.Bend, measure);
        }
    }

    /// <summary>At each vertex of the boundary in 2D, or each edge in 3D, in radians. A hollow is negative.</summary>
    public static IEnumerable<double> BoundaryBends(Mesh mesh, Workers workers) =>
        Hinges(mesh, BoundaryFaces(mesh, workers)).Select(hinge => hinge.Bend);

    /// <summary>The faces of the boundary, and one side of each face between two regions.</summary>
    public static IEnumerable<(CellFace Face, int? CellBeyond)> Surfaces(Mesh mesh, Workers workers) =>
        Faces(mesh, workers).Select(face => (face.Side, face.CellBeyond));

    /// <summary>For each vertex, whether it lies on the boundary or between two regions.</summary>
    public static bool[] SurfaceVertices(Mesh mesh, Workers workers) =>
        InterfaceVertices(mesh, workers) is { } between
            ? [.. between.Zip(mesh.Topology(workers).IsBoundaryVertex, (inner, outer) => inner || outer)]
            : mesh.Topology(workers).IsBoundaryVertex;

    /// <summary>Of the straight face; in the plane its length.</summary>
    public static double Area(Mesh mesh, CellFace face)
    {
        Point3 At(int step) => Point3.At(mesh, mesh.Cell(face.Cell)[(face.Opposite + step) % mesh.VerticesPerCell]);
        var side = At(2) - At(1);
        return mesh.Dimension == 2 ? side.Length : side.Cross(At(3) - At(1)).Length / 2;
    }

    private static long Pair(int a, int b, int limit) => ((long)Math.Min(a, b) * limit) + Math.Max(a, b);

    // Whether the other face rises out of the plane of the first, on the side away from its cell.
    private static bool IsHollow(Mesh mesh, Face one, Face other)
    {
        Point3 From(int vertex) => Point3.At(mesh, vertex) - Point3.At(mesh, one.Vertices[0]);
        double Height(ReadOnlySpan<int> vertices)
        {
            var second = one.Vertices.Length == 3 ? From(one.Vertices[2]) : new(0, 0, 1);
            return From(one.Vertices[1]).Cross(second).Dot(From(vertices[vertices.IndexOfAnyExcept(one.Vertices)]));
        }

        return Height(other.Vertices) * Height(mesh.Cell(one.Side.Cell)) <= 0;
    }

    private static List<Face> BoundaryFaces(Mesh mesh, Workers workers) =>
        [.. mesh.Topology(workers).BoundaryFaces.Select(face => new Face(VerticesOf(mesh, face), face, null))];

    private static List<Face> Faces(Mesh mesh, Workers workers)
    {
        var faces = BoundaryFaces(mesh, workers);
        var vertexCells = mesh.Topology(workers).VertexCells;
        bool[]? joinsRegions = InterfaceVertices(mesh, workers);
        for (int cell = 0; joinsRegions is not null && cell < mesh.CellCount; cell++)
        {
            for (int opposite = 0; opposite < mesh.VerticesPerCell; opposite++)
            {
                if (!joinsRegions[mesh.Cell(cell)[(opposite + 1) % mesh.VerticesPerCell]])
                {
                    continue;
                }

                int[] vertices = VerticesOf(mesh, new(cell, opposite));
                foreach (int other in vertexCells.CellsOf(vertices[0]))
                {
                    if (mesh.Regions[other] > mesh.Regions[cell]
                        && !vertices.AsSpan().ContainsAnyExcept(mesh.Cell(other)))
                    {
                        faces.Add(new(vertices, new(cell, opposite), other));
                    }
                }
            }
        }

        return faces;
    }

    // Null if there is but one region.
    private static bool[]? InterfaceVertices(Mesh mesh, Workers workers)
    {
        var vertexCells = mesh.Topology(workers).VertexCells;
        return mesh.Regions.AsSpan().ContainsAnyExcept(mesh.Regions[0])
            ? [.. Enumerable.Range(0, mesh.VertexCount)
                .Select(vertex => JoinsRegions(mesh, vertexCells.CellsOf(vertex)))]
            : null;
    }

    private static bool JoinsRegions(Mesh mesh, ReadOnlySpan<int> cells)
    {
        foreach (int cell in cells)
        {
            if (mesh.Regions[cell] != mesh.Regions[cells[0]])
            {
                return true;
            }
        }

        return false;
    }

    private static int[] VerticesOf(Mesh mesh, CellFace face) =>
        [.. mesh.Cell(face.Cell)[..face.Opposite], .. mesh.Cell(face.Cell)[(face.Opposite + 1)..]];

    // Two faces meet at a hinge if they share an edge, or in the plane a vertex, and lie on the same surface.
    private static IEnumerable<Hinge> Hinges(Mesh mesh, List<Face> faces)
    {
        var firstSide = new Dictionary<long, (int Face, int Tip)>();
        var surfaces = Enumerable.Range(0, faces.Count).GroupBy(number =>
            faces[number].CellBeyond is { } beyond
                ? ((long)mesh.Regions[faces[number].Side.Cell] << 32) + mesh.Regions[beyond]
                : long.MinValue);
        foreach (var surface in surfaces)
        {
            firstSide.Clear();
            foreach (int number in surface)
            {
                int[] vertices = faces[number].Vertices;
                for (int tip = 0; tip < vertices.Length; tip++)
                {
                    int a = vertices[(tip + 1) % vertices.Length];
                    int b = vertices[(tip + vertices.Length - 1) % vertices.Length];
                    if (!firstSide.Remove(Pair(a, b, mesh.VertexCount), out var first))
                    {
                        firstSide[Pair(a, b, mesh.VertexCount)] = (number, vertices[tip]);
                        continue;
                    }

                    double length = a == b ? 1 : (Point3.At(mesh, a) - Point3.At(mesh, b)).Length;
                    double bend = Bend(mesh, a, b, vertices[tip], first.Tip);
                    bool isHollow = IsHollow(mesh, faces[first.Face], faces[number]);
                    yield return new(first.Face, number, (a, b), isHollow ? -bend : bend, length);
                }
            }
        }
    }

    private static int[] Pieces(int faceCount, IEnumerable<Hinge> flatHinges)
    {
        var sets = new DisjointSets(faceCount);
        foreach (var hinge in flatHinges)
        {
            sets.Join(hinge.One, hinge.Other);
        }

        return sets.Number().SetOf;
    }

    // Between the faces with the two tips that meet along ab; in the plane a and b are one vertex.
    private static double Bend(Mesh mesh, int a, int b, int tip, int otherTip)
    {
        var origin = Point3.At(mesh, a);
        var hinge = Point3.At(mesh, b) - origin;
        Point3 Across(int vertex)
        {
            var arm = Point3.At(mesh, vertex) - origin;
            return a == b ? arm : arm - (arm.Dot(hinge) / hinge.Dot(hinge) * hinge);
        }

        var (one, other) = (Across(tip), Across(otherTip));
        return Math.Acos(Math.Clamp(-one.Dot(other) / (one.Length * other.Length), -1, 1));
    }

    private sealed record Face(int[] Vertices, CellFace Side, int? CellBeyond);

    private sealed record Hinge(int One, int Other, (int, int) Ends, double Bend, double Length);
}
