using MklTE.Assembly;

namespace MklTE;

/// <summary>
/// A symmetric matrix: the value of A at a point. A number converts to that multiple of the identity.
/// </summary>
public readonly struct Tensor
{
    private Tensor(int size, SymmetricTensor entries) => (Size, Entries) = (size, entries);

    /// <summary>2 or 3; 1 for a multiple of the identity, which fits both.</summary>
    internal int Size { get; }

    internal SymmetricTensor Entries { get; }

    /// <summary>That multiple of the identity, in 2D or 3D.</summary>
    public static implicit operator Tensor(double value) => new(1, SymmetricTensor.Isotropic(value));

    /// <summary>A 2 × 2 tensor.</summary>
    public static Tensor Plane(double xx, double yy, double xy = 0) => new(2, new(xx, yy, 1, xy));

    /// <summary>A 3 × 3 tensor.</summary>
    public static Tensor Space(double xx, double yy, double zz, double xy = 0, double xz = 0, double yz = 0) =>
        new(3, new(xx, yy, zz, xy, xz, yz));

    /// <summary>The rows, as the option -A takes them.</summary>
    public override string ToString()
    {
        var (entries, indices) = (Entries, Enumerable.Range(0, Math.Max(Size, 1)));
        string Row(int i) => string.Join(", ", indices.Select(j => FormattableString.Invariant($"{entries[i, j]}")));
        return string.Join("; ", indices.Select(Row));
    }
}
