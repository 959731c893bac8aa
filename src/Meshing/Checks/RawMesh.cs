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

    /// <summary>
    /// The numbers by which the source knows its nodes. Without them, nodes count up from the first label.
    /// </summary>
    public long[]? NodeLabels { get; init; }

    public int FirstNodeLabel { get; init; }

    public IReadOnlyDictionary<int, string> RegionNames { get; init; } = new Dictionary<int, string>();

    /// <summary>The cells before any was dropped, if the mesh is to know its <see cref="CellOrigins"/>.</summary>
    public CellBlock? GivenCells { get; init; }

    public int NodeCount => Points.Length / Coordinates;

    /// <summary>Pieces with three coordinates as one mesh, in which they share no node.</summary>
    public static RawMesh Join(string source, IReadOnlyList<RawMesh> pieces)
    {
        if (pieces.Where(piece => piece.NodeCount > 0).ToList() is [var only])
        {
            return only;
        }

        var (points, labels, blocks) = (new List<double>(), new List<long>(), new List<CellBlock>());
        foreach (var piece in pieces)
        {
            int first = labels.Count;
            blocks.AddRange(piece.Blocks.Select(block =>
                block with { Nodes = Array.ConvertAll(block.Nodes, node => first + node) }));
            points.AddRange(piece.Points);
            labels.AddRange(Enumerable.Range(0, piece.NodeCount).Select(piece.NodeLabel));
        }

        return new(source, 3, [.. points], blocks) { NodeLabels = [.. labels] };
    }

    /// <summary>For each node, whether it is in one of the lists.</summary>
    public bool[] Marks(IEnumerable<int[]> nodeLists, Workers workers)
    {
        var isListed = new bool[NodeCount];
        foreach (int[] nodes in nodeLists)
        {
            workers.For(nodes.Length, (start, end) =>
            {
                // Writing only what changes keeps the cores from fighting over cache lines.
                foreach (int node in nodes.AsSpan(start..end))
                {
                    if (!isListed[node])
                    {
                        isListed[node] = true;
                    }
                }
            });
        }

        return isListed;
    }

    public long NodeLabel(int node) => NodeLabels?[node] ?? (node + FirstNodeLabel);
}
