using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Projects matrices of one pattern onto a basis, at the price of a few dot products each. The matrices of a study
/// span a small space, of two dimensions if they are linear in one parameter, and only its basis is projected.
/// </summary>
internal sealed class ProjectedFamily
{
    /// <summary>A smaller relative remainder is the rounding of the assembly.</summary>
    private const double Negligible = 1e-13;

    private const int MostTerms = 16, PanelWidth = 32;

    private readonly List<(CsrMatrix Term, DenseMatrix Projection)> terms = [];

    /// <summary>The dimension of the space that the matrices span.</summary>
    public int Terms => terms.Count;

    /// <summary>Takes in one more matrix, and whatever the basis has gained. Gives its coordinates.</summary>
    public double[] Extend(CsrMatrix matrix, Block basis, Workers workers)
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

        return CoordinatesOf(matrix) ?? [];
    }

    /// <summary>Those of the nearest matrix in the span of the ones taken in. Null for another pattern.</summary>
    public double[]? CoordinatesOf(CsrMatrix matrix) => terms.Count > 0 && Fits(matrix)
        ? [.. terms.Select(each => BlockAlgebra.Dot(Entries(each.Term), Entries(matrix)))]
        : null;

    /// <summary>The matrix with some coordinates.</summary>
    public CsrMatrix Combine(double[] coordinates)
    {
        var sum = Zero(terms[0].Term);
        foreach (var (coordinate, (term, _)) in coordinates.Zip(terms))
        {
            BlockAlgebra.AddMultiple(sum.Values.AsSpan(), coordinate, Entries(term));
        }

        return sum;
    }

    /// <summary>Overwrites a matrix with the projection of the one with some coordinates.</summary>
    public void Project(double[] coordinates, DenseMatrix target)
    {
        Array.Clear(target.Data);
        foreach (var (coordinate, (_, projection)) in coordinates.Zip(terms))
        {
            BlockAlgebra.AddMultiple(target.Data, coordinate, projection.Data);
        }
    }

    /// <summary>[column][term]: yᵀTy, for the columns y of a matrix and the projected terms T.</summary>
    public double[][] Forms(DenseMatrix vectors)
    {
        var products = terms.ConvertAll(each => each.Projection * vectors);
        return [.. Enumerable.Range(0, vectors.Columns).Select(
            j => products.Select(product => BlockAlgebra.Dot(vectors.Column(j), product.Column(j))).ToArray())];
    }

    private static ReadOnlySpan<double> Entries(CsrMatrix matrix) => matrix.Values.AsSpan();

    private static CsrMatrix Zero(CsrMatrix pattern)
    {
        var values = new LongArray<double>(pattern.Values.First, pattern.Values.End);
        values.AsSpan().Clear();
        return pattern.With(values);
    }

    private bool Fits(CsrMatrix matrix) => terms is not [var (first, _), ..]
        || first.Columns.AsSpan().SequenceEqual(matrix.Columns.AsSpan());

    // The part of the matrix that is orthogonal to the terms, at length one.
    private CsrMatrix? NewTerm(CsrMatrix matrix)
    {
        double[] rest = [.. Entries(matrix)];
        double whole = BlockAlgebra.Norm(rest);
        foreach (var (term, _) in terms.Concat(terms))
        {
            BlockAlgebra.AddMultiple(rest, -BlockAlgebra.Dot(Entries(term), rest), Entries(term));
        }

        double length = BlockAlgebra.Norm(rest);
        if (length <= Negligible * whole)
        {
            return null;
        }

        var unit = Zero(terms is [var (first, _), ..] ? first : matrix);
        BlockAlgebra.AddMultiple(unit.Values.AsSpan(), 1 / length, rest);
        return unit;
    }
}
