namespace MklTE.Meshing.Checks;

/// <summary>
/// Makes tangled cells straight. At the tip of a cone no curved cell is valid, however small, so nothing else helps.
/// </summary>
internal static class Straightening
{
    /// <summary>More than this is a mesh too coarse for its shape, not a few singular points.</summary>
    private const double LargestShare = 0.02;

    /// <summary>A straightened cell may tangle its neighbours, which then follow.</summary>
    private const int MostRounds = 10;

    /// <summary>
    /// The mesh without a tangle and the number of cells that it cost; null if that would be too many.
    /// </summary>
    public static (RawMesh Mesh, int Cells)? Of(RawMesh raw, RegionChoice? omit, Run run)
    {
        raw = raw with { Points = [.. raw.Points] };
        for (int round = 0, count = 0; round < MostRounds; round++)
        {
            var (cells, tangled) = MeshBuilder.TangledCells(raw, run, omit);
            count += tangled.Length;
            if (count > LargestShare * cells.Count)
            {
                break;
            }

            if (tangled.Length == 0)
            {
                return (raw, count);
            }

            var basis = new LagrangeBasis(cells.Shape.Dimension, cells.Shape.Order);
            Array.ForEach(tangled, cell => Straighten(raw, cells.Cell(cell), cells.Shape.BasisNodes!, basis));
        }

        return null;
    }

    private static void Straighten(RawMesh raw, ReadOnlySpan<int> nodes, int[] basisNodes, LagrangeBasis basis)
    {
        for (int node = basis.Dimension + 1; node < nodes.Length; node++)
        {
            Point3 place = default;
            for (int corner = 0; corner <= basis.Dimension; corner++)
            {
                double weight = (double)basis.Lattice(basisNodes[node])[corner] / basis.Order;
                place += weight * Point3.At(raw.Points, raw.Coordinates, nodes[corner]);
            }

            for (int axis = 0; axis < raw.Coordinates; axis++)
            {
                raw.Points[(raw.Coordinates * nodes[node]) + axis] = place[axis];
            }
        }
    }
}
