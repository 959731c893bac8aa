using System.Runtime.CompilerServices;
using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Keeps a maximal independent set of the nodes, and interpolates the others linearly between them. Unlike
/// aggregation this reproduces linear functions, so the coarse eigenvalues are second-order accurate.
/// </summary>
internal static class CloudCoarsening
{
    /// <summary>
    /// A node leans only on neighbours within three times its shortest edge: stretched cells coarsen across.
    /// </summary>
    private const double FarSquared = 9;

    /// <summary>
    /// The mean direction to a node's boundary neighbours is longer than these at a corner, and on an edge.
    /// </summary>
    private const double CornerBend = 0.52, EdgeBend = 0.3;

    /// <summary>The ranks of the corners on the boundary and on the rim of a patch, and that of inner nodes.</summary>
    private const byte OnBoundary = 0, OnRim = 3, Inside = 6;

    private const int LeastNodes = 1024;

    /// <param name="fine">The level to coarsen.</param>
    /// <param name="workers">Threads.</param>
    /// <param name="toHold">Sets of functions, each as its fields. Nodes that they need are kept too.</param>
    public static (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) Coarsen(
        NodeCloud fine, Workers workers, IReadOnlyList<NodalFunctions[]> toHold)
    {
        bool[] isKept = Select(fine, Ranks(fine, workers, out float[] reach), reach);
        var level = Interpolate(fine, isKept, workers);

        // New parents serve their neighbours too. That may spoil others, which are then kept with no further change.
        return KeepNeeded(level, isKept, toHold, workers)
            ? Holding(Interpolate(fine, isKept, workers), fine, toHold, workers)
            : level;
    }

    /// <summary>A level with those nodes of the finer one added that the functions need.</summary>
    public static (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) Holding(
        (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) level, NodeCloud fine,
        IReadOnlyList<NodalFunctions[]> toHold, Workers workers)
    {
        var isKept = new bool[fine.Count];
        Array.ForEach(level.Kept, node => isKept[node] = true);
        return KeepNeeded(level, isKept, toHold, workers)
            ? Widen(level.Prolongation, level.Kept, fine, isKept, workers)
            : level;
    }

    private static bool KeepNeeded(
        (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) level, bool[] isKept,
        IReadOnlyList<NodalFunctions[]> toHold, Workers workers)
    {
        int[] needed = [.. toHold
            .SelectMany(fields => NodalFunctions.WorstNodes(fields, level.Prolongation, level.Kept, workers))
            .Where(node => !isKept[node])];
        Array.ForEach(needed, node => isKept[node] = true);
        return needed.Length > 0;
    }

    private static (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) Interpolate(
        NodeCloud fine, bool[] isKept, Workers workers)
    {
        var (coarse, owner, kept) = Subset(fine, isKept, workers);
        return (coarse, LinearInterpolation.Prolongation(fine, coarse, owner, workers), kept);
    }

    // The same interpolation, but for the nodes that have been kept since.
    private static (NodeCloud Coarse, CsrMatrix Prolongation, int[] Kept) Widen(
        CsrMatrix before, int[] keptBefore, NodeCloud fine, bool[] isKept, Workers workers)
    {
        var (coarse, owner, kept) = Subset(fine, isKept, workers);
        void WriteRow(int node, ref RowWriter writer)
        {
            if (isKept[node])
            {
                writer.Add(owner[node], 1);
                return;
            }

            for (long entry = before.RowStart[node]; entry < before.RowStart[node + 1]; entry++)
            {
                writer.Add(owner[keptBefore[before.Columns[entry]]], before.Values[entry]);
            }
        }

        return (coarse, CsrBuilder.Matrix(fine.Count, coarse.Count, workers, () => WriteRow), kept);
    }

    // The cloud of the kept nodes, and the nearest of them for each fine node.
    private static (NodeCloud Coarse, int[] Owner, int[] Kept) Subset(NodeCloud fine, bool[] isKept, Workers workers)
    {
        var (kept, coarseIndex) = NodeSubset.With(isKept, workers);
        int dimension = fine.Dimension;
        int[] owner = workers.Tabulate(
            fine.Count, node => coarseIndex[isKept[node] ? node : NearestKept(fine, isKept, node)], LeastNodes);
        double Coordinate(int entry) => fine.Points[(kept[entry / dimension] * dimension) + (entry % dimension)];
        var coarse = new NodeCloud(
            dimension, workers.Tabulate(kept.Length * dimension, Coordinate),
            Quotient(fine.Graph, owner, kept.Length, workers),
            workers.Tabulate(kept.Length, node => fine.IsBoundary[kept[node]]),
            workers.Tabulate(kept.Length, node => fine.Body[kept[node]]))
        {
            Patches = fine.Patches is { } patches ? workers.Tabulate(kept.Length, node => patches[kept[node]]) : null,
        };
        return (coarse, owner, kept);
    }

    // Corners choose first, then edges and faces: of the domain, and then of its patches. That keeps their shapes.
    private static byte[] Ranks(NodeCloud cloud, Workers workers, out float[] reach)
    {
        byte[] surfaces = workers.Tabulate(
            cloud.Count, node => cloud.IsBoundary[node] ? OnBoundary : IsOnRim(cloud, node) ? OnRim : Inside);
        var ranks = new byte[cloud.Count];
        var squaredReach = reach = new float[cloud.Count];
        int chunk = Workers.ChunkFor(cloud.Count, LeastNodes);
        workers.For(cloud.Count, chunk, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int node = start; node < end; node++)
            {
                var (shortest, directions, count) = (double.MaxValue, default(Point3), 0);
                var (point, surface) = (cloud.Point(node), surfaces[node]);
                foreach (int neighbour in cloud.Graph.ColumnsOf(node))
                {
                    var offset = cloud.Point(neighbour) - point;
                    double squared = offset.Dot(offset);
                    bool counts = neighbour != node && cloud.Follows(node, cloud, neighbour);
                    shortest = counts ? double.MinNative(squared, shortest) : shortest;
                    if (surface != Inside && counts && surfaces[neighbour] <= surface && squared > 0)
                    {
                        directions += 1 / Math.Sqrt(squared) * offset;
                        count++;
                    }
                }

                double bend = Math.Sqrt(directions.Dot(directions)) / count;
                ranks[node] = (byte)(surface + (surface == Inside || bend > CornerBend ? 0 : bend > EdgeBend ? 1 : 2));
                squaredReach[node] = (float)(FarSquared * shortest);
            }
        });
        return ranks;
    }

    private static bool IsOnRim(NodeCloud cloud, int node)
    {
        foreach (int neighbour in cloud.Patches is null ? [] : cloud.Graph.ColumnsOf(node))
        {
            if (!cloud.Follows(node, cloud, neighbour))
            {
                return true;
            }
        }

        return false;
    }

    // One thread: choosing in order keeps a lattice a lattice, and only the eighth that is kept takes any time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool[] Select(NodeCloud cloud, byte[] ranks, float[] squaredReach)
    {
        const byte Covered = byte.MaxValue;
        var isKept = new bool[cloud.Count];
        for (byte rank = 0; rank <= Inside; rank++)
        {
            for (int node = 0; ranks.AsSpan(node).IndexOf(rank) is >= 0 and int ahead; node++)
            {
                isKept[node += ahead] = true;
                foreach (int neighbour in cloud.Graph.ColumnsOf(node))
                {
                    if (ranks[neighbour] != Covered && cloud.SquaredDistance(node, neighbour) <= squaredReach[neighbour]
                        && cloud.MayLeanOn(neighbour, cloud, node))
                    {
                        ranks[neighbour] = Covered;
                    }
                }
            }
        }

        return isKept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int NearestKept(NodeCloud cloud, bool[] isKept, int node)
    {
        var (nearest, least) = (-1, double.PositiveInfinity);
        foreach (int neighbour in cloud.Graph.ColumnsOf(node))
        {
            if (isKept[neighbour] && cloud.MayLeanOn(node, cloud, neighbour)
                && cloud.SquaredDistance(node, neighbour) is var squared && squared < least)
            {
                (nearest, least) = (neighbour, squared);
            }
        }

        return nearest;
    }

    // Two kept nodes are neighbours if the nodes nearest to them are: nearly their Delaunay graph.
    private static CsrMatrix Quotient(CsrMatrix graph, int[] owner, int count, Workers workers)
    {
        var owned = new Incidence(owner, 1, count, workers);
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void AddRow(int node, SparseRow neighbours)
        {
            foreach (int member in owned.CellsOf(node))
            {
                foreach (int other in graph.ColumnsOf(member))
                {
                    neighbours.Add(owner.AsSpan(other, 1));
                }
            }
        }

        return CsrBuilder.Summed(count, count, 0, LeastNodes / 4, workers, () => AddRow).First;
    }
}
