namespace MklTE.Meshing;

/// <summary>
/// The space between two flat pieces of a surface and the smooth surface that they seem to stand for.
/// </summary>
/// <param name="Cell">A cell on one side of the surface.</param>
/// <param name="CellBeyond">One on the other side; null for the boundary.</param>
/// <param name="Bend">The angle by which the surface turns from one piece to the other, in radians.</param>
/// <param name="Measure">The area or volume.</param>
internal readonly record struct Sliver(int Cell, int? CellBeyond, double Bend, double Measure);

/// <summary>The straight faces of the boundary and of the surfaces between regions, and how they turn.</summary>
internal static class Facets
{
    /// <summary>A larger bend is a corner that is meant, and not a piece of a curve.</summary>
    public const double Corner = 0.7;

    /// <summary>A smaller bend is rounding in a file, or too little to matter.</summary>
    public const double LeastBend = 1e-4;

    /// <summary>
    /// Two flat pieces of width b that meet along a length l at an angle θ lack θ l b² / 12 of the smooth body. Faces
    /// in one plane make one piece, so refining a faceted mesh does not shrink its slivers.
    /// </summary>
    public static IEnumerable<Sliver> Slivers(Mesh mesh, Workers workers)
    {
        var faces = Faces(mesh, workers);
        var hinges = Hinges(mesh, faces).ToList();
        int[] piece = Pieces(faces.Count, hinges.Where(hinge => hinge.Bend < LeastBend));
        var areas = new double[faces.Count];
        foreach (var (number, face) in faces.Index())
        {
            areas[piece[number]] += Area(mesh, face.Vertices);
        }

        var joints = hinges
            .Where(hinge => hinge.Bend is >= LeastBend and < Corner)
            .GroupBy(hinge =>
                (Math.Min(piece[hinge.One], piece[hinge.Other]), Math.Max(piece[hinge.One], piece[hinge.Other])));
        foreach (var joint in joints)
        {
            // The width of a triangle is twice its area over its base.
            double length = joint.Sum(hinge => hinge.Length), bend = joint.Average(hinge => hinge.Bend);
            double width = (mesh.Dimension - 1) * Math.Min(areas[joint.Key.Item1], areas[joint.Key.Item2]) / length;
            var face = faces[joint.First().One];
            yield return new(face.Cell, face.CellBeyond, bend, bend * length * width * width / 12);
        }
    }

    /// <summary>At each vertex of the boundary in 2D, or each edge in 3D, in radians. A hollow is negative.</summary>
    public static IEnumerable<double> BoundaryBends(Mesh mesh, Workers workers)
    {
        var faces = BoundaryFaces(mesh, workers);
        return Hinges(mesh, faces)
            .Select(hinge => IsHollow(mesh, faces[hinge.One], faces[hinge.Other]) ? -hinge.Bend : hinge.Bend);
    }

    /// <summary>The faces of the boundary, and one side of each face between two regions.</summary>
    public static IEnumerable<(CellFace Face, int? CellBeyond)> Surfaces(Mesh mesh, Workers workers) =>
        Faces(mesh, workers).Select(face =>
            (new CellFace(face.Cell, mesh.Cell(face.Cell).IndexOfAnyExcept(face.Vertices)), face.CellBeyond));

    // Whether the other face rises out of the plane of the first, on the side away from its cell.
    private static bool IsHollow(Mesh mesh, Face one, Face other)
    {
        Point3 From(int vertex) => Point3.At(mesh, vertex) - Point3.At(mesh, one.Vertices[0]);
        double Height(ReadOnlySpan<int> vertices)
        {
            var second = one.Vertices.Length == 3 ? From(one.Vertices[2]) : new(0, 0, 1);
            return From(one.Vertices[1]).Cross(second).Dot(From(vertices[vertices.IndexOfAnyExcept(one.Vertices)]));
        }

        return Height(other.Vertices) * Height(mesh.Cell(one.Cell)) <= 0;
    }

    private static List<Face> BoundaryFaces(Mesh mesh, Workers workers) =>
        [.. mesh.Topology(workers).BoundaryFaces.Select(face => new Face(VerticesOf(mesh, face), face.Cell, null))];

    private static List<Face> Faces(Mesh mesh, Workers workers)
    {
        var faces = BoundaryFaces(mesh, workers);
        var vertexCells = mesh.Topology(workers).VertexCells;
        bool[] joinsRegions = [.. Enumerable.Range(0, mesh.VertexCount)
            .Select(vertex => JoinsRegions(mesh, vertexCells.CellsOf(vertex)))];
        for (int cell = 0; cell < mesh.CellCount; cell++)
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
                        faces.Add(new(vertices, cell, other));
                    }
                }
            }
        }

        return faces;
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
        var firstSide = new Dictionary<(int, int, (int, int)?), (int Face, int Tip)>();
        foreach (var (number, (vertices, cell, beyond)) in faces.Index())
        {
            (int, int)? surface = beyond is { } other ? (mesh.Regions[cell], mesh.Regions[other]) : null;
            for (int tip = 0; tip < vertices.Length; tip++)
            {
                int a = vertices[(tip + 1) % vertices.Length];
                int b = vertices[(tip + vertices.Length - 1) % vertices.Length];
                var key = (Math.Min(a, b), Math.Max(a, b), surface);
                if (firstSide.Remove(key, out var first))
                {
                    double length = a == b ? 1 : (Point3.At(mesh, a) - Point3.At(mesh, b)).Length;
                    yield return new(first.Face, number, Bend(mesh, a, b, vertices[tip], first.Tip), length);
                }
                else
                {
                    firstSide[key] = (number, vertices[tip]);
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

    private static double Area(Mesh mesh, int[] vertices)
    {
        Point3 Side(int to) => Point3.At(mesh, vertices[to]) - Point3.At(mesh, vertices[0]);
        return vertices.Length == 2 ? Side(1).Length : Side(1).Cross(Side(2)).Length / 2;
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

    private sealed record Face(int[] Vertices, int Cell, int? CellBeyond);

    private readonly record struct Hinge(int One, int Other, double Bend, double Length);
}
