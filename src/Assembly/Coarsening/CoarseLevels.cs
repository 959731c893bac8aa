using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>A scalar space below another.</summary>
/// <param name="Cloud">Its nodes.</param>
/// <param name="Prolongation">[nodes above, nodes here]. Boundary nodes have only boundary parents.</param>
/// <param name="Order">Of its polynomials.</param>
internal sealed record CoarseLevel(NodeCloud Cloud, CsrMatrix Prolongation, int Order);

/// <summary>
/// Ever smaller scalar spaces on any mesh: lower orders first, then ever sparser subsets of the vertices. They depend
/// on the geometry alone, unless they are to hold given functions or to respect the patches of given stiffnesses of the
/// cells. Each is built when it is first asked for, and kept.
/// </summary>
internal sealed class CoarseLevels(
    LagrangeSpace finest, CsrMatrix graph, NodalFunctions[][] toHold, float[]? stiffness, Workers workers)
{
    /// <summary>A level that keeps more than this share of the nodes is not worth its cost.</summary>
    private const double SlowestCoarsening = 0.8;

    private readonly List<CoarseLevel> built = [];
    private LagrangeSpace lowest = finest;
    private NodalFunctions[][] functions = toHold;
    private bool isComplete;

    public NodeCloud Finest { get; } = CloudOf(finest, graph, stiffness, workers);

    public IReadOnlyList<CoarseLevel> Built => built;

    /// <summary>The level at a depth from 1 on, or null if there are not so many.</summary>
    public CoarseLevel? At(int depth, Workers workers)
    {
        while (built.Count < depth && TryAdd(workers))
        {
        }

        return built.ElementAtOrDefault(depth - 1);
    }

    private static NodeCloud CloudOf(LagrangeSpace space, CsrMatrix graph, float[]? stiffness, Workers workers) =>
        new(space.Mesh.Dimension, space.Points, graph, space.IsBoundary, space.BodyOfNode)
        {
            Patches = stiffness is null || space.Basis.Order > 2 ? null : Patch.Of(space, stiffness, workers),
        };

    // For each vertex of the lower order, its node in the higher.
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

    // The polynomials of one space, evaluated at the nodes of another.
    private static CsrMatrix Evaluation(LagrangeSpace of, LagrangeSpace at, Workers workers) =>
        CsrBuilder.Matrix(at.NodeCount, of.NodeCount, workers, () =>
        {
            const double Vanishing = 1e-12;
            var reference = new double[of.Mesh.Dimension];
            var (values, parents) = (new double[of.Basis.Count], new int[of.Basis.Count]);
            return (int node, ref RowWriter writer) =>
            {
                of.NodesOf(at.Locate(node, reference)).CopyTo(parents);
                of.Basis.Evaluate(reference, values, []);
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
        var (cloud, prolongation) = lowest.Basis.Order > 2 ? ToQuadratic(workers) : ToFewerNodes(above, workers);
        var bodiesWithInterior = NodeSubset.Without(cloud.IsBoundary, workers).Nodes
            .Select(node => cloud.Body[node]).Distinct().Take(lowest.Topology.BodyCount);
        isComplete = cloud.Count > SlowestCoarsening * above.Count
            || bodiesWithInterior.Count() < lowest.Topology.BodyCount;
        if (!isComplete)
        {
            built.Add(new(cloud, prolongation, lowest.Basis.Order));
        }

        return !isComplete;
    }

    private (NodeCloud Coarse, CsrMatrix Prolongation) ToQuadratic(Workers workers)
    {
        var higher = lowest;
        var (cloud, embedding) = LowerOrderTo(2, workers);
        var sampling = functions.Length > 0 ? Evaluation(higher, lowest, workers) : null;
        CarryFunctions(field => field.Sampled(sampling!, embedding, cloud.Dimension));
        return (cloud, embedding);
    }

    private (NodeCloud Coarse, CsrMatrix Prolongation) ToFewerNodes(NodeCloud above, Workers workers)
    {
        var (cloud, prolongation, kept) =
            lowest.Basis.Order == 2 ? ToLinear(above, workers) : CloudCoarsening.Coarsen(above, workers, functions);
        CarryFunctions(field => field.Below(kept, prolongation, cloud.Dimension));
        return (cloud, prolongation);
    }

    // A soft layer one cell thick has modes that only the middles of its edges can hold.
    private (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) ToLinear(NodeCloud above, Workers workers)
    {
        var quadratic = lowest;
        var (cloud, embedding) = LowerOrderTo(1, workers);
        return functions.Length == 0
            ? (cloud, embedding, [])
            : CloudCoarsening.Holding((cloud, embedding, SameVertices(lowest, quadratic)), above, functions, workers);
    }

    private (NodeCloud Coarse, CsrMatrix Embedding) LowerOrderTo(int order, Workers workers)
    {
        (var higher, lowest) = (lowest, new(lowest.Mesh, order, workers));
        var cloud = CloudOf(lowest, NodeGraph.Of(lowest, workers), stiffness, workers);
        return (cloud, Evaluation(lowest, higher, workers));
    }

    private void CarryFunctions(Converter<NodalFunctions, NodalFunctions> below) =>
        functions = Array.ConvertAll(functions, fields => Array.ConvertAll(fields, below));
}
