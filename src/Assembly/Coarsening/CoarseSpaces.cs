using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// A hierarchy for the two-field pencil on any mesh: lower orders first, then ever sparser subsets of the vertices.
/// One scalar prolongation serves w and v, and boundary nodes have only boundary parents, so w = v holds there on
/// every level.
/// </summary>
internal static class CoarseSpaces
{
    /// <summary>
    /// Quadratic elements resolve waves better than linear ones with the same distance to their neighbours.
    /// </summary>
    private const double QuadraticGain = 2;

    /// <summary>A level that keeps more than this share of the nodes is not worth its cost.</summary>
    private const double SlowestCoarsening = 0.8;

    /// <summary>A boundary that turns inward by more than this, in radians, has a corner at which modes are singular.</summary>
    private const double SharpestHollow = 0.3;

    public static Coarsening Of(Discretization discrete, Workers workers)
    {
        var mesh = discrete.Space.Mesh;
        bool isSmooth = discrete.IsUniform && Facets.BoundaryBends(mesh, workers).All(bend => bend > -SharpestHollow);
        return new(discrete.Definite!, toHold => Below(discrete, toHold, workers), isSmooth);
    }

    /// <summary>The levels below the pencil's own, each built when it is asked for.</summary>
    public static IEnumerable<CoarseSpace> Below(
        Discretization discrete, IReadOnlyList<LackingFunctions> toHold, Workers workers)
    {
        var space = discrete.Space;
        var cloud = new NodeCloud(
            space.Mesh.Dimension, space.Points, discrete.Mass, space.IsBoundary, space.BodyOfNode, Slowness(discrete));
        NodalFunctions[][] functions = [.. toHold.Select(set => NodalFunctions.FieldsOf(set, space))];
        while (true)
        {
            CsrMatrix scalar;
            NodeCloud coarse;
            int[] kept;
            double gain = 1;
            if (space.Basis.Order > 1)
            {
                var lower = new LagrangeSpace(space.Mesh, space.Basis.Order > 2 ? 2 : 1, workers);
                scalar = Embedding(lower, space, workers);
                coarse = new(
                    cloud.Dimension, lower.Points, NodeGraph.Of(lower, workers), lower.IsBoundary, lower.BodyOfNode,
                    cloud.SlownessBelow(scalar));
                kept = functions.Length > 0 ? SameVertices(lower, space) : [];
                (space, gain) = (lower, lower.Basis.Order == 2 ? QuadraticGain : 1);
            }
            else
            {
                (coarse, scalar, kept) = CloudCoarsening.Coarsen(cloud, workers, functions);
            }

            int[] interior = NodeSubset.Without(coarse.IsBoundary).Nodes;
            int[] interiorBodies = Array.ConvertAll(interior, node => coarse.Body[node]);
            if (
                coarse.Count > SlowestCoarsening * cloud.Count
                || new HashSet<int>(interiorBodies).Count < space.Topology.BodyCount)
            {
                yield break;
            }

            yield return new(
                ForBothFields(scalar, cloud, coarse, workers),
                [.. coarse.Body, .. interiorBodies],
                TwoFieldPencil.Signs(coarse.IsBoundary),
                coarse.MeanPhase(workers) / gain);
            functions = Array.ConvertAll(
                functions, fields => Array.ConvertAll(fields, field => field.Below(kept, scalar, cloud.Dimension)));
            cloud = coarse;
        }
    }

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

    // n/A near a node is the ratio of M(i,i)/K(i,i) for its w and for its v.
    private static float[] Slowness(Discretization discrete)
    {
        var (space, k, m) = (discrete.Space, discrete.Pencil.K, discrete.Pencil.M);
        var slowness = new float[space.NodeCount];
        Array.Fill(slowness, 1);
        for (int interior = 0; interior < space.InteriorNodes.Length; interior++)
        {
            int w = space.InteriorNodes[interior], v = space.NodeCount + interior;
            int atW = k.RowStart[w] + k.ColumnsOf(w).IndexOf(w), atV = k.RowStart[v] + k.ColumnsOf(v).IndexOf(v);
            slowness[w] = (float)Math.Max(1, m.Values[atW] * k.Values[atV] / (k.Values[atW] * m.Values[atV]));
        }

        return slowness;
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

    private static CsrMatrix ForBothFields(CsrMatrix scalar, NodeCloud fine, NodeCloud coarse, Workers workers)
    {
        int[] fineInterior = NodeSubset.Without(fine.IsBoundary).Nodes;
        var (coarseInterior, interiorIndex) = NodeSubset.Without(coarse.IsBoundary);
        void WriteRow(int row, ref RowWriter writer)
        {
            bool isW = row < fine.Count;
            int node = isW ? row : fineInterior[row - fine.Count];
            var parents = scalar.ColumnsOf(node);
            var weights = scalar.ValuesOf(node);
            for (int j = 0; j < parents.Length; j++)
            {
                if (isW || coarse.IsBoundary[parents[j]])
                {
                    writer.Add(parents[j], weights[j]);
                }
            }

            for (int j = 0; !isW && j < parents.Length; j++)
            {
                if (!coarse.IsBoundary[parents[j]])
                {
                    writer.Add(coarse.Count + interiorIndex[parents[j]], weights[j]);
                }
            }
        }

        return CsrBuilder.Matrix(
            fine.Count + fineInterior.Length, coarse.Count + coarseInterior.Length, workers, () => WriteRow);
    }
}
