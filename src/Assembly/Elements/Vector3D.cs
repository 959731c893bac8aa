using System.Globalization;
using System.Runtime.CompilerServices;

namespace MklTE.Assembly;

/// <summary>A point or direction. In the plane Z is 0.</summary>
internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public double this[int axis] => axis switch { 0 => X, 1 => Y, _ => Z };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator *(in SymmetricTensor t, Vector3D a) => new(
        (t.Xx * a.X) + (t.Xy * a.Y) + (t.Xz * a.Z),
        (t.Xy * a.X) + (t.Yy * a.Y) + (t.Yz * a.Z),
        (t.Xz * a.X) + (t.Yz * a.Y) + (t.Zz * a.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D Of(ReadOnlySpan<double> coordinates) =>
        new(coordinates[0], coordinates[1], coordinates.Length > 2 ? coordinates[2] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vector3D other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D Cross(Vector3D other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    public string Format(int dimension) => dimension == 2
        ? string.Create(CultureInfo.InvariantCulture, $"({X:G6}, {Y:G6})")
        : string.Create(CultureInfo.InvariantCulture, $"({X:G6}, {Y:G6}, {Z:G6})");
}
