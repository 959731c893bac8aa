namespace MklTE.Meshing;

/// <summary>The counts that describe a mesh. The measure is that of the straight cells.</summary>
internal sealed record MeshSummary(
    int Dimension, int Vertices, int InteriorVertices, int Cells, int Bodies, double Measure)
{
    private const int CellsPerChunk = 16384;

    public static MeshSummary Of(Mesh mesh, Workers workers)
    {
        var measures = new double[Workers.ChunkCount(mesh.CellCount, CellsPerChunk)];
        workers.For(mesh.CellCount, CellsPerChunk, (start, end) =>
        {
            double sum = 0;
            for (int cell = start; cell < end; cell++)
            {
                sum += Math.Abs(Simplex.SignedMeasure(mesh, cell));
            }

            measures[start / CellsPerChunk] = sum;
        });
        var topology = mesh.Topology(workers);
        return new(
            mesh.Dimension, mesh.VertexCount, topology.InteriorVertexCount, mesh.CellCount, topology.BodyCount,
            measures.Sum());
    }
}
