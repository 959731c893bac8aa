using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace MklTE.Meshing;

/// <summary>A point or a vector. In the plane, Z is 0.</summary>
internal readonly record struct Point3(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public double MaxNorm => Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));

    public double this[int axis] => axis switch { 0 => X, 1 => Y, _ => Z };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator *(double factor, Point3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 Of(ReadOnlySpan<double> coordinates) =>
        new(coordinates[0], coordinates[1], coordinates.Length > 2 ? coordinates[2] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 At(double[] points, int dimension, int node) =>
        new(points[dimension * node], points[(dimension * node) + 1], dimension == 3 ? points[(3 * node) + 2] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 At(Mesh mesh, int vertex) => At(mesh.Points, mesh.Dimension, vertex);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Point3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Cross(Point3 other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <summary>As messages name a place.</summary>
    public string Format(int dimension) =>
        dimension == 2 ? Invariant($"({X:g6}, {Y:g6})") : Invariant($"({X:g6}, {Y:g6}, {Z:g6})");
}
