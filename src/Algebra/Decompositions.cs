using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>Factorizations of small matrices. None changes its argument.</summary>
internal static class Decompositions
{
    /// <summary>Ascending eigenvalues and orthonormal eigenvectors.</summary>
    public static (double[] Values, DenseMatrix Vectors) SymmetricEigen(this DenseMatrix matrix)
    {
        var (values, vectors) = (new double[matrix.Rows], matrix.Copy());
        Lapack.SymmetricEigen(matrix.Rows, vectors.Data, values);
        return (values, vectors);
    }

    /// <summary>matrix⁻¹ · rightHandSides</summary>
    public static DenseMatrix Solve(this DenseMatrix matrix, DenseMatrix rightHandSides)
    {
        var solution = rightHandSides.Copy();
        Lapack.Solve(matrix.Rows, solution.Columns, matrix.Copy().Data, solution.Data);
        return solution;
    }

    public static DenseMatrix Inverse(this DenseMatrix matrix) => matrix.Solve(DenseMatrix.Identity(matrix.Rows));

    /// <summary>The upper triangular R with RᵀR = matrix, or null if the matrix is not positive definite.</summary>
    public static DenseMatrix? Cholesky(this DenseMatrix matrix)
    {
        var factor = DenseMatrix.Of(matrix.Rows, matrix.Rows, (i, j) => i <= j ? matrix[i, j] : 0);
        return Lapack.TryCholesky(matrix.Rows, factor.Data) ? factor : null;
    }

    /// <summary>
    /// An orthonormal basis of the span of the columns, less the directions in which they, scaled to length one, have
    /// a singular value under the given one.
    /// </summary>
    public static DenseMatrix MainSpan(this DenseMatrix matrix, double least)
    {
        double Length(int j) => BlockAlgebra.Norm(matrix.Column(j));
        var unit = matrix.ScaleColumns(
            [.. Enumerable.Range(0, matrix.Columns).Select(j => Length(j) is > 0 and var length ? 1 / length : 0)]);
        var (squares, axes) = unit.TransposeTimes(unit).SymmetricEigen();
        int[] kept = [.. Enumerable.Range(0, squares.Length).Where(j => squares[j] > least * least)];
        return unit * axes.SelectColumns(kept).ScaleColumns([.. kept.Select(j => 1 / Math.Sqrt(squares[j]))]);
    }

    /// <summary>Orthonormal columns with the same span.</summary>
    public static DenseMatrix Orthonormalized(this DenseMatrix matrix)
    {
        var basis = matrix.Copy();
        Lapack.Orthonormalize(basis.Rows, basis.Columns, basis.Data);
        return basis;
    }
}
