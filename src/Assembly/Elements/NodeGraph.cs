using MklTE.Algebra;

namespace MklTE.Assembly;

internal static class NodeGraph
{
    private const int LeastRows = 1024;

    /// <summary>The pattern that joins each node to itself and to the nodes of its cells.</summary>
    public static CsrMatrix Of(LagrangeSpace space, Workers workers)
    {
        var nodeCells = space.NodeCells;
        void AddRow(int node, SparseRow neighbours)
        {
            foreach (int cell in nodeCells.CellsOf(node))
            {
                neighbours.Add(space.NodesOf(cell));
            }
        }

        return CsrBuilder.Summed(space.NodeCount, space.NodeCount, 0, LeastRows, workers, () => AddRow).First;
    }
}
