using MklTE.Meshing;

namespace MklTE.Tests.Meshing;

/// <summary>Measures of generated meshes, computed the slow and plain way.</summary>
internal static class MeshMeasures
{
    /// <summary>
    /// The least signed measure over the cube or square of the mean edge, scaled to 1 for a regular simplex.
    /// </summary>
    public static double WorstShape(Mesh mesh) => Enumerable.Range(0, mesh.CellCount).Min(cell =>
    {
        int[] corners = mesh.Cell(cell).ToArray();
        double meanSquare =
            corners.SelectMany(a => corners.Where(b => b > a), (a, b) => Distance(mesh.Point(a), mesh.Point(b)))
            .Average(length => length * length);
        double regular = mesh.Dimension == 2 ? Math.Sqrt(3) / 4 : Math.Sqrt(2) / 12;
        return Simplex.SignedMeasure(mesh, cell) / (regular * Math.Pow(meanSquare, mesh.Dimension / 2.0));
    });

    public static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Math.Sqrt(a.ToArray().Zip(b.ToArray(), (x, y) => (x - y) * (x - y)).Sum());

    /// <summary>The distance of a point from the boundary of a built-in domain, if it is near.</summary>
    public static double OffBoundary(string domain, double[] p)
    {
        double box = p.Max(x => Math.Abs(x - 0.5)), radius = Math.Sqrt(p.Sum(x => x * x));
        double[] gaps = domain switch
        {
            "disk" => [radius - 0.5],
            "ball" => [radius - 1],
            "ring" => [radius - 0.5, radius - 0.25],
            "lshape" => [p.Max(Math.Abs) - 0.5, Math.Min(p[0], -p[1])],
            "cube-cavity" => [box - 0.5, box - 0.25],
            "cube-drilled" => [box - 0.5, double.Hypot(p[0] - 0.5, p[1] - 0.5) - 0.25],
            _ => [box - 0.5],
        };
        return gaps.Min(Math.Abs);
    }

    public static IEnumerable<double[]> BoundaryPoints(Mesh mesh) => Enumerable.Range(0, mesh.VertexCount)
        .Where(vertex => mesh.Topology(new(1)).IsBoundaryVertex[vertex]).Select(vertex => mesh.Point(vertex).ToArray());

    /// <summary>
    /// The largest gap between the curved cells' corners and the vertices, or their Jacobians and differences.
    /// </summary>
    public static double GeometryDefect(Mesh mesh)
    {
        const double Step = 1e-5;
        int n = mesh.Dimension;
        double worst = 0;
        var jacobian = new double[n * n];
        double[] At(int cell, double start, int axis, double shift)
        {
            var point = new double[n];
            mesh.Curved!.Map(
                cell, [.. Enumerable.Range(0, n).Select(j => start + (j == axis ? shift : 0))], point, jacobian);
            return point;
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            worst = Math.Max(worst, Distance(At(cell, 0, 0, 0), mesh.Point(mesh.Cell(cell)[0])));
            for (int j = 0; j < n; j++)
            {
                worst = Math.Max(worst, Distance(At(cell, 0, j, 1), mesh.Point(mesh.Cell(cell)[j + 1])));
                double[] slope =
                [
                    .. At(cell, 0.2, j, Step).Zip(At(cell, 0.2, j, -Step), (a, b) => (a - b) / (2 * Step)),
                ];
                At(cell, 0.2, j, 0);
                worst = Math.Max(worst, Distance(slope, [.. jacobian.Where((_, entry) => entry % n == j)]));
            }
        }

        return worst;
    }
}
