using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The nodes of one level. Below the finest there is no mesh, only points and their neighbours.</summary>
/// <param name="Dimension">2 or 3.</param>
/// <param name="Points">[nodes, dimension]</param>
/// <param name="Graph">Each node with itself and its neighbours.</param>
/// <param name="IsBoundary">Where w = v.</param>
/// <param name="Body">The body of each node.</param>
internal sealed record NodeCloud(int Dimension, double[] Points, CsrMatrix Graph, bool[] IsBoundary, int[] Body)
{
    public int Count => IsBoundary.Length;

    /// <summary>Of each node, if large jumps of the medium divide a body.</summary>
    public Patch[]? Patches { get; init; }

    /// <summary>Whether a node may be interpolated from one of this level or of another.</summary>
    public bool MayLeanOn(int node, NodeCloud level, int parent) =>
        (level.IsBoundary[parent] || !IsBoundary[node]) && Follows(node, level, parent);

    public bool Follows(int node, NodeCloud level, int other) =>
        Patches is null || Patches[node].Follows(level.Patches![other]);

    public Point3 Point(int node) => Point3.Of(Points.AsSpan(node * Dimension, Dimension));

    public double SquaredDistance(int a, int b)
    {
        var difference = Point(a) - Point(b);
        return difference.Dot(difference);
    }

    /// <summary>See <see cref="CoarseSpace"/>. A node's share of the waves grows with its phase.</summary>
    /// <param name="slowness">The largest (local wavenumber / k)² near each node.</param>
    /// <param name="workers">Threads.</param>
    public double MeanPhase(float[] slowness, Workers workers)
    {
        // A thin coat or a small inclusion may be very slow, yet hold no wave at all. The test of the level tells.
        const double SlowestOverUsual = 4;
        var squaredSpacing = new double[Count];
        double Power(double squared) => Dimension == 2 ? squared : squared * Math.Sqrt(squared);
        var (logarithms, volume) = Sum(workers, node =>
        {
            double cell = Power(squaredSpacing[node] = SquaredSpacing(node));
            return (cell * Math.Log(slowness[node]), cell);
        });

        double slowest = SlowestOverUsual * Math.Exp(logarithms / volume);
        var (weighted, total) = Sum(workers, node =>
        {
            double phase = Math.Min(slowness[node], slowest) * squaredSpacing[node];
            return (Power(phase) * phase, Power(phase));
        });
        return weighted / total;
    }

    private double SquaredSpacing(int node)
    {
        double sum = 0;
        foreach (int neighbour in Graph.ColumnsOf(node))
        {
            sum += SquaredDistance(node, neighbour);
        }

        return sum / Math.Max(1, Graph.ColumnsOf(node).Length - 1);
    }

    private (double, double) Sum(Workers workers, Func<int, (double First, double Second)> terms)
    {
        const int NodesPerChunk = 4096;
        var sums = new (double First, double Second)[Workers.ChunkCount(Count, NodesPerChunk)];
        workers.For(Count, NodesPerChunk, (start, end) =>
        {
            double first = 0, second = 0;
            for (int node = start; node < end; node++)
            {
                var term = terms(node);
                (first, second) = (first + term.First, second + term.Second);
            }

            sums[start / NodesPerChunk] = (first, second);
        });
        return (sums.Sum(sum => sum.First), sums.Sum(sum => sum.Second));
    }
}
