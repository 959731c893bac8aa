using System.Runtime.CompilerServices;

namespace MklTE.Meshing;

/// <summary>
/// A straight cell as its corner 0 and the edges from there. The third edge of a triangle is the unit z.
/// </summary>
internal readonly struct StraightCell
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StraightCell(Mesh mesh, int cell)
    {
        var corners = mesh.Cell(cell);
        Origin = Point3.At(mesh, corners[0]);
        A = Point3.At(mesh, corners[1]) - Origin;
        B = Point3.At(mesh, corners[2]) - Origin;
        C = corners.Length == 4 ? Point3.At(mesh, corners[3]) - Origin : new(0, 0, 1);
    }

    public Point3 Origin { get; }

    public Point3 A { get; }

    public Point3 B { get; }

    public Point3 C { get; }

    public double Determinant
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => A.Cross(B).Dot(C);
    }

    /// <summary>The point with the given reference coordinates.</summary>
    public Point3 At(Point3 reference) => Origin + (reference.X * A) + (reference.Y * B) + (reference.Z * C);

    /// <summary>The least barycentric coordinate of a point, which is negative outside the cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Depth(Point3 point, int dimension)
    {
        var offset = (1 / Determinant) * (point - Origin);
        double a = B.Cross(C).Dot(offset), b = C.Cross(A).Dot(offset), c = A.Cross(B).Dot(offset);
        return Math.Min(Math.Min(a, b), Math.Min(dimension == 3 ? c : 1, 1 - a - b - c));
    }
}
