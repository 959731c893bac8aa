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

    /// <summary>Orthonormal columns with the same span.</summary>
    public static DenseMatrix Orthonormalized(this DenseMatrix matrix)
    {
        var basis = matrix.Copy();
        Lapack.Orthonormalize(basis.Rows, basis.Columns, basis.Data);
        return basis;
    }
}
