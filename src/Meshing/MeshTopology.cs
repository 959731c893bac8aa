namespace MklTE.Meshing;

/// <summary>The face of a cell that lies opposite one of its corners.</summary>
internal readonly record struct CellFace(int Cell, int Opposite);

/// <summary>What follows from the cells alone: the boundary and the separate bodies.</summary>
internal sealed class MeshTopology
{
    private const int LeastVertices = 2048;

    private readonly Func<Incidence> findVertexCells;
    private Lazy<Incidence> vertexCells;

    private MeshTopology(Mesh mesh, Incidence known, int threads)
    {
        findVertexCells = () => new(mesh.Cells, mesh.VerticesPerCell, mesh.VertexCount, new(threads));
        vertexCells = new(known);
    }

    public Incidence VertexCells => vertexCells.Value;

    /// <summary>The faces that belong to one cell only.</summary>
    public required CellFace[] BoundaryFaces { get; init; }

    /// <summary>One side of each face that three or more cells share. A valid mesh has none.</summary>
    public required CellFace[] OversharedFaces { get; init; }

    public required bool[] IsBoundaryVertex { get; init; }

    /// <summary>
    /// Cells that share as much as a vertex are one body: they share the constant in the kernel of K.
    /// </summary>
    public required int[] BodyOfVertex { get; init; }

    public required int BodyCount { get; init; }

    public int InteriorVertexCount => IsBoundaryVertex.AsSpan().Count(false);

    public static MeshTopology Of(Mesh mesh, Workers workers)
    {
        var vertexCells = new Incidence(mesh.Cells, mesh.VerticesPerCell, mesh.VertexCount, workers);
        var finders = workers.Map(mesh.VertexCount, Workers.ChunkFor(mesh.VertexCount, LeastVertices), (start, end) =>
        {
            var finder = new FaceMatcher(mesh);
            for (int vertex = start; vertex < end; vertex++)
            {
                finder.MatchFacesAt(vertex, vertexCells.CellsOf(vertex));
            }

            return finder;
        });

        var boundary = workers.Join(Array.ConvertAll(finders, finder => finder.Single));
        var (bodyOfVertex, bodies) = FindBodies(mesh, workers);
        return new(mesh, vertexCells, workers.Threads)
        {
            BoundaryFaces = boundary,
            OversharedFaces = workers.Join(Array.ConvertAll(finders, finder => finder.Overshared)),
            IsBoundaryVertex = MarkVertices(mesh, boundary, workers),
            BodyOfVertex = bodyOfVertex,
            BodyCount = bodies,
        };
    }

    /// <summary>Lets go of the largest part, <see cref="VertexCells"/>, until it is next needed.</summary>
    public void Shed() => vertexCells = new(findVertexCells);

    private static bool[] MarkVertices(Mesh mesh, CellFace[] faces, Workers workers)
    {
        var marks = new bool[mesh.VertexCount];
        workers.For(faces.Length, (start, end) =>
        {
            foreach (var (cell, opposite) in faces.AsSpan(start..end))
            {
                for (int step = 1; step < mesh.VerticesPerCell; step++)
                {
                    marks[mesh.Cell(cell)[(opposite + step) % mesh.VerticesPerCell]] = true;
                }
            }
        });
        return marks;
    }

    private static (int[] BodyOfVertex, int Count) FindBodies(Mesh mesh, Workers workers)
    {
        var bodies = new DisjointSets(mesh.VertexCount, workers);
        workers.For(mesh.CellCount, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                bodies.Join(mesh.Cell(cell));
            }
        });
        return bodies.Number();
    }
}
