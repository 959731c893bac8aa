using MklTE.Algebra;
using MklTE.Meshing.Checks;

namespace MklTE.Assembly;

/// <summary>The nodes of one level. Below the finest there is no mesh, only points and their neighbours.</summary>
/// <param name="Dimension">2 or 3.</param>
/// <param name="Points">[nodes, dimension]</param>
/// <param name="Graph">Each node with itself and its neighbours.</param>
/// <param name="IsBoundary">Where w = v.</param>
/// <param name="Body">The body of each node.</param>
/// <param name="Slowness">The largest (local wavenumber / k)² near each node.</param>
internal sealed record NodeCloud(
    int Dimension, double[] Points, CsrMatrix Graph, bool[] IsBoundary, int[] Body, float[] Slowness)
{
    public int Count => IsBoundary.Length;

    public Point3 Point(int node) => Point3.Of(Points.AsSpan(node * Dimension, Dimension));

    public double SquaredDistance(int a, int b)
    {
        var difference = Point(a) - Point(b);
        return difference.Dot(difference);
    }

    /// <summary>Each coarse node takes the largest slowness among the nodes that it has a share in.</summary>
    public float[] SlownessBelow(CsrMatrix prolongation)
    {
        var inherited = new float[prolongation.ColumnCount];
        for (int node = 0; node < Slowness.Length; node++)
        {
            foreach (int parent in prolongation.ColumnsOf(node))
            {
                inherited[parent] = Math.Max(inherited[parent], Slowness[node]);
            }
        }

        return inherited;
    }

    /// <summary>See <see cref="CoarseSpace"/>. A node's share of the waves grows with its phase.</summary>
    public (double Mean, double Largest) Phases()
    {
        double weighted = 0, total = 0, largest = 0;
        for (int node = 0; node < Count; node++)
        {
            double sum = 0;
            foreach (int neighbour in Graph.ColumnsOf(node))
            {
                sum += SquaredDistance(node, neighbour);
            }

            double phase = Slowness[node] * sum / Math.Max(1, Graph.ColumnsOf(node).Length - 1);
            double weight = Dimension == 2 ? phase : phase * Math.Sqrt(phase);
            (weighted, total, largest) = (weighted + (weight * phase), total + weight, Math.Max(largest, phase));
        }

        return (weighted / total, largest);
    }
}
