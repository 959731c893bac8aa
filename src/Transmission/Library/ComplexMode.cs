using System.Numerics;
using MklTE.Assembly;

namespace MklTE;

/// <summary>
/// The fields of one complex eigenvalue at the nodes, with ‖w‖² + ‖v‖² = 1 in L² and the largest entry of w real and
/// positive. Those of the conjugate eigenvalue are their conjugates. They are laid out as in a <see cref="Mode"/>.
/// </summary>
public sealed class ComplexMode
{
    private readonly Lazy<Complex[]> w;
    private readonly Lazy<Complex[]> v;

    internal ComplexMode(ComplexModeFields fields) =>
        (w, v) = (Joined(fields.Real.W, fields.Imaginary.W), Joined(fields.Real.V, fields.Imaginary.V));

    /// <summary>The field in the medium.</summary>
    public ReadOnlyMemory<Complex> W => w.Value;

    /// <summary>The field in the background.</summary>
    public ReadOnlyMemory<Complex> V => v.Value;

    private static Lazy<Complex[]> Joined(double[] real, double[] imaginary) =>
        new(() => [.. real.Zip(imaginary, (re, im) => new Complex(re, im))]);
}
