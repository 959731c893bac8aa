namespace MklTE.Meshing;

/// <summary>
/// Slices the cells that touch a crease into layers. A point of a slice is named by a vertex on the crease, one off it,
/// and a depth, so each slice is a product of three simplices. The paths that climb through those three, each in the
/// order of its numbers, divide it into tetrahedra that fit those of its neighbours.
/// </summary>
/// <param name="splits">The mesh. No edge may join two vertices on creases unless it runs along one.</param>
/// <param name="layersAt">The vertices on the creases, and the number of layers at each.</param>
internal sealed class LayerCutter(EdgeSplits splits, Dictionary<int, int> layersAt)
{
    private readonly Dictionary<(int Near, int Far, int Depth), int> vertices = [];

    public void CutAll(Run run) => splits.ReplaceEach(piece =>
    {
        run.Cancellation.ThrowIfCancellationRequested();
        int[] near = [.. piece.Vertices.Where(vertex => layersAt.GetValueOrDefault(vertex) > 0).Order()];
        int[] far = [.. piece.Vertices.Except(near).Order()];
        return near is [] || far is [] ? [piece] : Slices(piece, near, far);
    });

    // From (0, 0, 0) to the given corner of a lattice, one step along one axis at a time.
    private static IEnumerable<int[][]> Paths(int[] end) => end.All(steps => steps == 0) ? [[end]] :
        from axis in Enumerable.Range(0, end.Length).Where(axis => end[axis] > 0)
        from path in Paths([.. end.Select((steps, other) => other == axis ? steps - 1 : steps)])
        select (int[][])[.. path, end];

    // Below its last layer a point is the vertex on the crease itself, which leaves some tetrahedra empty.
    private IEnumerable<Piece> Slices(Piece piece, int[] near, int[] far) =>
        from depth in Enumerable.Range(0, near.Max(vertex => layersAt[vertex]) + 1)
        from path in Paths([near.Length - 1, far.Length - 1, 1])
        let corners = Array.ConvertAll(path, at => Corner(piece, near[at[0]], far[at[1]], depth + at[2]))
        where corners.DistinctBy(corner => corner.Vertex).Count() == corners.Length
        select new Piece(piece.Parent, [.. corners.Select(at => at.Vertex)], [.. corners.Select(at => at.InParent)]);

    private (int Vertex, Point3 InParent) Corner(Piece piece, int near, int far, int depth)
    {
        double share = depth > layersAt[near] ? 0 : Math.Pow(LayeredMesh.Ratio, depth);
        int vertex = depth == 0 ? far : near;
        if (share is > 0 and < 1 && !vertices.TryGetValue((near, far, depth), out vertex))
        {
            vertex = vertices[(near, far, depth)] = splits.AddVertex(piece, near, far, share);
        }

        return (vertex, piece.Between(near, far, share));
    }
}
