using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>A scalar space below another.</summary>
/// <param name="Cloud">Its nodes.</param>
/// <param name="Prolongation">[nodes above, nodes here]. Boundary nodes have only boundary parents.</param>
/// <param name="Order">Of its polynomials.</param>
internal sealed record CoarseLevel(NodeCloud Cloud, CsrMatrix Prolongation, int Order);

/// <summary>
/// Ever smaller scalar spaces on any mesh: lower orders first, then ever sparser subsets of the vertices. They depend
/// on the geometry alone, unless they are to hold given functions. Each is built when it is first asked for, and kept.
/// </summary>
internal sealed class CoarseLevels(LagrangeSpace finest, CsrMatrix graph, NodalFunctions[][] toHold)
{
    /// <summary>A level that keeps more than this share of the nodes is not worth its cost.</summary>
    private const double SlowestCoarsening = 0.8;

    private readonly List<CoarseLevel> built = [];
    private LagrangeSpace lowest = finest;
    private NodalFunctions[][] functions = toHold;
    private bool isComplete;

    public NodeCloud Finest { get; } = CloudOf(finest, graph);

    public IReadOnlyList<CoarseLevel> Built => built;

    /// <summary>The level at a depth from 1 on, or null if there are not so many.</summary>
    public CoarseLevel? At(int depth, Workers workers)
    {
        while (built.Count < depth && TryAdd(workers))
        {
        }

        return built.ElementAtOrDefault(depth - 1);
    }

    private static NodeCloud CloudOf(LagrangeSpace space, CsrMatrix graph) =>
        new(space.Mesh.Dimension, space.Points, graph, space.IsBoundary, space.BodyOfNode);

    // For each vertex of the lower order, its node in the higher. Values at the other nodes are never looked at.
    private static int[] SameVertices(LagrangeSpace lower, LagrangeSpace higher)
    {
        var same = new int[lower.NodeCount];
        for (int cell = 0; cell < lower.Mesh.CellCount; cell++)
        {
            for (int corner = 0; corner < lower.Mesh.VerticesPerCell; corner++)
            {
                same[lower.NodesOf(cell)[corner]] = higher.NodesOf(cell)[corner];
            }
        }

        return same;
    }

    // The polynomials of the lower order, evaluated at the nodes of the higher.
    private static CsrMatrix Embedding(LagrangeSpace lower, LagrangeSpace higher, Workers workers) =>
        CsrBuilder.Matrix(higher.NodeCount, lower.NodeCount, workers, () =>
        {
            const double Vanishing = 1e-12;
            var reference = new double[lower.Mesh.Dimension];
            var (values, parents) = (new double[lower.Basis.Count], new int[lower.Basis.Count]);
            return (int node, ref RowWriter writer) =>
            {
                lower.NodesOf(higher.Locate(node, reference)).CopyTo(parents);
                lower.Basis.Evaluate(reference, values, []);
                Array.Sort(parents, values);
                for (int j = 0; j < parents.Length; j++)
                {
                    if (Math.Abs(values[j]) > Vanishing)
                    {
                        writer.Add(parents[j], values[j]);
                    }
                }
            };
        });

    private bool TryAdd(Workers workers)
    {
        if (isComplete)
        {
            return false;
        }

        var above = built.Count > 0 ? built[^1].Cloud : Finest;
        var (cloud, prolongation, kept) =
            lowest.Basis.Order > 1 ? LowerOrder(workers) : CloudCoarsening.Coarsen(above, workers, functions);
        var bodiesWithInterior = NodeSubset.Without(cloud.IsBoundary, workers).Nodes
            .Select(node => cloud.Body[node]).Distinct().Take(lowest.Topology.BodyCount);
        isComplete = cloud.Count > SlowestCoarsening * above.Count
            || bodiesWithInterior.Count() < lowest.Topology.BodyCount;
        if (!isComplete)
        {
            built.Add(new(cloud, prolongation, lowest.Basis.Order));
            functions = Array.ConvertAll(
                functions,
                fields => Array.ConvertAll(fields, field => field.Below(kept, prolongation, cloud.Dimension)));
        }

        return !isComplete;
    }

    private (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) LowerOrder(Workers workers)
    {
        var (higher, lower) = (lowest, new LagrangeSpace(lowest.Mesh, lowest.Basis.Order > 2 ? 2 : 1, workers));
        var (cloud, embedding) = (CloudOf(lower, NodeGraph.Of(lower, workers)), Embedding(lower, higher, workers));
        lowest = lower;
        return (cloud, embedding, functions.Length > 0 ? SameVertices(lower, higher) : []);
    }
}
