using System.Runtime.CompilerServices;

namespace MklTE.Meshing.Checks;

/// <summary>
/// Finds distinct vertices at one place. Unless cells overlap, they are on the boundary: that of a crack.
/// </summary>
internal static class CoincidenceCheck
{
    /// <summary>
    /// A gap below this share of the edges beside it is taken as none. Files with six digits or single precision
    /// leave errors of nearly this size in a fine mesh.
    /// </summary>
    public const double Gap = 1e-3;

    private const int VerticesPerChunk = 2048;

    /// <summary>
    /// The cells with such vertices made one, or null if there are none. Throws unless merging is asked for.
    /// </summary>
    public static CellBlock? Merge(TracedMesh traced, CoincidentNodes choice, Run run)
    {
        var twins = FindTwins(traced.Mesh, run.Workers);
        if (twins.Count == 0)
        {
            return null;
        }

        if (choice == CoincidentNodes.Refuse)
        {
            throw traced.VertexError(
                [twins[0].Vertex, twins[0].Twin],
                $"they coincide but are not joined, which makes a hidden crack ({twins.Count} such in all). Give "
                + "`coincident = merge` to join them, or `coincident = keep` if the crack is meant.");
        }

        int[] target = [.. Enumerable.Range(0, traced.Raw.NodeCount)];
        foreach (var (vertex, twin) in twins)
        {
            target[traced.Node(vertex)] = target[traced.Node(twin)];
        }

        return traced.Cells with { Nodes = Array.ConvertAll(traced.Cells.Nodes, node => target[node]) };
    }

    // Each vertex that has twins before it, with the first of them, in ascending order.
    private static List<(int Vertex, int Twin)> FindTwins(Mesh mesh, Workers workers)
    {
        var topology = mesh.Topology(workers);
        int[] vertices = NodeSubset.With(topology.IsBoundaryVertex, workers).Nodes;
        var points = Array.ConvertAll(vertices, vertex => Point3.At(mesh, vertex));
        double[] reach = new double[vertices.Length];
        var tree = new BoxTree(points);
        int[] twins = new int[vertices.Length];
        workers.For(vertices.Length, VerticesPerChunk, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                reach[i] = Gap * ShortestEdge(mesh, vertices[i], topology.VertexCells.CellsOf(vertices[i]));
            }
        });
        workers.For(vertices.Length, VerticesPerChunk, () => new List<int>(), (near, start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                tree.Find(Box.Around(points[i], reach[i]), near);
                int first = 0;
                while ((points[near[first]] - points[i]).MaxNorm > reach[near[first]])
                {
                    first++;
                }

                twins[i] = near[first];
            }
        });
        return [.. Enumerable.Range(0, twins.Length).Where(i => twins[i] != i)
            .Select(i => (vertices[i], vertices[twins[i]]))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ShortestEdge(Mesh mesh, int vertex, ReadOnlySpan<int> cells)
    {
        var point = Point3.At(mesh, vertex);
        double least = double.MaxValue;
        foreach (int cell in cells)
        {
            foreach (int other in mesh.Cell(cell))
            {
                var edge = Point3.At(mesh, other) - point;
                least = double.MinNative(least, other == vertex ? least : edge.Dot(edge));
            }
        }

        return Math.Sqrt(least);
    }
}
