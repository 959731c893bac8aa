namespace MklTE.Meshing;

/// <summary>A part of a coarse cell, with its corners also in the reference coordinates of that cell.</summary>
internal sealed class Piece(int parent, int[] vertices, Point3[] inParent)
{
    public int Parent => parent;

    public int[] Vertices => vertices;

    public Point3[] InParent => inParent;

    /// <summary>How many splits it is from its parent.</summary>
    public int Splits { get; set; }

    /// <summary>Turns a reference point of the piece into one of its parent, and returns that.</summary>
    public int ToParent(Span<double> reference)
    {
        var place = BisectedGeometry.Within(inParent, reference);
        ((ReadOnlySpan<double>)[place.X, place.Y, place.Z])[..reference.Length].CopyTo(reference);
        return parent;
    }

    /// <summary>In the parent, the point at a share of the way from one of its vertices to another.</summary>
    public Point3 Between(int start, int end, double share) =>
        ((1 - share) * inParent[Array.IndexOf(vertices, start)]) + (share * inParent[Array.IndexOf(vertices, end)]);
}

/// <summary>
/// A mesh whose edges are split one by one, each with all the cells around it, so that it stays conforming. Pieces keep
/// their parent's region and its curved shape.
/// </summary>
internal sealed class EdgeSplits
{
    private readonly Mesh coarse;
    private readonly List<Point3> points;
    private readonly List<List<Piece>> piecesAt;
    private readonly List<Piece> pieces = [];

    public EdgeSplits(Mesh mesh)
    {
        coarse = mesh;
        points = [.. Enumerable.Range(0, mesh.VertexCount).Select(vertex => Point3.At(mesh, vertex))];
        piecesAt = points.ConvertAll(_ => new List<Piece>());
        Point3[] reference = [default, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            Add(new(cell, mesh.Cell(cell).ToArray(), reference[..mesh.VerticesPerCell]));
        }
    }

    public IReadOnlyList<Piece> Pieces => pieces;

    public double Length(int a, int b) => (points[a] - points[b]).Length;

    public IReadOnlyList<Piece> Around(int vertex) => piecesAt[vertex];

    public List<Piece> Around(int a, int b) => piecesAt[a].FindAll(piece => piece.Vertices.Contains(b));

    public int[] Neighbours(int vertex) => [.. piecesAt[vertex].SelectMany(piece => piece.Vertices).Except([vertex])];

    /// <summary>A vertex on an edge of a piece, which no piece has yet.</summary>
    public int AddVertex(Piece piece, int start, int end, double share)
    {
        points.Add(PointOn(piece, start, end, share));
        piecesAt.Add([]);
        return points.Count - 1;
    }

    /// <summary>Puts other pieces in the place of each. They must fit together.</summary>
    public void ReplaceEach(Func<Piece, IEnumerable<Piece>> parts)
    {
        var replaced = pieces.SelectMany(parts).ToList();
        pieces.Clear();
        piecesAt.ForEach(around => around.Clear());
        replaced.ForEach(Add);
    }

    /// <summary>Splits an edge at a share of the way from its start, and returns the new vertex.</summary>
    public int Split(int start, int end, double share)
    {
        var around = Around(start, end);
        int added = AddVertex(around[0], start, end, share);

        // Each piece keeps the part at the start, and a new one gets the other.
        foreach (var piece in around)
        {
            var (from, to) = (Array.IndexOf(piece.Vertices, start), Array.IndexOf(piece.Vertices, end));
            var twin = new Piece(piece.Parent, [.. piece.Vertices], [.. piece.InParent]) { Splits = ++piece.Splits };
            twin.InParent[from] = piece.InParent[to] = piece.Between(start, end, share);
            twin.Vertices[from] = piece.Vertices[to] = added;
            Add(twin);
            piecesAt[end].Remove(piece);
            piecesAt[added].Add(piece);
        }

        return added;
    }

    /// <summary>The mesh, numbered for locality, and the piece that each of its cells is.</summary>
    public (Mesh Mesh, Piece[] Cells) Finish(Workers workers)
    {
        int dimension = coarse.Dimension;
        int[] parents = [.. pieces.Select(piece => piece.Parent)];
        double[] coordinates = [.. points.SelectMany(point => new[] { point.X, point.Y, point.Z }[..dimension])];
        int[] regions = Array.ConvertAll(parents, parent => coarse.Regions[parent]);
        var mesh = new Mesh(dimension, coordinates, [.. pieces.SelectMany(piece => piece.Vertices)], regions)
        {
            RegionNames = coarse.RegionNames,
            Origins = coarse.Origins?.OfChildren(parents),
            Curved = coarse.Curved is { } curved
                ? new BisectedGeometry(curved, dimension, parents, [.. pieces.SelectMany(piece => piece.InParent)])
                : null,
        };
        var local = Renumbering.ForLocality(mesh, workers, out int[] order);
        return (local, Array.ConvertAll(order, place => pieces[place]));
    }

    private void Add(Piece piece)
    {
        pieces.Add(piece);
        Array.ForEach(piece.Vertices, vertex => piecesAt[vertex].Add(piece));
    }

    private Point3 PointOn(Piece piece, int start, int end, double share)
    {
        if (coarse.Curved is not { } curved || !curved.IsCurved(piece.Parent))
        {
            return ((1 - share) * points[start]) + (share * points[end]);
        }

        int dimension = coarse.Dimension;
        var (x, y, z) = piece.Between(start, end, share);
        ReadOnlySpan<double> reference = [x, y, z];
        Span<double> point = stackalloc double[dimension];
        curved.Map(piece.Parent, reference[..dimension], point, stackalloc double[dimension * dimension]);
        return Point3.Of(point);
    }
}
