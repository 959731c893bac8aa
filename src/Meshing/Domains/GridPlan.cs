namespace MklTE.Meshing;

/// <summary>Gives the coordinates of a grid vertex, or its parameters if the grid has a chart.</summary>
internal delegate void GridPlacement(ReadOnlySpan<int> index, Span<double> values);

/// <summary>A grid of boxes, each split into simplices as a <see cref="GridBox"/>.</summary>
internal sealed class GridPlan(GridAxis[] axes, GridPlacement place, Chart? chart = null) : MeshPlan(axes.Length)
{
    private const int SitesPerChunk = 16384;

    private int CellsPerBox => Dimension == 2 ? 2 : 12;

    public override MeshCounts Counts(int order = 1)
    {
        long nodes = 1, interior = 1, boxes = 1, holeNodes = 1, holeInterior = 1, holeBoxes = 1;
        foreach (var axis in axes)
        {
            long ends = axis.IsClosed ? 0 : 1, hole = axis.Hole.End - axis.Hole.Start;
            int openEnds = (axis.InHole(0) ? 1 : 0) + (axis.InHole(axis.Steps - 1) ? 1 : 0);
            nodes *= ((long)axis.Steps * order) + ends;
            interior *= ((long)axis.Steps * order) - ends;
            boxes *= axis.Steps;
            holeNodes *= hole == 0 ? 0 : (hole * order) - 1 + openEnds;
            holeInterior *= hole == 0 ? 0 : (hole * order) + 1 - openEnds;
            holeBoxes *= hole;
        }

        // The centres form a second lattice, as fine as the first.
        long centred = Dimension == 3 ? (boxes - holeBoxes) * order * order * order : 0;
        return new(nodes - holeNodes + centred, interior - holeInterior + centred, (boxes - holeBoxes) * CellsPerBox);
    }

    protected override Mesh Build(int vertexCount, int[] regions, Workers workers)
    {
        var grid = new GridNumbering(axes, workers);
        int width = chart?.ParameterCount ?? Dimension, entriesPerBox = CellsPerBox * (Dimension + 1);
        var values = new double[vertexCount * width];
        var cells = GC.AllocateUninitializedArray<int>(regions.Length * (Dimension + 1));
        ForSites(grid, workers, (site, index) =>
        {
            if (grid.Vertex[site] >= 0)
            {
                place(index, values.AsSpan(grid.Vertex[site] * width, width));
            }
        });
        ForSites(grid, workers, (site, index) =>
        {
            if (grid.Box[site] >= 0)
            {
                var box = new GridBox(grid, site, index);
                box.Split(cells.AsSpan(grid.Box[site] * entriesPerBox, entriesPerBox));
                box.PlaceCentre(values, width);
            }
        });
        var mesh = chart?.MeshOf(values, cells, regions, workers) ?? new(Dimension, values, cells, regions);
        return Renumbering.ForLocality(mesh, workers);
    }

    private static void ForSites(GridNumbering grid, Workers workers, Action<int, ReadOnlySpan<int>> visit) =>
        workers.For(grid.Vertex.Length, SitesPerChunk, (start, end) =>
        {
            Span<int> index = stackalloc int[grid.Axes.Length];
            for (int site = start; site < end; site++)
            {
                grid.Locate(site, index);
                visit(site, index);
            }
        });
}
