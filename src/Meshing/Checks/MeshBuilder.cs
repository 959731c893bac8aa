using static System.FormattableString;

namespace MklTE.Meshing.Checks;

/// <summary>The one way from raw nodes and cells to a mesh that can be trusted.</summary>
internal static class MeshBuilder
{
    /// <summary>
    /// A mesh from arrays, which are left as they are. Nodes count from 0. Curved cells list all nodes of their order,
    /// as <see cref="LagrangeBasis"/> numbers them. The region numbers may be empty.
    /// </summary>
    public static Mesh FromArrays(
        int dimension, double[] points, int[] cells, int[] regions, CoincidentNodes coincident, Run run,
        int order = 1, IReadOnlyDictionary<int, string>? regionNames = null, string source = "mesh",
        RegionChoice? omit = null, bool keepsOrigins = false)
    {
        Require(dimension is 2 or 3, Invariant($"points must have 2 or 3 coordinates, not {dimension}"));
        Require(order is >= 1 and <= LagrangeBasis.MaxOrder, Invariant($"cells must have order 1 to 4, not {order}"));
        int each = new LagrangeBasis(dimension, order).Count;
        int count = cells.Length / each, nodes = points.Length / dimension;
        Require(points.Length % dimension == 0, $"each point needs {dimension} coordinates");
        Require(cells.Length % each == 0, $"each cell needs {each} nodes");
        Require(regions.Length == 0 || regions.Length == count, $"there are {count} cells but {regions.Length} "
            + "region numbers");
        if (Array.FindIndex(cells, node => node < 0 || node >= nodes) is >= 0 and int entry)
        {
            throw new InputException(Invariant(
                $"{source}, element {entry / each}: there is no node {cells[entry]}; the {nodes} nodes count from 0."));
        }

        int[]? basisNodes = order > 1 ? [.. Enumerable.Range(0, each)] : null;
        var shape = CellShape.Simplex(dimension, each) with { Order = order, BasisNodes = basisNodes };
        var block = new CellBlock(
            shape, cells, regions.Length > 0 ? regions : [.. Enumerable.Repeat(RawMesh.DefaultRegion, count)],
            [.. Enumerable.Range(0, count).Select(cell => (long)cell)]);
        RawMesh raw =
            new(source, dimension, points, [block]) { RegionNames = regionNames ?? new Dictionary<int, string>() };
        return Build(keepsOrigins ? CellOrigins.Keep(raw) : raw, coincident, run, omit);

        void Require(bool holds, string otherwise)
        {
            if (!holds)
            {
                throw new InputException($"{source}: {otherwise}.");
            }
        }
    }

    /// <summary>
    /// Keeps the cells of the highest dimension and their nodes, numbers them for locality, and checks them.
    /// </summary>
    public static Mesh Build(RawMesh raw, CoincidentNodes coincident, Run run, RegionChoice? omit = null)
    {
        raw = omit is null ? raw : OmittedRegions.Remove(raw, omit, run);
        var cells = SelectCells(raw, run);
        raw = Coordinates.Settle(raw, cells, run);
        var traced = Connect(raw, cells, run);
        if (coincident != CoincidentNodes.Keep && CoincidenceCheck.Merge(traced, coincident, run) is { } merged)
        {
            traced = Connect(raw, merged, run);
        }

        OverlapCheck.Run(traced, coincident, run.Workers);
        return TangleCheck.Find(traced.Mesh, run.Workers) is not [var cell, ..] ? traced.Mesh : throw traced.CellError(
            [cell],
            "this curved cell is tangled: its Jacobian changes sign. Remesh more finely there, or untangle it "
            + "(in Gmsh: -optimize_ho).");
    }

    /// <summary>The cells that a mesh would keep, and the places of the tangled ones among them.</summary>
    public static (CellBlock Cells, int[] Tangled) TangledCells(RawMesh raw, Run run, RegionChoice? omit)
    {
        raw = omit is null ? raw : OmittedRegions.Remove(raw, omit, run);
        var cells = SelectCells(raw, run);
        var traced = new TracedMesh(Coordinates.Settle(raw, cells, run), cells, run.Workers);
        return (cells, Array.ConvertAll(TangleCheck.Find(traced.Mesh, run.Workers), traced.Origin));
    }

    private static CellBlock SelectCells(RawMesh raw, Run run)
    {
        int dimension = CellBlock.TopDimension(raw.Blocks);
        if (dimension < 2)
        {
            throw new InputException($"{raw.Source}: there are no triangles or tetrahedra. Mesh the surface or volume; "
                + "in Gmsh, also put it in a physical group if there are any, since only those are saved.");
        }

        var blocks = raw.Blocks.Where(block => block.Shape.Dimension == dimension && block.Count > 0).ToList();
        if (blocks.Find(block => !block.Shape.IsSimplex) is { } other)
        {
            throw new InputException(Invariant($"{raw.Source}, element {other.Labels[0]}: it is a {other.Shape.Name}; ")
                + $"remesh with {(dimension == 2 ? "triangles" : "tetrahedra")} only (in Gmsh, without Recombine).");
        }

        var shape = blocks[0].Shape;
        if (blocks.Exists(block => block.Shape != shape)
            || (shape.BasisNodes is null && shape.NodeCount > dimension + 1))
        {
            run.Warn($"{raw.Source}: the cells are taken as straight. To keep them curved, give them all one order "
                + "from 2 to 10, with all its nodes.");
            shape = CellShape.Simplex(dimension, dimension + 1);
        }

        return CellBlock.Join(shape, blocks);
    }

    // Cells that are listed twice show as bad faces, so a sound mesh never pays for the search.
    private static TracedMesh Connect(RawMesh raw, CellBlock cells, Run run)
    {
        var traced = new TracedMesh(raw, cells, run.Workers);
        FlatnessCheck.Run(traced, run.Workers);
        if (FaceCheck.Passes(traced.Mesh, run.Workers))
        {
            return traced;
        }

        var distinct = RepeatedCells.Remove(raw, cells, run);
        return distinct.Count < cells.Count
            ? Connect(raw, distinct, run)
            : throw FaceCheck.Explain(traced, run.Workers);
    }
}
