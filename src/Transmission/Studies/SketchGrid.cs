using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MklTE.Results;
using MklTE.Storage;

namespace MklTE.Studies;

/// <summary>
/// A coarse grid over the box around a mesh. Each node is shared among the corners of its cell of the grid, so that
/// the means hardly depend on where the nodes happen to lie.
/// </summary>
internal sealed class SketchGrid
{
    private const int SideInPlane = 20, SideInSpace = 9;

    /// <summary>A point with less than this share of one node fades out, since another mesh may give it none.</summary>
    private const double LeastWeight = 0.25;

    /// <summary>Those of a cube. A square uses the first four.</summary>
    private const int Corners = 8;

    private readonly int corners;
    private readonly int[] offsets, firstCorner;
    private readonly float[] shares;
    private readonly double[] weights;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SketchGrid(NodalMesh mesh)
    {
        int dimension = mesh.Dimension, side = dimension == 2 ? SideInPlane : SideInSpace;
        corners = 1 << dimension;
        offsets = [0, 1, side, side + 1, side * side, (side * side) + 1, side * (side + 1), (side * (side + 1)) + 1];
        (firstCorner, shares) = (new int[mesh.NodeCount], new float[checked(mesh.NodeCount * Corners)]);
        Array.Fill(shares, 1);

        int points = 1;
        foreach (var (axis, extent) in Extent.Of(mesh).Take(dimension).Index())
        {
            for (int node = 0; node < firstCorner.Length; node++)
            {
                double place = (side - 1) * (mesh.Point(node)[axis] - extent.Low) / extent.Length;
                int below = Math.Min(side - 2, (int)place);
                firstCorner[node] += points * below;
                for (int corner = 0; corner < corners; corner++)
                {
                    bool isAbove = ((corner >> axis) & 1) == 1;
                    shares[(node * Corners) + corner] *= (float)(isAbove ? place - below : 1 + below - place);
                }
            }

            points *= side;
        }

        weights = Sums([.. Enumerable.Repeat(1.0, mesh.NodeCount)], points);
    }

    public double[] Means(double[] field) =>
        [.. Sums(field, weights.Length).Zip(weights, (sum, weight) => sum / Math.Max(weight, LeastWeight))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Sums(double[] field, int points)
    {
        var byCell = new Vector256<float>[points];
        for (int node = 0; node < field.Length; node++)
        {
            byCell[firstCorner[node]] += (float)field[node] * Vector256.Create(shares, node * Corners);
        }

        var sums = new double[points];
        for (int cell = 0; cell + offsets[corners - 1] < points; cell++)
        {
            for (int corner = 0; corner < corners; corner++)
            {
                sums[cell + offsets[corner]] += byCell[cell][corner];
            }
        }

        return sums;
    }
}
