using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>The real and the imaginary parts of the fields of a complex eigenvalue.</summary>
internal sealed record ComplexModeFields(ModeFields Real, ModeFields Imaginary)
{
    /// <summary>The multiple with ‖w‖² + ‖v‖² = 1 in L², whose largest entry of w is real and positive.</summary>
    /// <param name="mass">The Gram matrix of the basis in L².</param>
    /// <param name="indexExcess">The mean of n − 1 around each node; null where n = 1.</param>
    /// <remarks>Both parts get |xᵀMx| as their signed mass.</remarks>
    public ComplexModeFields Normalized(CsrMatrix mass, float[]? indexExcess)
    {
        var (squaredNorm, signedMass, largest) = (0.0, Complex.Zero, Complex.Zero);
        for (int node = 0; node < mass.RowCount; node++)
        {
            Complex w = new(Real.W[node], Imaginary.W[node]), v = new(Real.V[node], Imaginary.V[node]);
            Complex massW = new(Row(mass, node, Real.W), Row(mass, node, Imaginary.W));
            Complex massV = new(Row(mass, node, Real.V), Row(mass, node, Imaginary.V));
            squaredNorm += ((Complex.Conjugate(w) * massW) + (Complex.Conjugate(v) * massV)).Real;
            signedMass += ((1.0 + (indexExcess?[node] ?? 0)) * w * massW) - (v * massV);
            largest = w.Magnitude > largest.Magnitude ? w : largest;
        }

        var factor = Complex.Conjugate(largest) / (largest.Magnitude * Math.Sqrt(squaredNorm));
        ModeFields Combined(double ofReal, double ofImaginary) => new(
            [.. Real.W.Zip(Imaginary.W, (re, im) => (ofReal * re) + (ofImaginary * im))],
            [.. Real.V.Zip(Imaginary.V, (re, im) => (ofReal * re) + (ofImaginary * im))])
        {
            SignedMass = signedMass.Magnitude / squaredNorm,
        };

        return new(Combined(factor.Real, -factor.Imaginary), Combined(factor.Imaginary, factor.Real));
    }

    private static double Row(CsrMatrix matrix, int row, double[] field)
    {
        double sum = 0;
        for (int entry = matrix.RowStart[row]; entry < matrix.RowStart[row + 1]; entry++)
        {
            sum += matrix.Values[entry] * field[matrix.Columns[entry]];
        }

        return sum;
    }
}
