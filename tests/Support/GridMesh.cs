using MklTE.Meshing;

namespace MklTE.Tests.Support;

/// <summary>Small meshes of boxes, made apart from the product's own domains.</summary>
internal static class GridMesh
{
    private static readonly int[][] Walks2D = [[0, 1], [1, 0]];
    private static readonly int[][] Walks3D = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

    /// <summary>
    /// The unit square or cube with n boxes along each axis. Each box is cut around a diagonal, mirrored from box to
    /// box, so for even n the mesh has all the symmetries of the domain.
    /// </summary>
    public static Mesh UnitBox(int dimension, int n)
    {
        int[] Digits(int number, int radix) =>
            [.. new[] { number % radix, number / radix % radix, number / radix / radix }.Take(dimension)];
        double[] points =
        [
            .. Enumerable
                .Range(0, (int)Math.Pow(n + 1, dimension))
                .SelectMany(vertex => Digits(vertex, n + 1))
                .Select(i => (double)i / n),
        ];
        var cells = new List<int>();
        foreach (int[] box in Enumerable.Range(0, (int)Math.Pow(n, dimension)).Select(box => Digits(box, n)))
        {
            foreach (int[] walk in dimension == 2 ? Walks2D : Walks3D)
            {
                cells.Add(box.Select((i, axis) => (i + (i % 2)) * (int)Math.Pow(n + 1, axis)).Sum());
                foreach (int axis in walk)
                {
                    cells.Add(cells[^1] + ((box[axis] % 2 == 0 ? 1 : -1) * (int)Math.Pow(n + 1, axis)));
                }
            }
        }

        return new(dimension, points, [.. cells], new int[cells.Count / (dimension + 1)]);
    }

    /// <summary>The mesh with each coordinate replaced by move(coordinate, axis).</summary>
    public static Mesh Moved(this Mesh mesh, Func<double, int, double> move) =>
        new(
            mesh.Dimension,
            [.. mesh.Points.Select((x, entry) => move(x, entry % mesh.Dimension))],
            mesh.Cells,
            mesh.Regions);

    /// <summary>The mesh and another as separate bodies, the other moved along x.</summary>
    public static Mesh Beside(this Mesh mesh, Mesh other, double offset) => new(
        mesh.Dimension,
        [.. mesh.Points, .. other.Moved((x, axis) => axis == 0 ? x + offset : x).Points],
        [.. mesh.Cells, .. other.Cells.Select(vertex => vertex + mesh.VertexCount)],
        [.. mesh.Regions, .. other.Regions]);
}
