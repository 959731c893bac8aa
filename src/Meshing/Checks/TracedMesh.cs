using System.Globalization;

namespace MklTE.Meshing.Checks;

/// <summary>A mesh, numbered for locality, that still knows what its source calls each cell and node.</summary>
internal sealed class TracedMesh
{
    private readonly int[] origins;
    private readonly Workers workers;

    public TracedMesh(RawMesh raw, CellBlock cells, Workers workers)
    {
        (Raw, Cells, this.workers) = (raw, cells, workers);

        // Each cell carries its place in the block through the renumbering, as its region.
        var (points, corners) = KeepCorners(raw, cells, workers);
        var local = Renumbering.ForLocality(
            new(raw.Coordinates, points, corners, workers.Tabulate(cells.Count, cell => cell)), workers);
        origins = local.Regions;
        int[] regions = workers.Tabulate(cells.Count, cell => cells.Regions[origins[cell]]);
        Mesh = new(raw.Coordinates, local.Points, local.Cells, regions)
        {
            RegionNames = raw.RegionNames.Where(name => regions.AsSpan().Contains(name.Key)).ToDictionary(),
            Origins = CellOrigins.Of(raw, cells, origins),
            Curved = LagrangeGeometry.Of(raw, cells, origins, workers),
        };
    }

    public RawMesh Raw { get; }

    public CellBlock Cells { get; }

    public Mesh Mesh { get; }

    /// <summary>The place in <see cref="Cells"/> of a cell of the mesh.</summary>
    public int Origin(int cell) => origins[cell];

    /// <summary>The raw node that became this vertex.</summary>
    public int Node(int vertex)
    {
        int cell = Mesh.Topology(workers).VertexCells.CellsOf(vertex)[0];
        return Cells.Cell(origins[cell])[Mesh.Cell(cell).IndexOf(vertex)];
    }

    /// <summary>
    /// An error that names cells and a place among them: "part.msh, elements 4 and 7 near (0, 1): …".
    /// </summary>
    public InputException CellError(int[] cells, string message, Point3? near = null)
    {
        string place = (near ?? Box.Of(Mesh, Mesh.Cell(cells[0])).Centre).Format(Mesh.Dimension);
        string elements = List("element", cells.Select(cell => Cells.Labels[origins[cell]]));
        return new($"{Raw.Source}, {elements} near {place}: {message}");
    }

    public InputException VertexError(int[] vertices, string message) =>
        new($"{Raw.Source}, {List("node", vertices.Select(vertex => Raw.NodeLabel(Node(vertex))))} "
            + $"at {Point3.At(Mesh, vertices[0]).Format(Mesh.Dimension)}: {message}");

    private static string List(string noun, IEnumerable<long> labels)
    {
        string[] texts = [.. labels.Order().Select(label => label.ToString(CultureInfo.InvariantCulture))];
        return texts.Length == 1 ? $"{noun} {texts[0]}" : $"{noun}s {string.Join(", ", texts[..^1])} and {texts[^1]}";
    }

    private static (double[] Points, int[] Corners) KeepCorners(RawMesh raw, CellBlock cells, Workers workers)
    {
        int dimension = raw.Coordinates;
        int[] corners = CellBlock.Join(CellShape.Simplex(dimension, dimension + 1), [cells]).Nodes;
        bool[] isCorner = raw.Marks([corners], workers);
        if (!isCorner.AsSpan().Contains(false))
        {
            return (raw.Points, corners);
        }

        var (nodes, vertexOf) = NodeSubset.With(isCorner, workers);
        double Coordinate(int entry) => raw.Points[(dimension * nodes[entry / dimension]) + (entry % dimension)];
        return (
            workers.Tabulate(dimension * nodes.Length, Coordinate),
            workers.Tabulate(corners.Length, entry => vertexOf[corners[entry]]));
    }
}
