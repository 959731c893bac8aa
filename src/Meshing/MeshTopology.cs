namespace MklTE.Meshing;

/// <summary>The face of a cell that lies opposite one of its corners.</summary>
internal readonly record struct CellFace(int Cell, int Opposite);

/// <summary>What follows from the cells alone: the boundary and the separate bodies.</summary>
internal sealed class MeshTopology
{
    private const int VerticesPerChunk = 4096;

    public required Incidence VertexCells { get; init; }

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
        var vertexCells = new Incidence(mesh.Cells, mesh.VerticesPerCell, mesh.VertexCount);
        var finders = new FaceMatcher[Workers.ChunkCount(mesh.VertexCount, VerticesPerChunk)];
        workers.For(mesh.VertexCount, VerticesPerChunk, (start, end) =>
        {
            var finder = finders[start / VerticesPerChunk] = new FaceMatcher(mesh);
            for (int vertex = start; vertex < end; vertex++)
            {
                finder.MatchFacesAt(vertex, vertexCells.CellsOf(vertex));
            }
        });

        CellFace[] boundary = [.. finders.SelectMany(finder => finder.Single)];
        var isBoundary = new bool[mesh.VertexCount];
        foreach (var (cell, opposite) in boundary)
        {
            for (int corner = 0; corner < mesh.VerticesPerCell; corner++)
            {
                isBoundary[mesh.Cell(cell)[corner]] |= corner != opposite;
            }
        }

        var (bodyOfVertex, bodies) = FindBodies(mesh);
        return new()
        {
            VertexCells = vertexCells,
            BoundaryFaces = boundary,
            OversharedFaces = [.. finders.SelectMany(finder => finder.Overshared)],
            IsBoundaryVertex = isBoundary,
            BodyOfVertex = bodyOfVertex,
            BodyCount = bodies,
        };
    }

    private static (int[] BodyOfVertex, int Count) FindBodies(Mesh mesh)
    {
        var bodies = new DisjointSets(mesh.VertexCount);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            bodies.Join(mesh.Cell(cell));
        }

        return bodies.Number();
    }
}
