using MklTE.Algebra;

namespace MklTE.Assembly;

internal static class NodeGraph
{
    /// <summary>The pattern that joins each node to itself and to the nodes of its cells.</summary>
    public static CsrMatrix Of(LagrangeSpace space, Workers workers) =>
        CsrBuilder.Pattern(space.NodeCount, space.NodeCount, workers, () =>
        {
            var neighbours = new ColumnSet(space.NodeCount);
            return (int node, ref RowWriter writer) =>
            {
                neighbours.Clear();
                foreach (int cell in space.NodeCells.CellsOf(node))
                {
                    neighbours.AddRange(space.NodesOf(cell));
                }

                neighbours.WriteTo(ref writer);
            };
        });
}
