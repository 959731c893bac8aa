namespace MklTE.Assembly;

/// <summary>
/// A part of the error of an eigenvalue. The pencil is symmetric, so the error of λ is that in the energy of w, less
/// that in the energy of v, over xᵀMx.
/// </summary>
/// <param name="Signed">With its sign: the computed value less the true one.</param>
/// <param name="Bound">The same if nothing cancels by chance.</param>
internal readonly record struct ErrorShare(double Signed, double Bound)
{
    public static ErrorShare Of(double signed) => new(signed, Math.Abs(signed));

    public static ErrorShare operator +(ErrorShare a, ErrorShare b) => new(a.Signed + b.Signed, a.Bound + b.Bound);

    public static ErrorShare operator *(double factor, ErrorShare share) =>
        new(factor * share.Signed, Math.Abs(factor) * share.Bound);
}
