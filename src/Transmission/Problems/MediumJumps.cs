using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>
/// Finds a medium that jumps inside a cell. Halving a line towards the larger change makes a smooth change vanish, and
/// leaves a jump as it is, however the formula is written.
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

    private static bool JumpsIn(int cell, Mesh mesh, Material material)
    {
        if (material.Constant is not null)
        {
            return false;
        }

        var centroid = CellFrame.Straight(mesh, cell).Point;
        foreach (int vertex in mesh.Cell(cell))
        {
            if (JumpsBetween(centroid, centroid + (Reach * (Point3.At(mesh, vertex) - centroid)), material))
            {
                return true;
            }
        }

        return false;
    }

    private static bool JumpsBetween(Point3 from, Point3 to, Material material)
    {
        (Point3 Point, Coefficients Medium) At(Point3 point) => (point, material.At(point.X, point.Y, point.Z));
        var (start, end) = (At(from), At(to));
        double least = Math.Max(LeastJump, SmoothShare * Change(start.Medium, end.Medium));
        for (int step = 0; step < Halvings; step++)
        {
            if (!(Change(start.Medium, end.Medium) > least))
            {
                return false;
            }

            var middle = At(0.5 * (start.Point + end.Point));
            (start, end) = Change(start.Medium, middle.Medium) > Change(middle.Medium, end.Medium)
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
