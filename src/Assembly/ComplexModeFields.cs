using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>The real and the imaginary parts of the fields of a complex eigenvalue.</summary>
internal sealed record ComplexModeFields(ModeFields Real, ModeFields Imaginary)
{
    /// <summary>The multiple with ‖w‖² + ‖v‖² = 1 in L², whose largest entry of w is real and positive.</summary>
    /// <param name="mass">The Gram matrix of the basis in L².</param>
    public ComplexModeFields Normalized(CsrMatrix mass)
    {
        double squaredNorm = new[] { Real.W, Real.V, Imaginary.W, Imaginary.V }.Sum(part => SquaredNorm(part, mass));
        var largest = Real.W.Zip(Imaginary.W, (re, im) => new Complex(re, im)).MaxBy(entry => entry.Magnitude);
        var factor = Complex.Conjugate(largest) / (largest.Magnitude * Math.Sqrt(squaredNorm));
        ModeFields Combined(double ofReal, double ofImaginary) => new(
            [.. Real.W.Zip(Imaginary.W, (re, im) => (ofReal * re) + (ofImaginary * im))],
            [.. Real.V.Zip(Imaginary.V, (re, im) => (ofReal * re) + (ofImaginary * im))]);

        return new(Combined(factor.Real, -factor.Imaginary), Combined(factor.Imaginary, factor.Real));
    }

    private static double SquaredNorm(double[] field, CsrMatrix mass)
    {
        double sum = 0;
        for (int node = 0; node < field.Length; node++)
        {
            for (int entry = mass.RowStart[node]; entry < mass.RowStart[node + 1]; entry++)
            {
                sum += field[node] * mass.Values[entry] * field[mass.Columns[entry]];
            }
        }

        return sum;
    }
}
