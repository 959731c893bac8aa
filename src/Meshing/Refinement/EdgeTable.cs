namespace MklTE.Meshing;

/// <summary>Numbers the edges of a mesh, in ascending order of their lower and then their higher vertex.</summary>
internal sealed class EdgeTable
{
    private const int VerticesPerChunk = 4096;

    private readonly int[] start;
    private readonly int[] higher;

    public EdgeTable(Mesh mesh, Incidence vertexCells, Workers workers)
    {
        start = new int[mesh.VertexCount + 1];
        var chunks = new List<int>[Workers.ChunkCount(mesh.VertexCount, VerticesPerChunk)];
        workers.For(mesh.VertexCount, VerticesPerChunk, (first, end) =>
        {
            var found = chunks[first / VerticesPerChunk] = [];
            for (int vertex = first; vertex < end; vertex++)
            {
                start[vertex + 1] = AddHigherNeighbours(mesh, vertex, vertexCells.CellsOf(vertex), found);
            }
        });
        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
        {
            start[vertex + 1] += start[vertex];
        }

        higher = workers.Join(chunks);
    }

    public int Count => higher.Length;

    /// <summary>The other ends of the edges whose lower vertex this is.</summary>
    public ReadOnlySpan<int> HigherNeighbours(int vertex) => higher.AsSpan(start[vertex]..start[vertex + 1]);

    public int Between(int a, int b) =>
        start[Math.Min(a, b)] + HigherNeighbours(Math.Min(a, b)).IndexOf(Math.Max(a, b));

    private static int AddHigherNeighbours(Mesh mesh, int vertex, ReadOnlySpan<int> cells, List<int> found)
    {
        int first = found.Count;
        foreach (int cell in cells)
        {
            foreach (int other in mesh.Cell(cell))
            {
                if (other > vertex && found.IndexOf(other, first) < 0)
                {
                    found.Add(other);
                }
            }
        }

        found.Sort(first, found.Count - first, null);
        return found.Count - first;
    }
}
