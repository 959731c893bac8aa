using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Coarse spaces for the two-field pencil. One scalar level serves w and v, so w = v holds on its boundary.
/// </summary>
internal static class TwoFieldCoarsening
{
    /// <summary>
    /// Quadratic elements resolve waves better than linear ones with the same distance to their neighbours.
    /// </summary>
    private const double QuadraticGain = 2;

    /// <summary>
    /// A boundary that turns inward by more than this, in radians, has a corner where modes are singular.
    /// </summary>
    private const double SharpestHollow = 0.3;

    private const int NodesPerChunk = 16384;

    public static Coarsening Of(
        Discretization discrete, Pencil pencil, DefiniteRows definite, bool isUniform, WaveCensus waves,
        Workers workers)
    {
        IEnumerable<CoarseSpace> Holding(IReadOnlyList<LackingFunctions> functions)
        {
            NodalFunctions[][] toHold = [.. functions.Select(set => Fields(set, discrete.Space))];
            var levels = toHold.Length == 0 ? discrete.Levels : new(discrete.Space, discrete.Graph, toHold);
            return Spaces(levels, Slowness(discrete.Space, pencil, workers), workers);
        }

        bool isSmooth = isUniform && Facets.BoundaryBends(discrete.Mesh, workers).All(bend => bend > -SharpestHollow);
        return new(definite, Holding, isSmooth, waves.Cancellation);
    }

    private static IEnumerable<CoarseSpace> Spaces(CoarseLevels levels, float[] slowness, Workers workers)
    {
        var above = levels.Finest;
        foreach (var (cloud, scalar, order) in levels.All(workers))
        {
            slowness = LargestBelow(slowness, scalar);
            yield return new(
                ForBothFields(scalar, above, cloud, workers),
                TwoFieldPencil.Bodies(cloud.Body, cloud.IsBoundary),
                TwoFieldPencil.Signs(cloud.IsBoundary),
                cloud.MeanPhase(slowness, workers) / (order == 2 ? QuadraticGain : 1));
            above = cloud;
        }
    }

    private static NodalFunctions[] Fields(LackingFunctions functions, LagrangeSpace space)
    {
        int[] w = [.. Enumerable.Range(0, space.NodeCount)];
        int[] v =
            Array.ConvertAll(w, node => space.IsBoundary[node] ? node : space.NodeCount + space.InteriorIndex[node]);
        return [NodalFunctions.Of(functions, w), NodalFunctions.Of(functions, v)];
    }

    // The largest (local wavenumber / k)² at each node. n/A there is the ratio of M(i,i)/K(i,i) for its w and its v.
    private static float[] Slowness(LagrangeSpace space, Pencil pencil, Workers workers)
    {
        var (k, m, slowness) = (pencil.K, pencil.M, new float[space.NodeCount]);
        Array.Fill(slowness, 1);
        workers.For(space.InteriorNodes.Length, NodesPerChunk, (start, end) =>
        {
            for (int interior = start; interior < end; interior++)
            {
                int w = space.InteriorNodes[interior], v = space.NodeCount + interior;
                int atW = k.RowStart[w] + k.ColumnsOf(w).IndexOf(w), atV = k.RowStart[v] + k.ColumnsOf(v).IndexOf(v);
                slowness[w] = (float)Math.Max(1, m.Values[atW] * k.Values[atV] / (k.Values[atW] * m.Values[atV]));
            }
        });
        return slowness;
    }

    // Each coarse node takes the largest value among the nodes that it has a share in.
    private static float[] LargestBelow(float[] values, CsrMatrix prolongation)
    {
        var inherited = new float[prolongation.ColumnCount];
        for (int node = 0; node < values.Length; node++)
        {
            foreach (int parent in prolongation.ColumnsOf(node))
            {
                inherited[parent] = Math.Max(inherited[parent], values[node]);
            }
        }

        return inherited;
    }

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
