using System.Runtime.CompilerServices;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The derivative of the map from the reference simplex to a cell, at one point.</summary>
internal readonly struct CellFrame
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private CellFrame(int dimension, Vector3D point, Vector3D first, Vector3D second, Vector3D third)
    {
        var normal = second.Cross(third);
        double determinant = first.Dot(normal), inverse = 1 / determinant;
        (Point, Stretch) = (point, Math.Abs(determinant));
        GradientX = inverse * normal;
        GradientY = inverse * third.Cross(first);
        GradientZ = dimension == 3 ? inverse * first.Cross(second) : default;
    }

    public Vector3D Point { get; }

    /// <summary>|det J|</summary>
    public double Stretch { get; }

    /// <summary>The gradients of the reference coordinates: the rows of J⁻¹.</summary>
    public Vector3D GradientX { get; }

    public Vector3D GradientY { get; }

    public Vector3D GradientZ { get; }

    /// <summary>The frame of a straight cell, at its centroid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellFrame Straight(Mesh mesh, int cell)
    {
        var corners = mesh.Cell(cell);
        var origin = Vector3D.Of(mesh.Point(corners[0]));
        var first = Vector3D.Of(mesh.Point(corners[1])) - origin;
        var second = Vector3D.Of(mesh.Point(corners[2])) - origin;
        bool solid = corners.Length == 4;
        var third = solid ? Vector3D.Of(mesh.Point(corners[3])) - origin : new(0, 0, 1);
        var centroid = origin + (solid ? 0.25 * (first + second + third) : 1.0 / 3 * (first + second));
        return new(mesh.Dimension, centroid, first, second, third);
    }

    /// <summary>The frame of a cell in its true shape, at a reference point.</summary>
    public static CellFrame At(Mesh mesh, int cell, ReadOnlySpan<double> reference)
    {
        Span<double> point = stackalloc double[mesh.Dimension];
        Span<double> j = stackalloc double[mesh.Dimension * mesh.Dimension];
        if (mesh.Curved is { } curved && curved.IsCurved(cell))
        {
            curved.Map(cell, reference, point, j);
        }
        else
        {
            Simplex.Jacobian(mesh, cell, j);
            mesh.Point(mesh.Cell(cell)[0]).CopyTo(point);
            for (int entry = 0; entry < j.Length; entry++)
            {
                point[entry / point.Length] += j[entry] * reference[entry % point.Length];
            }
        }

        return mesh.Dimension == 2
            ? new(2, Vector3D.Of(point), new(j[0], j[2], 0), new(j[1], j[3], 0), new(0, 0, 1))
            : new(3, Vector3D.Of(point), new(j[0], j[3], j[6]), new(j[1], j[4], j[7]), new(j[2], j[5], j[8]));
    }

    /// <summary>The gradient of a corner's barycentric coordinate.</summary>
    public Vector3D CornerGradient(int corner) => corner switch
    {
        0 => -1 * (GradientX + GradientY + GradientZ),
        1 => GradientX,
        2 => GradientY,
        _ => GradientZ,
    };

    /// <summary>|det J| J⁻¹ C J⁻ᵀ: the tensor C as the reference simplex sees it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SymmetricTensor PullBack(in SymmetricTensor tensor)
    {
        Vector3D x = Stretch * (tensor * GradientX), y = Stretch * (tensor * GradientY), z = Stretch * (tensor * GradientZ);
        return new(x.Dot(GradientX), y.Dot(GradientY), z.Dot(GradientZ), x.Dot(GradientY), x.Dot(GradientZ), y.Dot(GradientZ));
    }
}
