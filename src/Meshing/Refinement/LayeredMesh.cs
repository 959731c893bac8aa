namespace MklTE.Meshing;

/// <summary>Connected edges of a mesh, and the number of layers that it is to have along them.</summary>
internal sealed record Crease((int Low, int High)[] Edges, int Layers)
{
    public int[] Vertices { get; } = [.. Edges.SelectMany(edge => new[] { edge.Low, edge.High }).Distinct()];
}

/// <summary>
/// A mesh whose cells get ever thinner toward some creases, but no shorter along them. A mode that is singular at an
/// edge is smooth along it, so each layer gains a fixed factor for about as many cells as the one before.
/// </summary>
/// <param name="Coarse">The mesh without layers.</param>
/// <param name="Creases">In that mesh.</param>
/// <param name="Mesh">The mesh with them.</param>
/// <param name="Parents">For each cell, the coarse one that it is a part of.</param>
/// <param name="CreaseOf">For each cell, the crease that it touches, or −1.</param>
internal sealed record LayeredMesh(Mesh Coarse, IReadOnlyList<Crease> Creases, Mesh Mesh, int[] Parents, int[] CreaseOf)
{
    /// <summary>The width of each layer over that of the one around it.</summary>
    public const double Ratio = 0.25;

    public static LayeredMesh Of(Mesh coarse, IReadOnlyList<Crease> creases, Run run)
    {
        var creaseAt = new Dictionary<int, int>();
        foreach (var (number, crease) in creases.Index())
        {
            Array.ForEach(crease.Vertices, vertex => creaseAt[vertex] = number);
        }

        int Touched(int[] vertices) => vertices.Max(vertex => creaseAt.GetValueOrDefault(vertex, -1));
        if (creases.All(crease => crease.Layers == 0))
        {
            int[] cells = [.. Enumerable.Range(0, coarse.CellCount)];
            int[] touched = Array.ConvertAll(cells, cell => Touched([.. coarse.Cell(cell)]));
            return new(coarse, creases, coarse, cells, touched);
        }

        var splits = new EdgeSplits(coarse);
        var layersAt = creaseAt.ToDictionary(entry => entry.Key, entry => creases[entry.Value].Layers);
        PartCreases(splits, creases, layersAt);
        foreach (var (number, crease) in creases.Index())
        {
            GradeCorners(splits, crease, layersAt).ForEach(vertex => creaseAt[vertex] = number);
        }

        new LayerCutter(splits, layersAt).CutAll(run);
        var (mesh, pieces) = splits.Finish(run.Workers);
        int[] parents = Array.ConvertAll(pieces, piece => piece.Parent);
        return new(coarse, creases, mesh, parents, Array.ConvertAll(pieces, piece => Touched(piece.Vertices)));
    }

    // An edge that joins two creases, or cuts across a bend of one, needs a vertex from which to be graded both ways.
    private static void PartCreases(EdgeSplits splits, IReadOnlyList<Crease> creases, Dictionary<int, int> layersAt)
    {
        var across =
            from vertex in layersAt.Keys.Where(vertex => layersAt[vertex] > 0)
            from other in splits.Neighbours(vertex).Where(layersAt.ContainsKey)
            select (Low: Math.Min(vertex, other), High: Math.Max(vertex, other));
        foreach (var (low, high) in across.Except(creases.SelectMany(crease => crease.Edges)).ToList())
        {
            splits.Split(low, high, share: 0.5);
        }
    }

    // Where three or more edges meet, the mode is singular along them too, though less. The cells there shrink as a
    // whole first, and then need fewer layers. Returns the new vertices on the crease.
    private static List<int> GradeCorners(EdgeSplits splits, Crease crease, Dictionary<int, int> layersAt)
    {
        const int LayersPerStep = 3;
        List<int> added = [];
        var ends = crease.Edges.SelectMany(edge => new[] { edge.Low, edge.High }).CountBy(vertex => vertex);
        foreach (int corner in ends.Where(meeting => meeting.Value > 2).Select(meeting => meeting.Key))
        {
            for (int step = 0; step < crease.Layers / LayersPerStep; step++)
            {
                layersAt[corner]--;
                foreach (int other in splits.Neighbours(corner).OrderByDescending(end => splits.Length(corner, end)))
                {
                    int vertex = splits.Split(corner, other, Ratio);
                    if (layersAt.ContainsKey(other))
                    {
                        layersAt[vertex] = layersAt[corner];
                        added.Add(vertex);
                    }
                }
            }
        }

        return added;
    }
}
