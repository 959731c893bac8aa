using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Turns a basis of a nearly invariant subspace into eigenpairs, with their residuals in the pencil itself.
/// </summary>
internal sealed class RayleighRitz(EigenProblem problem, Workers workers)
{
    /// <summary>Products with K and M are formed this many columns at a time, to bound their memory.</summary>
    private const int PanelWidth = 16;

    /// <summary>Replaces the columns by eigenvectors, and gives each pair with its first column.</summary>
    /// <param name="basis">The columns.</param>
    /// <param name="keepVectors">For which values.</param>
    /// <param name="ritz">That of the pencil in this basis, if it is known.</param>
    public List<(Eigenpair Pair, int Column)> Extract(
        Block basis, Predicate<Complex> keepVectors, RitzBasis? ritz = null)
    {
        var pairs = new List<(Eigenpair, int)>();
        if (basis.Columns == 0)
        {
            return pairs;
        }

        using var buffer = new BlockBuffer(basis.Rows, 2 * Math.Min(basis.Columns, PanelWidth + 1));
        ritz ??= new(
            problem.Kernel.WithoutNullParts(basis, workers, () => Project(problem.K, basis, buffer.Block)),
            Project(problem.M, basis, buffer.Block));
        basis.Transform(ritz.Vectors);
        for (int start = 0, end; start < basis.Columns; start = end)
        {
            end = Math.Min(basis.Columns, start + PanelWidth);
            end += ritz.Values[end - 1].Imaginary > 0 ? 1 : 0;
            var residuals = Residuals(basis.Slice(start, end - start), ritz.Values[start..end], buffer.Block);
            for (int column = start; column < end; column = RitzBasis.Partner(ritz.Values, column) + 1)
            {
                var value = ritz.Values[column];
                double[][] vectors = !keepVectors(value) ? []
                    : value.Imaginary == 0 ? [basis[column].ToArray()]
                    : [basis[column].ToArray(), basis[column + 1].ToArray()];
                var (residual, rounding) = residuals[column - start];
                pairs.Add((new(value, residual, ritz.Sign(column), vectors) { RoundingLevel = rounding }, column));
            }
        }

        return pairs;
    }

    private static double SquaredNorm(Block block, int column, int partner) =>
        BlockAlgebra.Dot(block[column], block[column]) + BlockAlgebra.Dot(block[partner], block[partner]);

    private static void ScaleRows(ReadOnlySpan<double> factors, ReadOnlySpan<double> source, Span<double> target)
    {
        for (int row = 0; row < target.Length; row++)
        {
            target[row] = factors[row] * source[row];
        }
    }

    private DenseMatrix Project(CsrMatrix matrix, Block basis, Block scratch)
    {
        var projection = new DenseMatrix(basis.Columns, basis.Columns);
        for (int start = 0; start < basis.Columns; start += PanelWidth)
        {
            var product = scratch.Slice(0, Math.Min(PanelWidth, basis.Columns - start));
            matrix.Multiply(basis.Slice(start, product.Columns), product, workers);
            projection.SetPart(0, start, basis.TransposeTimes(product));
        }

        return projection;
    }

    private (double Residual, double RoundingLevel)[] Residuals(Block x, Complex[] values, Block scratch)
    {
        Block r = scratch.Slice(0, x.Columns), mx = scratch.Slice(x.Columns, x.Columns);
        var lambda = RitzBasis.RealForm(values);
        double[] Norms(Block block) =>
            [.. values.Select((_, column) => Math.Sqrt(SquaredNorm(block, column, RitzBasis.Partner(values, column))))];

        void Multiply()
        {
            problem.K.Multiply(x, r, workers);
            problem.M.Multiply(x, mx, workers);
        }

        if (problem.Kernel.HasJordanBlock)
        {
            Multiply();
            r.SubtractProduct(mx, lambda);
            problem.Kernel.Restore(x, r, lambda, workers);
        }

        Multiply();
        for (int column = 0; column < x.Columns; column++)
        {
            problem.ToStatedRows?.Invoke(r[column]);
            problem.ToStatedRows?.Invoke(mx[column]);
        }

        var (stiffness, mass) = (Norms(r), Norms(mx));
        r.SubtractProduct(mx, lambda);
        double[] misfit = Norms(r);
        for (int column = 0; column < x.Columns; column++)
        {
            ScaleRows(problem.RoundingOfRows(workers), x[column], r[column]);
        }

        double[] rounding = Norms(r);
        double[] size = [.. values.Select((value, j) => stiffness[j] + (value.Magnitude * mass[j]))];
        return [.. size.Select((whole, j) => (misfit[j] / whole, rounding[j] / whole))];
    }
}
