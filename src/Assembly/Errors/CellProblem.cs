using System.Runtime.CompilerServices;

namespace MklTE.Assembly;

/// <summary>The stiffness matrix S of one straight cell with free sides, factored. Each worker has its own.</summary>
internal sealed class CellProblem(ReferenceElement element, int size)
{
    /// <summary>The Cholesky factor, row by row, of S plus a constant matrix that lifts its kernel.</summary>
    private readonly double[] factor = new double[size * (size + 1) / 2];

    /// <param name="c">The tensor as the reference simplex sees it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(SymmetricTensor c)
    {
        // A needle of a cell can round a pivot away. A small one in its place only overstates the energy.
        const double LeastPivot = 1e-14;
        double trace = c.Xx + c.Yy + c.Zz;
        for (int i = 0, entry = 0; i < size; i++)
        {
            var row = factor.AsSpan(entry, i + 1);
            for (int j = 0; j <= i; j++, entry++)
            {
                var t = element.Integrals.AsSpan(entry * ReferenceElement.TermsPerPair);
                double diagonalTerms = (c.Xx * t[0]) + (c.Yy * t[1]) + (c.Zz * t[2]);
                double mixedTerms = (c.Xy * t[3]) + (c.Xz * t[4]) + (c.Yz * t[5]);
                double rest = diagonalTerms + mixedTerms + (trace / size) - DotWithRow(j, row[..j]);
                row[j] = j < i ? rest / Pivot(j) : Math.Sqrt(Math.Max(rest, LeastPivot * trace));
            }
        }
    }

    /// <summary>fᵀS⁺f: the energy of the response to a load whose sum is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Energy(ReadOnlySpan<double> load)
    {
        Span<double> solved = stackalloc double[size];
        double energy = 0;
        for (int i = 0; i < size; i++)
        {
            solved[i] = (load[i] - DotWithRow(i, solved[..i])) / Pivot(i);
            energy += solved[i] * solved[i];
        }

        return energy;
    }

    private double Pivot(int row) => factor[CellIntegrator.PairIndex(row, row)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DotWithRow(int row, ReadOnlySpan<double> values)
    {
        var entries = factor.AsSpan(CellIntegrator.PairIndex(row, 0), values.Length);
        double sum = 0;
        for (int j = 0; j < values.Length; j++)
        {
            sum += entries[j] * values[j];
        }

        return sum;
    }
}
