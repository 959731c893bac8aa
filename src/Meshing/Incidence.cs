namespace MklTE.Meshing;

/// <summary>
/// For each node, the cells that hold it, in ascending order. With one node per cell this is a counting sort.
/// </summary>
internal sealed class Incidence
{
    private readonly int[] start;
    private readonly int[] cells;

    public Incidence(int[] cellNodes, int nodesPerCell, int nodeCount, Workers workers)
    {
        var sorted = new CountingSort(() => cellNodes, nodeCount, nodesPerCell, workers);
        (start, cells) = (sorted.Start, sorted.Rows);
    }

    /// <summary>The cells of node 0, then those of node 1, and so on.</summary>
    public int[] Cells => cells;

    /// <summary>Where a node's cells lie in <see cref="Cells"/>.</summary>
    public Range RangeOf(int node) => start[node]..start[node + 1];

    public ReadOnlySpan<int> CellsOf(int node) => cells.AsSpan(start[node], start[node + 1] - start[node]);
}
