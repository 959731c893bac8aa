using System.Runtime.CompilerServices;
using System.Numerics;

namespace MklTE.Meshing.Checks;

/// <summary>
/// Finds the points in a box. Runs of consecutive points are the leaves of a binary tree of bounding boxes, so it is
/// built without sorting, and is quick where the points follow a mesh that is numbered for locality.
/// </summary>
internal sealed class BoxTree
{
    private const int PointsPerLeaf = 8;

    private readonly Point3[] points;
    private readonly Box[] boxes;
    private readonly int firstLeaf;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BoxTree(Point3[] points)
    {
        this.points = points;
        firstLeaf = (int)BitOperations.RoundUpToPowerOf2(
            (uint)Math.Max(1, Workers.ChunkCount(points.Length, PointsPerLeaf)));
        boxes = new Box[2 * firstLeaf];
        Array.Fill(boxes, Box.Empty);
        for (int point = 0; point < points.Length; point++)
        {
            int leaf = firstLeaf + (point / PointsPerLeaf);
            for (int node = leaf; node > 0 && !boxes[node].Holds(points[point]); node /= 2)
            {
                boxes[node] = boxes[node].With(points[point]);
            }
        }
    }

    /// <summary>Fills the list with the places of the points in the box, in ascending order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(in Box box, List<int> found)
    {
        found.Clear();
        int node = 1;
        do
        {
            bool meets = boxes[node].Meets(box);
            if (meets && node < firstLeaf)
            {
                node *= 2;
                continue;
            }

            int first = (node - firstLeaf) * PointsPerLeaf;
            for (int point = first; meets && point < Math.Min(first + PointsPerLeaf, points.Length); point++)
            {
                if (box.Holds(points[point]))
                {
                    found.Add(point);
                }
            }

            // Up past every right child, then on to the sibling.
            node = (node + 1) >> BitOperations.TrailingZeroCount(node + 1);
        }
        while (node > 1);
    }
}
