namespace MklTE.Meshing;

/// <summary>
/// For each node, the cells that hold it, in ascending order. With one node per cell this is a counting sort.
/// </summary>
internal sealed class Incidence
{
    private readonly int[] start;
    private readonly int[] cells;

    public Incidence(int[] cellNodes, int nodesPerCell, int nodeCount)
    {
        // Counted two places ahead, so that filling leaves each node's start in its own place.
        start = new int[nodeCount + 2];
        foreach (int node in cellNodes)
        {
            start[node + 2]++;
        }

        for (int node = 2; node < start.Length; node++)
        {
            start[node] += start[node - 1];
        }

        cells = GC.AllocateUninitializedArray<int>(cellNodes.Length);
        for (int cell = 0, entry = 0; entry < cellNodes.Length; cell++)
        {
            for (int local = 0; local < nodesPerCell; local++)
            {
                cells[start[cellNodes[entry++] + 1]++] = cell;
            }
        }
    }

    /// <summary>The cells of node 0, then those of node 1, and so on.</summary>
    public int[] Cells => cells;

    /// <summary>Where a node's cells lie in <see cref="Cells"/>.</summary>
    public Range RangeOf(int node) => start[node]..start[node + 1];

    public ReadOnlySpan<int> CellsOf(int node) => cells.AsSpan(start[node], start[node + 1] - start[node]);
}
