using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Numbers the nodes of higher orders. A node of order p is the mean of p vertices, with repeats, and is numbered
/// with the lowest of them, so the nodes inherit the locality of the vertices.
/// </summary>
internal static class NodeNumbering
{
    private const int VerticesPerChunk = 256;

    public static (int[] CellNodes, int Count) Number(Mesh mesh, LagrangeBasis basis, Workers workers)
    {
        long entries = (long)mesh.CellCount * basis.Count;
        if (entries > Array.MaxLength)
        {
            throw new ResourceException(
                FormattableString.Invariant($"{mesh.CellCount:N0} cells are too many for order {basis.Order}. ")
                + "Use a coarser mesh or a lower `order`.");
        }

        var (cellNodes, counts, firstNode) = (
            new int[entries], new int[mesh.VertexCount], new int[mesh.VertexCount + 1]);
        var vertexCells = mesh.Topology(workers).VertexCells;

        void NumberAll() => workers.For(mesh.VertexCount, VerticesPerChunk, (start, end) =>
        {
            var seen = new Dictionary<(int, int, int), int>();
            for (int vertex = start; vertex < end; vertex++)
            {
                seen.Clear();
                foreach (int cell in vertexCells.CellsOf(vertex))
                {
                    NumberCell(
                        mesh.Cell(cell), basis, vertex, firstNode[vertex], seen, cellNodes.AsSpan(cell * basis.Count));
                }

                counts[vertex] = seen.Count;
            }
        });

        // The first pass counts each vertex's nodes; the second repeats it from the right offsets.
        NumberAll();
        for (int vertex = 0; vertex < counts.Length; vertex++)
        {
            firstNode[vertex + 1] = firstNode[vertex] + counts[vertex];
        }

        NumberAll();
        return (cellNodes, firstNode[^1]);
    }

    private static void NumberCell(
        ReadOnlySpan<int> corners, LagrangeBasis basis, int owner, int first,
        Dictionary<(int, int, int), int> seen, Span<int> nodes)
    {
        Span<int> parents = stackalloc int[LagrangeBasis.MaxOrder];
        for (int local = 0; local < basis.Count; local++)
        {
            var lattice = basis.Lattice(local);
            parents.Fill(int.MaxValue);
            for (int corner = 0, filled = 0; corner < corners.Length; filled += lattice[corner++])
            {
                parents.Slice(filled, lattice[corner]).Fill(corners[corner]);
            }

            if (parents.IndexOfAnyInRange(-1, owner - 1) < 0 && parents.Contains(owner))
            {
                parents.Sort();
                var key = (parents[1], parents[2], parents[3]);
                seen.TryAdd(key, first + seen.Count);
                nodes[local] = seen[key];
            }
        }
    }
}
