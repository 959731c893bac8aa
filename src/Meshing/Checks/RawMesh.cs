namespace MklTE.Meshing.Checks;

/// <summary>Nodes and cells as a file or a caller gives them, before any cleaning or check.</summary>
/// <param name="Source">What messages call the mesh.</param>
/// <param name="Coordinates">2 or 3 for each node.</param>
/// <param name="Points">[nodes, coordinates]</param>
/// <param name="Blocks">Cells of any dimension. Their nodes are valid places in the points.</param>
internal sealed record RawMesh(string Source, int Coordinates, double[] Points, IReadOnlyList<CellBlock> Blocks)
{
    /// <summary>The region of cells for which the source names none.</summary>
    public const int DefaultRegion = 1;

    /// <summary>The numbers by which the source knows its nodes. Without them, nodes count up from the first label.</summary>
    public long[]? NodeLabels { get; init; }

    public int FirstNodeLabel { get; init; }

    public IReadOnlyDictionary<int, string> RegionNames { get; init; } = new Dictionary<int, string>();

    public int NodeCount => Points.Length / Coordinates;

    public long NodeLabel(int node) => NodeLabels?[node] ?? (node + FirstNodeLabel);
}
