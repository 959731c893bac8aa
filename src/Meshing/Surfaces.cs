namespace MklTE.Meshing;

/// <summary>A face of the boundary, or one side of a face between two regions, with the cell on the other.</summary>
internal readonly record struct SurfaceSide(CellFace Face, int? CellBeyond);

/// <summary>Where two faces of one surface share an edge, or in the plane a vertex.</summary>
/// <param name="One">The place of a face among <see cref="Surfaces.Faces"/>.</param>
/// <param name="Other">That of a later one.</param>
/// <param name="Ends">Of the edge.</param>
/// <param name="Bend">The angle by which the surface turns there, in radians. A hollow is negative.</param>
/// <param name="Length">Of the edge; 1 in the plane.</param>
internal readonly record struct Hinge(int One, int Other, (int, int) Ends, double Bend, double Length);

/// <summary>The straight faces of the boundary and of the surfaces between regions, and how they turn.</summary>
internal sealed class Surfaces
{
    private readonly Mesh mesh;

    public Surfaces(Mesh mesh, Workers workers)
    {
        this.mesh = mesh;
        var topology = mesh.Topology(workers);
        bool[]? between = InterfaceVertices(workers);
        var inner = between is null
            ? []
            : workers.Join(workers.Map(mesh.CellCount, (start, end) => Interfaces(start, end, between)));
        Faces = [.. Array.ConvertAll(topology.BoundaryFaces, face => new SurfaceSide(face, null)), .. inner];
        HoldsVertex = between is null
            ? topology.IsBoundaryVertex
            : workers.Tabulate(mesh.VertexCount, vertex => between[vertex] || topology.IsBoundaryVertex[vertex]);

        // A rim is the side of a face that lies opposite one of its vertices. Rims meet at their lower end.
        int[] lowerEnds = workers.Tabulate(Faces.Length * mesh.Dimension, rim => EndsOf(rim).Low);
        var rims = new Incidence(lowerEnds, 1, mesh.VertexCount, workers);
        Hinges = workers.Join(workers.Map(mesh.VertexCount, (start, end) => Match(rims, start, end)));
    }

    /// <summary>Those of the boundary come first.</summary>
    public SurfaceSide[] Faces { get; }

    public Hinge[] Hinges { get; }

    public bool[] HoldsVertex { get; }

    // Null if there is but one region.
    private bool[]? InterfaceVertices(Workers workers)
    {
        int[] regions = mesh.Regions;
        if (!workers.Map(regions.Length, (start, end) => regions.AsSpan(start..end).ContainsAnyExcept(regions[0]))
            .Contains(true))
        {
            return null;
        }

        var vertexCells = mesh.Topology(workers).VertexCells;
        return workers.Tabulate(mesh.VertexCount, vertex => JoinsRegions(vertexCells.CellsOf(vertex)));
    }

    private bool JoinsRegions(ReadOnlySpan<int> cells)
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

    private List<SurfaceSide> Interfaces(int start, int end, bool[] joinsRegions)
    {
        List<SurfaceSide> faces = [];
        var vertexCells = mesh.Topology(new(1)).VertexCells;
        for (int cell = start; cell < end; cell++)
        {
            for (int opposite = 0; opposite < mesh.VerticesPerCell; opposite++)
            {
                var face = new CellFace(cell, opposite);
                var (a, b, c) = (Vertex(face, 0), Vertex(face, 1), Vertex(face, mesh.Dimension - 1));
                bool mayJoin = joinsRegions[a] && joinsRegions[b] && joinsRegions[c];
                foreach (int other in mayJoin ? vertexCells.CellsOf(a) : [])
                {
                    var corners = mesh.Cell(other);
                    if (mesh.Regions[other] > mesh.Regions[cell] && corners.Contains(b) && corners.Contains(c))
                    {
                        faces.Add(new(face, other));
                    }
                }
            }
        }

        return faces;
    }

    private int Vertex(CellFace face, int place) => mesh.Cell(face.Cell)[place < face.Opposite ? place : place + 1];

    private int TipOf(int rim) => Vertex(Faces[rim / mesh.Dimension].Face, rim % mesh.Dimension);

    private (int Low, int High) EndsOf(int rim)
    {
        var ((number, tip), size) = (Math.DivRem(rim, mesh.Dimension), mesh.Dimension);
        int a = Vertex(Faces[number].Face, (tip + 1) % size), b = Vertex(Faces[number].Face, (tip + size - 1) % size);
        return (Math.Min(a, b), Math.Max(a, b));
    }

    // The regions on its two sides tell the surface that a face lies on.
    private long SurfaceOf(SurfaceSide side) => side.CellBeyond is { } beyond
        ? ((long)mesh.Regions[side.Face.Cell] << 32) + mesh.Regions[beyond]
        : long.MinValue;

    private List<Hinge> Match(Incidence rims, int start, int end)
    {
        List<Hinge> hinges = [];
        List<(int Rim, int High, long Surface)> open = [];
        for (int vertex = start; vertex < end; vertex++)
        {
            open.Clear();
            foreach (int rim in rims.CellsOf(vertex))
            {
                var (high, surface, place) = (EndsOf(rim).High, SurfaceOf(Faces[rim / mesh.Dimension]), 0);
                while (place < open.Count && (open[place].High != high || open[place].Surface != surface))
                {
                    place++;
                }

                if (place == open.Count)
                {
                    open.Add((rim, high, surface));
                    continue;
                }

                hinges.Add(HingeOf(open[place].Rim, rim));
                open.RemoveAt(place);
            }
        }

        return hinges;
    }

    private Hinge HingeOf(int rim, int otherRim)
    {
        var ((a, b), face) = (EndsOf(rim), Faces[rim / mesh.Dimension].Face);
        Point3 origin = Point3.At(mesh, a), along = a == b ? new(0, 0, 1) : Point3.At(mesh, b) - origin;
        Point3 Across(int vertex)
        {
            var arm = Point3.At(mesh, vertex) - origin;
            return arm - (arm.Dot(along) / along.Dot(along) * along);
        }

        Point3 one = Across(TipOf(rim)), other = Across(TipOf(otherRim)), normal = one.Cross(along);
        double bend = Math.Acos(Math.Clamp(-one.Dot(other) / (one.Length * other.Length), -1, 1));

        // In a hollow, the other face rises out of the plane of the first on the side away from its cell.
        bool isHollow = normal.Dot(other) * normal.Dot(Across(mesh.Cell(face.Cell)[face.Opposite])) <= 0;
        return new(rim / mesh.Dimension, otherRim / mesh.Dimension, (a, b), isHollow ? -bend : bend, along.Length);
    }
}
