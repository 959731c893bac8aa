using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>
/// Finds a medium that jumps inside a cell, or a conductivity inside a face. Halving a line towards the larger change
/// makes a smooth change vanish, and leaves a jump as it is, however the formula is written.
/// </summary>
internal static class MediumJumps
{
    /// <summary>A jump crosses many cells, so a large mesh is sampled at about this many.</summary>
    private const int Samples = 20_000;

    /// <summary>Lines stop short of the corners, so that a jump along the faces of cells is not met.</summary>
    private const double Reach = 0.95;

    private const int Halvings = 30;

    /// <summary>A change that has shrunk to this share of what it was is smooth.</summary>
    private const double SmoothShare = 0.1;

    /// <summary>A smaller relative change does no harm, or is rounding.</summary>
    private const double LeastJump = 1e-9;

    public static void Warn(Mesh mesh, Media media, Run run)
    {
        if (media.Conductivity is { } eta
            && mesh.Topology(run.Workers).BoundaryFaces.Any(face => JumpsOn(face, mesh, eta)))
        {
            run.Warn("The conductivity jumps inside faces of the boundary. The error of k then falls slowly and "
                + "unevenly, so estimates of its accuracy may be too good. For more digits, put the jump on vertices.");
        }

        int stride = (mesh.CellCount / Samples) + 1;
        var random = new Random(1);
        for (int start = 0; start < mesh.CellCount; start += stride)
        {
            int cell = start + random.Next(Math.Min(stride, mesh.CellCount - start));
            if (JumpsIn(cell, mesh, media.Of(mesh, cell)) || JumpsIn(cell, mesh, media.BackgroundOf(mesh, cell)))
            {
                run.Warn("The medium jumps inside cells. The error of k then falls only about as fast as the cell "
                    + "size, at any order, and unevenly, so estimates of its accuracy may be too good. For more "
                    + "digits, make the parts regions of a mesh that follows the jump.");
                return;
            }
        }
    }

    private static bool JumpsIn(int cell, Mesh mesh, Material material) => material.Constant is null && JumpsAround(
        CellFrame.Straight(mesh, cell).Point,
        mesh.Cell(cell).ToArray().Select(vertex => Point3.At(mesh, vertex)),
        point => material.At(point.X, point.Y, point.Z),
        Change);

    // η may pass through zero, so its changes are measured by its largest value at the corners.
    private static bool JumpsOn(CellFace face, Mesh mesh, Func<double, double, double, double> conductivity)
    {
        double At(Point3 point) => conductivity(point.X, point.Y, point.Z);
        Point3[] corners = [.. new SurfaceFace(mesh, face, null).Corners
            .Select(corner => Point3.At(mesh, mesh.Cell(face.Cell)[corner]))];
        double size = corners.Max(corner => Math.Abs(At(corner)));
        return JumpsAround(Facets.Centre(mesh, face), corners, At, (a, b) => Math.Abs(a - b) / size);
    }

    private static bool JumpsAround<T>(
        Point3 centre, IEnumerable<Point3> corners, Func<Point3, T> valueAt, Func<T, T, double> change) =>
        corners.Any(corner => JumpsBetween(centre, centre + (Reach * (corner - centre)), valueAt, change));

    private static bool JumpsBetween<T>(Point3 from, Point3 to, Func<Point3, T> valueAt, Func<T, T, double> change)
    {
        (Point3 Point, T Value) At(Point3 point) => (point, valueAt(point));
        var (start, end) = (At(from), At(to));
        double least = Math.Max(LeastJump, SmoothShare * change(start.Value, end.Value));
        for (int step = 0; step < Halvings; step++)
        {
            if (!(change(start.Value, end.Value) > least))
            {
                return false;
            }

            var middle = At(0.5 * (start.Point + end.Point));
            (start, end) = change(start.Value, middle.Value) > change(middle.Value, end.Value)
                ? (start, middle)
                : (middle, end);
        }

        return true;
    }

    // Relative, in the tensor, in the index and in a solid's λ, which may be 0 and so is measured by μ too.
    private static double Change(Coefficients a, Coefficients b) =>
        (Norm(a.Tensor - b.Tensor) / Norm(a.Tensor + b.Tensor)) + Math.Abs((a.Index - b.Index) / (a.Index + b.Index))
        + (Math.Abs(a.FirstLame - b.FirstLame) / (Math.Abs(a.FirstLame + b.FirstLame) + Norm(a.Tensor + b.Tensor)));

    private static double Norm(SymmetricTensor t) =>
        Math.Abs(t.Xx) + Math.Abs(t.Yy) + Math.Abs(t.Zz) + Math.Abs(t.Xy) + Math.Abs(t.Xz) + Math.Abs(t.Yz);
}
