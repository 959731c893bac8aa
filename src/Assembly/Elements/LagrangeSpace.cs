using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>Continuous piecewise polynomials on a mesh: the nodes, where they lie, and which cells hold them.</summary>
internal sealed class LagrangeSpace
{
    private readonly Incidence? nodeCells;

    public LagrangeSpace(Mesh mesh, int order, Workers workers)
    {
        (Mesh, Basis, Topology) = (mesh, new(mesh.Dimension, order), mesh.Topology(workers));
        if (order == 1)
        {
            (CellNodes, Points) = (mesh.Cells, mesh.Points);
            (IsBoundary, BodyOfNode) = (Topology.IsBoundaryVertex, Topology.BodyOfVertex);
        }
        else
        {
            (CellNodes, int count) = NodeNumbering.Number(mesh, Basis, workers);
            nodeCells = new(CellNodes, Basis.Count, count, workers);
            (Points, IsBoundary, BodyOfNode) = (
                new double[checked(count * mesh.Dimension)], new bool[count], new int[count]);
            workers.For(count, 4096, PlaceNodes);
            workers.For(Topology.BoundaryFaces.Length, MarkBoundary);
        }

        (InteriorNodes, InteriorIndex) = NodeSubset.Without(IsBoundary, workers);
        BoundaryNodes = workers.Where(NodeCount, node => IsBoundary[node]);
    }

    public Mesh Mesh { get; }

    public MeshTopology Topology { get; }

    public LagrangeBasis Basis { get; }

    /// <summary>[cells, nodes per cell]</summary>
    public int[] CellNodes { get; }

    /// <summary>[nodes, dimension]</summary>
    public double[] Points { get; }

    public Incidence NodeCells => nodeCells ?? Topology.VertexCells;

    public bool[] IsBoundary { get; }

    public int[] BodyOfNode { get; }

    public int[] InteriorNodes { get; }

    public int[] BoundaryNodes { get; }

    /// <summary>A node's place in <see cref="InteriorNodes"/>, or −1.</summary>
    public int[] InteriorIndex { get; }

    public int NodeCount => IsBoundary.Length;

    public ReadOnlySpan<int> NodesOf(int cell) => CellNodes.AsSpan(cell * Basis.Count, Basis.Count);

    public Point3 Point(int node) => Point3.Of(Points.AsSpan(node * Mesh.Dimension, Mesh.Dimension));

    /// <summary>
    /// Gives the reference coordinates of a node in the first cell that holds it, and returns that cell.
    /// </summary>
    public int Locate(int node, Span<double> reference)
    {
        int cell = NodeCells.CellsOf(node)[0];
        Basis.ReferencePoint(NodesOf(cell).IndexOf(node)).CopyTo(reference);
        return cell;
    }

    private void PlaceNodes(int start, int end)
    {
        Span<double> reference = stackalloc double[Mesh.Dimension];
        for (int node = start; node < end; node++)
        {
            int cell = Locate(node, reference);
            int corner = NodesOf(cell)[..Mesh.VerticesPerCell].IndexOf(node);
            var point =
                corner >= 0 ? Point3.At(Mesh, Mesh.Cell(cell)[corner]) : CellFrame.At(Mesh, cell, reference).Point;
            BodyOfNode[node] = Topology.BodyOfVertex[Mesh.Cell(cell)[0]];
            for (int axis = 0; axis < Mesh.Dimension; axis++)
            {
                Points[(node * Mesh.Dimension) + axis] = point[axis];
            }
        }
    }

    private void MarkBoundary(int start, int end)
    {
        foreach (var (cell, opposite) in Topology.BoundaryFaces.AsSpan(start..end))
        {
            for (int local = 0; local < Basis.Count; local++)
            {
                if (Basis.Lattice(local)[opposite] == 0)
                {
                    IsBoundary[NodesOf(cell)[local]] = true;
                }
            }
        }
    }
}
