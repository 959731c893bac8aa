using static System.FormattableString;

namespace MklTE.Meshing.Checks;

/// <summary>Checks the coordinates of the nodes in use, and drops the third of a plane mesh.</summary>
internal static class Coordinates
{
    /// <summary>Within this factor of 1, products of several volumes stay in the range of a double.</summary>
    private const double LargestScale = 1e30;

    /// <summary>A mesh this thin for its width is plane. Flattening it changes lengths by the square of that.</summary>
    private const double PlaneThickness = 1e-6;

    public static RawMesh Settle(RawMesh raw, CellBlock cells, Run run)
    {
        double[] extent = Extent(raw, cells, run.Workers);
        if (extent.Max() is > 0 and < 1 / LargestScale)
        {
            throw new InputException(
                $"{raw.Source}: the mesh is less than 1e-30 across; use a smaller unit of length.");
        }

        if (cells.Shape.Dimension == raw.Coordinates)
        {
            return raw;
        }

        if (raw.Coordinates == 2)
        {
            throw new InputException(
                $"{raw.Source}: there are tetrahedra, but nodes have two coordinates; give all three.");
        }

        int normal = Array.FindLastIndex(extent, along => along <= PlaneThickness * extent.Max());
        if (normal < 0)
        {
            throw new InputException(
                $"{raw.Source}: this is only a surface in 3D, with no volume cells. Mesh the volume "
                + "(in Gmsh: -3, with a Physical Volume if there are physical groups), or turn a plane mesh into the "
                + "x-y plane.");
        }

        var (first, second) = (normal == 0 ? 1 : 0, normal == 2 ? 1 : 2);
        if (normal != 2)
        {
            char axis = "xy"[first];
            run.Warn($"{raw.Source}: the mesh lies in the {axis}-z plane; its {axis} and z are taken as x and y.");
        }

        double[] plane = run.Workers.Tabulate(
            2 * raw.NodeCount, entry => raw.Points[(3 * (entry / 2)) + (entry % 2 == 0 ? first : second)]);
        return raw with { Coordinates = 2, Points = plane };
    }

    private static double[] Extent(RawMesh raw, CellBlock cells, Workers workers)
    {
        bool[] used = raw.Marks([cells.Nodes], workers);
        Point3 Checked(int node)
        {
            var point = Point3.At(raw.Points, raw.Coordinates, node);
            return point.MaxNorm <= LargestScale ? point : throw new InputException(
                Invariant($"{raw.Source}, node {raw.NodeLabel(node)}: ") + (double.IsFinite(point.MaxNorm)
                    ? "a coordinate is beyond 1e30; correct it or use a larger unit of length."
                    : "a coordinate is not finite; correct it or remesh."));
        }

        var box = Box.Of(used.Length, node => used[node] ? Checked(node) : null, workers);
        var size = box.High - box.Low;
        return [size.X, size.Y, size.Z];
    }
}
