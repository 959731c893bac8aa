using MklTE.Meshing;

namespace MklTE.Tests.Eigen.Generator;

/// <summary>Meshes of boxes between given planes, of which some may be left out.</summary>
internal static class Lattice
{
    public const int Outside = -1;

    private static readonly int[][] Walks2D = [[0, 1], [1, 0]];
    private static readonly int[][] Walks3D = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

    public static double[] Even(double length, int steps) =>
        [.. Enumerable.Range(0, steps + 1).Select(step => length * step / steps)];

    /// <summary>Each box is cut around the diagonal that points away from the middle of the lattice.</summary>
    /// <param name="planes">For each axis, ascending coordinates.</param>
    /// <param name="regionOf">The region of the box with the given indices, or <see cref="Outside"/>.</param>
    public static Mesh Of(double[][] planes, Func<int[], int> regionOf)
    {
        int dimension = planes.Length;
        var numbers = new Dictionary<(int, int, int), int>();
        var (points, cells, regions) = (new List<double>(), new List<int>(), new List<int>());
        int Vertex(int[] at)
        {
            var key = (at[0], at[1], at.ElementAtOrDefault(2));
            if (numbers.TryAdd(key, numbers.Count))
            {
                points.AddRange(at.Select((index, axis) => planes[axis][index]));
            }

            return numbers[key];
        }

        foreach (int[] box in Boxes(planes).Where(box => regionOf(box) != Outside))
        {
            int[] away = [.. box.Select((index, axis) => 2 * index >= planes[axis].Length - 1 ? 1 : -1)];
            foreach (int[] walk in dimension == 2 ? Walks2D : Walks3D)
            {
                int[] at = [.. box.Select((index, axis) => away[axis] > 0 ? index : index + 1)];
                cells.Add(Vertex(at));
                foreach (int axis in walk)
                {
                    at[axis] += away[axis];
                    cells.Add(Vertex(at));
                }

                regions.Add(regionOf(box));
            }
        }

        return new(dimension, [.. points], [.. cells], [.. regions]);
    }

    /// <summary>
    /// The mesh with each inner vertex moved by up to a share of the gaps between the planes around it.
    /// </summary>
    public static Mesh Shaken(Mesh mesh, double[][] planes, double share, Random random)
    {
        bool[] isBoundary = mesh.Topology(new(1)).IsBoundaryVertex;
        double Move(double x, int entry)
        {
            double[] axis = planes[entry % mesh.Dimension];
            int at = Array.BinarySearch(axis, x);
            return isBoundary[entry / mesh.Dimension]
                ? x
                : x + (share * Math.Min(axis[at + 1] - x, x - axis[at - 1]) * ((2 * random.NextDouble()) - 1));
        }

        return new(mesh.Dimension, [.. mesh.Points.Select(Move)], mesh.Cells, mesh.Regions);
    }

    private static IEnumerable<int[]> Boxes(double[][] planes) =>
        planes.Aggregate<double[], IEnumerable<int[]>>(
            [[]], (boxes, axis) =>
                from box in boxes from index in Enumerable.Range(0, axis.Length - 1) select (int[])[.. box, index]);
}
