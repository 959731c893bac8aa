using MklTE.Meshing;

namespace MklTE.Planning;

/// <summary>
/// The numbers of vertices, edges, faces and cells of a mesh that need not exist, and of its boundary. They are
/// doubles, which are exact for any mesh that can be built and do not overflow for one that cannot.
/// </summary>
internal sealed class MeshSize
{
    /// <summary>The boundary vertices of an evenly meshed ball, over its vertices to the power 2/3.</summary>
    private const double BallBoundaryVertices = 4.3;

    /// <summary>Up to this surface, a closer look would change the forecast by a few percent only.</summary>
    private const double NearlyRound = 1.1;

    private readonly double[] simplices;
    private readonly double[] boundarySimplices;

    private MeshSize(
        int dimension, double vertices, double boundaryVertices, double cells, double boundaryFaces, int bodies)
    {
        // Each inner face has two cells. In 3D, Euler's characteristic is half that of the boundary.
        double faces = (((dimension + 1) * cells) + boundaryFaces) / 2;
        double euler = (boundaryVertices - (boundaryFaces / 2)) / 2;
        simplices = dimension == 2
            ? [vertices, faces, cells]
            : [vertices, vertices + faces - cells - euler, faces, cells];
        boundarySimplices = dimension == 2
            ? [boundaryVertices, boundaryFaces]
            : [boundaryVertices, 1.5 * boundaryFaces, boundaryFaces];
        (Dimension, Bodies) = (dimension, bodies);
        Surface = dimension == 2 ? 1 : boundaryVertices / (BallBoundaryVertices * Math.Pow(vertices, 2.0 / 3));
    }

    public int Dimension { get; }

    public int Bodies { get; }

    /// <summary>In 3D, the size of the boundary relative to that of a ball as large. In 2D it is taken as 1.</summary>
    public double Surface { get; private set; }

    public double Cells => simplices[^1];

    public static MeshSize Of(Mesh mesh, Workers workers)
    {
        var topology = mesh.Topology(workers);
        int boundaryVertices = mesh.VertexCount - topology.InteriorVertexCount;
        var size = new MeshSize(mesh.Dimension, mesh.VertexCount, boundaryVertices, mesh.CellCount,
            topology.BoundaryFaces.Length, topology.BodyCount);

        // Mesh generators make the boundary finer than the interior, so its vertices alone overstate it.
        size.Surface = size.Surface > NearlyRound ? Math.Min(size.Surface, SurfaceByArea(mesh, workers)) : size.Surface;
        return size;
    }

    public static MeshSize Of(MeshPlan plan)
    {
        // Quadratic elements add a node on each edge.
        var (linear, quadratic) = (plan.Counts(1), plan.Counts(2));
        double boundaryVertices = linear.Nodes - linear.InteriorNodes;
        double boundaryEdges = quadratic.Nodes - quadratic.InteriorNodes - boundaryVertices;
        return new(plan.Dimension, linear.Nodes, boundaryVertices, linear.Cells,
            plan.Dimension == 2 ? boundaryEdges : boundaryEdges / 1.5, 1);
    }

    /// <summary>The vertices after R refinements are the nodes of order 2ᴿ.</summary>
    public MeshSize Refined(int times)
    {
        // Far beyond any machine, and still finite in every power that the forecasts take.
        const int MostTimes = 40;
        double cuts = Math.ScaleB(1, Math.Min(times, MostTimes));
        return new(
            Dimension, Nodes(cuts), BoundaryNodes(cuts), Cells * Math.Pow(cuts, Dimension),
            boundarySimplices[^1] * Math.Pow(cuts, Dimension - 1), Bodies)
        { Surface = Surface };
    }

    /// <summary>Roughly, a mesh of the same shape with another number of cells.</summary>
    public MeshSize WithCells(double cells)
    {
        double volume = cells / Cells, surface = Math.Pow(volume, 1 - (1.0 / Dimension));
        double boundary = surface * boundarySimplices[0];
        double vertices = (volume * (simplices[0] - (boundarySimplices[0] / 2))) + (boundary / 2);
        return new(Dimension, Math.Max(vertices, boundary), boundary, cells, surface * boundarySimplices[^1],
            Bodies)
        { Surface = Surface };
    }

    public double Nodes(double order) => Tuples(simplices, order, 1);

    public double BoundaryNodes(double order) => Tuples(boundarySimplices, order, 1);

    /// <summary>Ordered pairs of nodes that share a cell: the nonzeros of a scalar matrix.</summary>
    public double NodePairs(int order) => Tuples(simplices, order, 2);

    /// <summary>Of those, the pairs that share a boundary face.</summary>
    public double BoundaryNodePairs(int order) => Tuples(boundarySimplices, order, 2);

    public double NodesPerCell(int order) => Choose(order + Dimension, Dimension);

    private static double SurfaceByArea(Mesh mesh, Workers workers)
    {
        var faces = mesh.Topology(workers).BoundaryFaces;
        double area = workers.Tabulate(faces.Length, face => Facets.Area(mesh, faces[face])).Sum();
        return area / Math.Cbrt(36 * Math.PI * Math.Pow(MeshSummary.Of(mesh, workers).Measure, 2));
    }

    // Each tuple of nodes has one smallest simplex that holds it. A closed simplex of dimension i has C(p + i, i)
    // nodes, and inclusion and exclusion leave the tuples that lie in none of its faces.
    private static double Tuples(double[] counts, double order, int length)
    {
        double total = 0;
        for (int j = 0; j < counts.Length; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                total +=
                    counts[j] * Math.Pow(-1, j - i) * Choose(j + 1, i + 1) * Math.Pow(Choose(order + i, i), length);
            }
        }

        return total;
    }

    private static double Choose(double n, int k) => k == 0 ? 1 : Choose(n - 1, k - 1) * n / k;
}
