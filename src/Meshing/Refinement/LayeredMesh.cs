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
        var creaseAt =
            creases.Index().SelectMany(crease => crease.Item.Vertices, (crease, vertex) => (vertex, crease.Index))
            .ToDictionary();
        int Touched(int[] vertices) => vertices.Max(vertex => creaseAt.GetValueOrDefault(vertex, -1));
        if (creases.All(crease => crease.Layers == 0))
        {
            int[] cells = [.. Enumerable.Range(0, coarse.CellCount)];
            return new(
                coarse, creases, coarse, cells, Array.ConvertAll(cells, cell => Touched([.. coarse.Cell(cell)])));
        }

        // An edge that joins two creases, or cuts across a bend of one, needs a vertex from which to be graded both
        // ways.
        var splits = new EdgeSplits(coarse);
        var along = creases.SelectMany(crease => crease.Edges).ToHashSet();
        var across = EdgesAt(splits, creases.Where(crease => crease.Layers > 0).SelectMany(crease => crease.Vertices))
            .Where(edge => creaseAt.ContainsKey(edge.To))
            .Select(edge => (Low: Math.Min(edge.From, edge.To), High: Math.Max(edge.From, edge.To)));
        across.Except(along).ToList().ForEach(edge => splits.Split(edge.Low, edge.High, share: 0.5));
        foreach (var (number, crease) in creases.Index())
        {
            AddLayers(splits, crease, run).ForEach(vertex => creaseAt[vertex] = number);
        }

        var (mesh, pieces) = splits.Finish(run.Workers);
        int[] parents = Array.ConvertAll(pieces, piece => piece.Parent);
        return new(coarse, creases, mesh, parents, Array.ConvertAll(pieces, piece => Touched(piece.Vertices)));
    }

    // Where three or more edges meet, the mode is singular along them too. Returns all vertices on the crease.
    private static List<int> AddLayers(EdgeSplits splits, Crease crease, Run run)
    {
        HashSet<int> members = [.. crease.Vertices];
        int[] corners = [.. crease.Edges.SelectMany(edge => new[] { edge.Low, edge.High }).CountBy(vertex => vertex)
            .Where(ends => ends.Value > 2).Select(ends => ends.Key)];
        for (int layer = 0; layer < crease.Layers; layer++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            foreach (var (from, to) in EdgesAt(splits, members).FindAll(edge => !members.Contains(edge.To)))
            {
                splits.Split(from, to, Ratio);
            }

            foreach (var (from, to) in EdgesAt(splits, corners).FindAll(edge => members.Contains(edge.To)))
            {
                // An edge between two corners is gone once the first has been graded.
                members.Add(splits.Around(from, to).Count > 0 ? splits.Split(from, to, Ratio) : from);
            }
        }

        return [.. members];
    }

    // The longest come first, which leaves the better diagonals.
    private static List<(int From, int To)> EdgesAt(EdgeSplits splits, IEnumerable<int> vertices) => [..
        from vertex in vertices
        from other in splits.Around(vertex).SelectMany(piece => piece.Vertices).Distinct()
        where other != vertex
        orderby splits.Length(vertex, other) descending
        select (vertex, other)];
}
