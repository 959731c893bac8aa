using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Meshing.Checks;

/// <summary>A point or a vector in one SIMD register. In the plane, Z is 0.</summary>
internal readonly struct Point3(Vector256<double> lanes)
{
    public Point3(double x, double y, double z)
        : this(Vector256.Create(x, y, z, 0))
    {
    }

    public Vector256<double> Lanes => lanes;

    public double X => lanes[0];

    public double Y => lanes[1];

    public double Z => lanes[2];

    public double Length => Math.Sqrt(Dot(this));

    public double MaxNorm => Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));

    public static Point3 operator +(Point3 a, Point3 b) => new(a.Lanes + b.Lanes);

    public static Point3 operator -(Point3 a, Point3 b) => new(a.Lanes - b.Lanes);

    public static Point3 operator *(double factor, Point3 a) => new(factor * a.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 At(double[] points, int dimension, int node) =>
        new(points[dimension * node], points[(dimension * node) + 1], dimension == 3 ? points[(3 * node) + 2] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 At(Mesh mesh, int vertex) => At(mesh.Points, mesh.Dimension, vertex);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Point3 other) => Vector256.Sum(lanes * other.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Cross(Point3 other) => new(Rotate((lanes * Rotate(other.Lanes)) - (Rotate(lanes) * other.Lanes)));

    private static Vector256<double> Rotate(Vector256<double> v) => Vector256.Shuffle(v, Vector256.Create(1, 2, 0, 3));
}
