namespace MklTE.Meshing;

/// <summary>
/// Refines a mesh locally. A cell is only ever cut through its longest edge, so the angles stay about as good as they
/// were.
/// </summary>
internal static class Bisection
{
    /// <param name="mesh">The coarse mesh.</param>
    /// <param name="cuts">For each cell, how often it is to be bisected at least.</param>
    /// <param name="graded">Vertices toward which the cells shrink, and the longest edge that may be left
    /// there.</param>
    /// <param name="run">For cancellation and threads.</param>
    public static (Mesh Mesh, Piece[] Cells) Refine(
        Mesh mesh, int[] cuts, IEnumerable<(int Vertex, double Edge)> graded, Run run)
    {
        var splits = new EdgeSplits(mesh);
        for (int place = 0; place < splits.Pieces.Count; place++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            for (var piece = splits.Pieces[place]; piece.Splits < cuts[piece.Parent];)
            {
                Cut(splits, piece);
            }
        }

        foreach (var (vertex, edge) in graded)
        {
            while (splits.Around(vertex).FirstOrDefault(piece => Longest(splits, piece).Length > edge) is { } large)
            {
                Cut(splits, large);
            }
        }

        return splits.Finish(run.Workers);
    }

    private static Edge Longest(EdgeSplits splits, Piece piece)
    {
        Edge longest = default;
        foreach (int low in piece.Vertices)
        {
            foreach (int high in piece.Vertices)
            {
                longest = low < high ? longest.OrLonger(new(splits.Length(low, high), low, high)) : longest;
            }
        }

        return longest;
    }

    // A neighbour with a longer edge is cut first, and before it its own such neighbours.
    private static void Cut(EdgeSplits splits, Piece piece)
    {
        var waiting = new Stack<Edge>([Longest(splits, piece)]);
        while (waiting.TryPeek(out var edge))
        {
            var longest = edge;
            splits.Around(edge.Low, edge.High).ForEach(other => longest = longest.OrLonger(Longest(splits, other)));
            if (longest == edge)
            {
                splits.Split(edge.Low, edge.High, share: 0.5);
                waiting.Pop();
            }
            else
            {
                waiting.Push(longest);
            }
        }
    }

    private readonly record struct Edge(double Length, int Low, int High)
    {
        // Equal lengths are told apart by their vertices, so that all cells agree on which of two edges is the longer.
        public Edge OrLonger(Edge other) =>
            other.Length > Length || (other.Length == Length && (other.Low, other.High).CompareTo((Low, High)) > 0)
                ? other
                : this;
    }
}
