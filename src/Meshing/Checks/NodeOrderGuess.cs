using MklTE.Meshing.Files;

namespace MklTE.Meshing.Checks;

/// <summary>
/// Arrays do not say how a curved cell lists its nodes, and each program has its own way. The right one puts the nodes
/// nearest to their places on the straight cell.
/// </summary>
internal static class NodeOrderGuess
{
    private const int SampledCells = 200;

    /// <summary>The same cells, with the shape that fits their nodes best.</summary>
    public static CellBlock For(RawMesh raw, CellBlock cells)
    {
        var (dimension, order) = (cells.Shape.Dimension, cells.Shape.Order);
        if (order == 1)
        {
            return cells;
        }

        var basis = new LagrangeBasis(dimension, order);
        NodeOrders[] formats = order == 2
            ? [NodeOrders.Vtk, NodeOrders.Gmsh, NodeOrders.TetGen, NodeOrders.Netgen]
            : [NodeOrders.Vtk, NodeOrders.Gmsh];
        int[] ofResults = [.. Enumerable.Range(0, basis.Count)];
        var candidates = formats.Select(format => format.BasisNodes(basis)).Append(ofResults);
        int[] best = candidates.MinBy(places => Misfit(raw, cells, basis, places))!;
        return cells with { Shape = cells.Shape with { BasisNodes = best } };
    }

    private static double Misfit(RawMesh raw, CellBlock cells, LagrangeBasis basis, int[] places)
    {
        double sum = 0;
        for (int cell = 0; cell < cells.Count; cell += (cells.Count / SampledCells) + 1)
        {
            var nodes = cells.Cell(cell);
            for (int local = 0; local < nodes.Length; local++)
            {
                var gap = basis.Order * Point3.At(raw.Points, raw.Coordinates, nodes[local]);
                for (int corner = 0; corner <= basis.Dimension; corner++)
                {
                    gap -= basis.Lattice(places[local])[corner] * Point3.At(raw.Points, raw.Coordinates, nodes[corner]);
                }

                sum += gap.Length;
            }
        }

        return sum;
    }
}
