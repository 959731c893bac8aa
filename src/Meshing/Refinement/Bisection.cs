namespace MklTE.Meshing;

/// <summary>
/// Refines a mesh locally. A cell is only ever cut through its longest edge, together with all others around that edge,
/// so the mesh stays conforming and its angles stay about as good as they were.
/// </summary>
internal sealed class Bisection
{
    private readonly Mesh coarse;
    private readonly List<Point3> points;
    private readonly List<List<Piece>> piecesAt;
    private readonly List<Piece> pieces = [];

    private Bisection(Mesh mesh, int[] cuts)
    {
        coarse = mesh;
        points = [.. Enumerable.Range(0, mesh.VertexCount).Select(vertex => Point3.At(mesh, vertex))];
        piecesAt = points.ConvertAll(_ => new List<Piece>());
        Point3[] reference = [default, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            Add(new(cell, mesh.Cell(cell).ToArray(), reference[..mesh.VerticesPerCell], cuts[cell]));
        }
    }

    /// <summary>
    /// Children keep their parent's region and its curved shape. The result is numbered for locality.
    /// </summary>
    /// <param name="mesh">The coarse mesh.</param>
    /// <param name="cuts">For each cell, how often it is to be bisected at least.</param>
    /// <param name="graded">Vertices toward which the cells shrink, and the longest edge that may be left
    /// there.</param>
    /// <param name="run">For cancellation and threads.</param>
    public static Mesh Refine(Mesh mesh, int[] cuts, IEnumerable<(int Vertex, double Edge)> graded, Run run)
    {
        var bisection = new Bisection(mesh, cuts);
        for (int place = 0; place < bisection.pieces.Count; place++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            while (bisection.pieces[place].CutsOwed > 0)
            {
                bisection.Cut(bisection.pieces[place]);
            }
        }

        foreach (var (vertex, edge) in graded)
        {
            while (bisection.piecesAt[vertex].Find(piece => bisection.Longest(piece).Length > edge) is { } large)
            {
                bisection.Cut(large);
            }
        }

        return Renumbering.ForLocality(bisection.ToMesh(), run.Workers);
    }

    private void Add(Piece piece)
    {
        pieces.Add(piece);
        Array.ForEach(piece.Vertices, vertex => piecesAt[vertex].Add(piece));
    }

    // Equal lengths are told apart by their vertices, so that all cells agree on which of two edges is the longer.
    private (double Length, int Low, int High) Longest(Piece piece)
    {
        (double, int, int) longest = default;
        foreach (int low in piece.Vertices)
        {
            foreach (int high in piece.Vertices)
            {
                var edge = (low < high ? (points[high] - points[low]).Length : 0, low, high);
                longest = edge.CompareTo(longest) > 0 ? edge : longest;
            }
        }

        return longest;
    }

    // A neighbour with a longer edge is cut first, and before it its own such neighbours.
    private void Cut(Piece piece)
    {
        var waiting = new Stack<(double Length, int Low, int High)>([Longest(piece)]);
        while (waiting.TryPeek(out var edge))
        {
            var around = piecesAt[edge.Low].FindAll(other => other.Vertices.Contains(edge.High));
            var longest = around.Max(Longest);
            if (longest == edge)
            {
                Split(around, edge.Low, edge.High);
                waiting.Pop();
            }
            else
            {
                waiting.Push(longest);
            }
        }
    }

    // Each piece keeps the half at the low end, and a new one gets the other.
    private void Split(List<Piece> around, int low, int high)
    {
        int middle = points.Count;
        points.Add(Midpoint(around[0], low, high));
        piecesAt.Add([]);
        foreach (var piece in around)
        {
            var inParent = piece.Between(low, high);
            piece.CutsOwed--;
            var twin = new Piece(piece.Parent, [.. piece.Vertices], [.. piece.InParent], piece.CutsOwed);
            twin.Replace(low, middle, inParent);
            Add(twin);
            piece.Replace(high, middle, inParent);
            piecesAt[high].Remove(piece);
            piecesAt[middle].Add(piece);
        }
    }

    private Point3 Midpoint(Piece piece, int low, int high)
    {
        if (coarse.Curved is not { } curved || !curved.IsCurved(piece.Parent))
        {
            return 0.5 * (points[low] + points[high]);
        }

        int dimension = coarse.Dimension;
        var (x, y, z) = piece.Between(low, high);
        ReadOnlySpan<double> reference = [x, y, z];
        Span<double> point = stackalloc double[dimension];
        curved.Map(piece.Parent, reference[..dimension], point, stackalloc double[dimension * dimension]);
        return Point3.Of(point);
    }

    private Mesh ToMesh()
    {
        int dimension = coarse.Dimension;
        int[] parents = [.. pieces.Select(piece => piece.Parent)];
        double[] coordinates = [.. points.SelectMany(point => new[] { point.X, point.Y, point.Z }[..dimension])];
        int[] regions = Array.ConvertAll(parents, parent => coarse.Regions[parent]);
        return new(dimension, coordinates, [.. pieces.SelectMany(piece => piece.Vertices)], regions)
        {
            RegionNames = coarse.RegionNames,
            Curved = coarse.Curved is { } curved
                ? new BisectedGeometry(curved, dimension, parents, [.. pieces.SelectMany(piece => piece.InParent)])
                : null,
        };
    }

    /// <summary>A part of a coarse cell, with its corners also in the reference coordinates of that cell.</summary>
    private sealed class Piece(int parent, int[] vertices, Point3[] inParent, int cutsOwed)
    {
        public int Parent => parent;

        public int[] Vertices => vertices;

        public Point3[] InParent => inParent;

        public int CutsOwed { get; set; } = cutsOwed;

        public Point3 Between(int one, int other) =>
            0.5 * (inParent[Array.IndexOf(vertices, one)] + inParent[Array.IndexOf(vertices, other)]);

        public void Replace(int old, int vertex, Point3 place)
        {
            int corner = Array.IndexOf(vertices, old);
            (vertices[corner], inParent[corner]) = (vertex, place);
        }
    }
}
