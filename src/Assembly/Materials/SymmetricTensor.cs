using System.Runtime.CompilerServices;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>A symmetric 3 × 3 matrix. A plane tensor has Xz = Yz = 0, and its Zz is ignored.</summary>
internal readonly record struct SymmetricTensor(
    double Xx, double Yy, double Zz, double Xy = 0, double Xz = 0, double Yz = 0)
{
    public static SymmetricTensor Identity => Isotropic(1);

    public double this[int i, int j] => i == j
        ? i switch { 0 => Xx, 1 => Yy, _ => Zz }
        : (i + j) switch { 1 => Xy, 2 => Xz, _ => Yz };

    public static SymmetricTensor operator +(SymmetricTensor a, SymmetricTensor b) =>
        new(a.Xx + b.Xx, a.Yy + b.Yy, a.Zz + b.Zz, a.Xy + b.Xy, a.Xz + b.Xz, a.Yz + b.Yz);

    public static SymmetricTensor operator -(SymmetricTensor a, SymmetricTensor b) => a + (-b);

    public static SymmetricTensor operator -(SymmetricTensor a) => new(-a.Xx, -a.Yy, -a.Zz, -a.Xy, -a.Xz, -a.Yz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator *(in SymmetricTensor t, Point3 a) => new(
        (t.Xx * a.X) + (t.Xy * a.Y) + (t.Xz * a.Z),
        (t.Xy * a.X) + (t.Yy * a.Y) + (t.Yz * a.Z),
        (t.Xz * a.X) + (t.Yz * a.Y) + (t.Zz * a.Z));

    public static SymmetricTensor operator *(double c, SymmetricTensor a) =>
        new(c * a.Xx, c * a.Yy, c * a.Zz, c * a.Xy, c * a.Xz, c * a.Yz);

    public static SymmetricTensor Isotropic(double value) => new(value, value, value);

    /// <summary>By Sylvester's criterion. False if an entry is NaN.</summary>
    public bool IsPositiveDefinite(int dimension) =>
        Xx > 0 && Determinant(2) > 0 && Determinant(dimension) > 0;

    public SymmetricTensor Inverse(int dimension)
    {
        var (xx, yy, zz, xy, xz, yz) = dimension == 2 ? this with { Zz = 1 } : this;
        double scale = 1 / Determinant(dimension);
        return new(
            scale * ((yy * zz) - (yz * yz)), scale * ((xx * zz) - (xz * xz)), scale * ((xx * yy) - (xy * xy)),
            scale * ((xz * yz) - (xy * zz)), scale * ((xy * yz) - (xz * yy)), scale * ((xy * xz) - (xx * yz)));
    }

    /// <summary>The mean of the eigenvalues.</summary>
    public double Mean(int dimension) => (Xx + Yy + (dimension == 3 ? Zz : 0)) / dimension;

    /// <summary>That of the eigenvalues of a definite tensor. It is at most d times the one nearest to zero.</summary>
    public double HarmonicMean(int dimension) => 1 / Inverse(dimension).Mean(dimension);

    public double Determinant(int dimension) => dimension == 2
        ? (Xx * Yy) - (Xy * Xy)
        : (Xx * ((Yy * Zz) - (Yz * Yz))) - (Xy * ((Xy * Zz) - (Yz * Xz))) + (Xz * ((Xy * Yz) - (Yy * Xz)));
}
