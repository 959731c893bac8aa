using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Coarse spaces for the two-field pencil. One scalar level serves w and v, so w = v holds on its boundary. It
/// serves each component of a displacement too.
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

    /// <summary>A mesh generator leaves fewer slivers than this share, and those lie alone.</summary>
    private const double SomeCells = 0.03;

    public static Coarsening Of(
        Discretization discrete, Pencil pencil, DefiniteRows definite, Media media, WaveCensus waves, Workers workers)
    {
        int components = pencil.Fields[0].Components;
        bool isUniform = media.IsUniformOn(discrete.Mesh);
        float[]? stiffness = isUniform ? null : Patch.StiffnessOfCells(discrete.Mesh, media, workers);
        IEnumerable<CoarseSpace> Holding(IReadOnlyList<LackingFunctions> functions)
        {
            NodalFunctions[][] toHold = [.. functions.Select(set => Fields(set, discrete.Space, components))];
            var own = toHold.Length == 0 && stiffness is null
                ? null
                : new CoarseLevels(discrete.Space, discrete.Graph, toHold, stiffness, workers);
            float[] Finest() => media.IsElastic
                ? ShearSlowness.AtNodes(discrete.Space, media, workers)
                : Slowness(discrete.Space, pencil, media, workers);
            return Spaces(() => own ?? discrete.Levels, Finest, components, workers);
        }

        bool isSmooth = isUniform && !HasHollow(discrete.Mesh.Surfaces(workers), workers);
        return new(definite, Holding, isSmooth, waves.Cancellation, waves.StretchedShare > SomeCells)
        {
            Components = components,
            BoundaryWave = lambda => (waves.Boundary?.SquaredPhase(lambda) ?? 0) / waves.CellPhase,
        };
    }

    private static bool HasHollow(Surfaces surfaces, Workers workers) => workers.Where(surfaces.Hinges.Length, place =>
        surfaces.Hinges[place] is var hinge && !(hinge.Bend > -SharpestHollow)
        && surfaces.Faces[hinge.One].CellBeyond is null).Length > 0;

    // The levels are asked for each time and never held, so that the discretization can shed them.
    private static IEnumerable<CoarseSpace> Spaces(
        Func<CoarseLevels> levels, Func<float[]> finest, int components, Workers workers)
    {
        float[]? slowness = null;
        CoarseSpace? SpaceAt(int depth)
        {
            if (levels().At(depth, workers) is not var (cloud, scalar, order))
            {
                return null;
            }

            slowness = LargestBelow(slowness ?? finest(), scalar, workers);
            int[] interior = NodeSubset.Without(cloud.IsBoundary, workers).Nodes;
            return new(
                () => ForBothFields(levels(), depth, components, workers),
                Components.Repeat(TwoFieldPencil.Bodies(cloud.Body, interior, workers), components, workers),
                Components.Repeat(TwoFieldPencil.Signs(cloud.IsBoundary, workers), components, workers),
                cloud.MeanPhase(slowness, workers) / (order == 2 ? QuadraticGain : 1));
        }

        for (int depth = 1; SpaceAt(depth) is { } space; depth++)
        {
            yield return space;
        }
    }

    private static NodalFunctions[] Fields(LackingFunctions functions, LagrangeSpace space, int components)
    {
        int[] w = [.. Enumerable.Range(0, space.NodeCount)];
        int[] v =
            Array.ConvertAll(w, node => space.IsBoundary[node] ? node : space.NodeCount + space.InteriorIndex[node]);
        return [..
            from slots in new[] { w, v }
            from axis in Enumerable.Range(0, components)
            select NodalFunctions.Of(functions, Array.ConvertAll(slots, slot => (slot * components) + axis))];
    }

    // The largest (local wavenumber / k)² at each node. n/A there, over the background's, is the ratio of
    // M(i,i)/K(i,i) for its w and its v.
    private static float[] Slowness(LagrangeSpace space, Pencil pencil, Media media, Workers workers)
    {
        var (k, m) = (pencil.K, pencil.M);
        double Ratio(int row)
        {
            int diagonal = k.ColumnsOf(row).IndexOf(row);
            return m.ValuesOf(row)[diagonal] / k.ValuesOf(row)[diagonal];
        }

        double OfBackground(int node)
        {
            var (tensor, index) = media.BackgroundAtCentroid(space.Mesh, space.NodeCells.CellsOf(node)[0]);
            return index / tensor.Mean(space.Mesh.Dimension);
        }

        double Relative(int node) =>
            space.IsBoundary[node] ? 1 : Math.Max(1, Ratio(node) / Ratio(space.NodeCount + space.InteriorIndex[node]));
        return workers.Tabulate(
            space.NodeCount, node => (float)(Relative(node) * (media.Background is null ? 1 : OfBackground(node))));
    }

    // Each coarse node takes the largest value among the nodes that it has a share in.
    private static float[] LargestBelow(float[] values, CsrMatrix prolongation, Workers workers)
    {
        var inherited = new float[prolongation.ColumnCount];
        workers.For(values.Length, (start, end) =>
        {
            for (int node = start; node < end; node++)
            {
                foreach (int parent in prolongation.ColumnsOf(node))
                {
                    for (float seen; values[node] > (seen = Volatile.Read(ref inherited[parent]));)
                    {
                        Interlocked.CompareExchange(ref inherited[parent], values[node], seen);
                    }
                }
            }
        });
        return inherited;
    }

    private static CsrMatrix ForBothFields(CoarseLevels levels, int depth, int components, Workers workers)
    {
        var (coarse, scalar, _) = levels.At(depth, workers)!;
        var fine = depth == 1 ? levels.Finest : levels.Built[depth - 2].Cloud;
        int[] fineInterior = NodeSubset.Without(fine.IsBoundary, workers).Nodes;
        var (coarseInterior, interiorIndex) = NodeSubset.Without(coarse.IsBoundary, workers);
        void WriteRow(int row, ref RowWriter writer)
        {
            var (slot, axis) = Math.DivRem(row, components);
            bool isW = slot < fine.Count;
            int node = isW ? slot : fineInterior[slot - fine.Count];
            var parents = scalar.ColumnsOf(node);
            var weights = scalar.ValuesOf(node);
            for (int j = 0; j < parents.Length; j++)
            {
                if (isW || coarse.IsBoundary[parents[j]])
                {
                    writer.Add((parents[j] * components) + axis, weights[j]);
                }
            }

            for (int j = 0; !isW && j < parents.Length; j++)
            {
                if (!coarse.IsBoundary[parents[j]])
                {
                    writer.Add(((coarse.Count + interiorIndex[parents[j]]) * components) + axis, weights[j]);
                }
            }
        }

        return CsrBuilder.Matrix(
            components * (fine.Count + fineInterior.Length), components * (coarse.Count + coarseInterior.Length),
            workers, () => WriteRow);
    }
}
