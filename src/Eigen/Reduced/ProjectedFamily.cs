using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Projects matrices of one pattern onto a basis, at the price of a few dot products each. The matrices of a sweep
/// span a small space, of two dimensions if the medium is linear in the parameter, and only its basis is projected.
/// </summary>
internal sealed class ProjectedFamily
{
    /// <summary>A smaller relative remainder is the rounding of the assembly.</summary>
    private const double Negligible = 1e-13;

    private const int MostTerms = 16, PanelWidth = 32;

    private readonly List<(CsrMatrix Term, DenseMatrix Projection)> terms = [];

    /// <summary>Takes in one more matrix, and whatever the basis has gained.</summary>
    public void Extend(CsrMatrix matrix, Block basis, Workers workers)
    {
        if (terms.Count < MostTerms && Fits(matrix) && NewTerm(matrix) is { } term)
        {
            terms.Add((term, new(0, 0)));
        }

        using var buffer = new BlockBuffer(basis.Rows, PanelWidth);
        for (int i = 0; i < terms.Count; i++)
        {
            var projection = terms[i].Projection.Resized(basis.Columns, basis.Columns);
            for (int start = terms[i].Projection.Columns; start < basis.Columns; start += PanelWidth)
            {
                var product = buffer.Block.Slice(0, Math.Min(PanelWidth, basis.Columns - start));
                terms[i].Term.Multiply(basis.Slice(start, product.Columns), product, workers);
                var columns = basis.Slice(0, start + product.Columns).TransposeTimes(product);
                projection.SetPart(0, start, columns);
                projection.SetPart(start, 0, columns.Transposed());
            }

            terms[i] = (terms[i].Term, projection);
        }
    }

    /// <summary>The projection of the nearest matrix in the span of those taken in. Null for another pattern.</summary>
    public DenseMatrix? Project(CsrMatrix matrix)
    {
        if (terms.Count == 0 || !Fits(matrix))
        {
            return null;
        }

        var sum = new DenseMatrix(terms[0].Projection.Rows, terms[0].Projection.Columns);
        foreach (var (term, projection) in terms)
        {
            AddMultiple(sum.Data, BlockAlgebra.Dot(Entries(term), Entries(matrix)), projection.Data);
        }

        return sum;
    }

    private static ReadOnlySpan<double> Entries(CsrMatrix matrix) => matrix.Values.AsSpan();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    private bool Fits(CsrMatrix matrix) => terms is not [var (first, _), ..]
        || first.Columns.AsSpan().SequenceEqual(matrix.Columns.AsSpan());

    // The part of the matrix that is orthogonal to the terms, at length one.
    private CsrMatrix? NewTerm(CsrMatrix matrix)
    {
        double[] rest = [.. Entries(matrix)];
        double whole = Math.Sqrt(BlockAlgebra.Dot(rest, rest));
        foreach (var (term, _) in terms.Concat(terms))
        {
            AddMultiple(rest, -BlockAlgebra.Dot(Entries(term), rest), Entries(term));
        }

        double length = Math.Sqrt(BlockAlgebra.Dot(rest, rest));
        if (length <= Negligible * whole)
        {
            return null;
        }

        var values = new LongArray<double>(matrix.Values.First, matrix.Values.End);
        values.AsSpan().Clear();
        AddMultiple(values.AsSpan(), 1 / length, rest);
        return (terms is [var (first, _), ..] ? first : matrix).With(values);
    }
}
