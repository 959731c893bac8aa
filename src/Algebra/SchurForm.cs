using System.Numerics;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>The real Schur form A = Q S Qᵀ of a small matrix.</summary>
internal sealed class SchurForm
{
    private readonly DenseMatrix triangle;
    private readonly DenseMatrix vectors;

    public SchurForm(DenseMatrix matrix)
    {
        int size = matrix.Rows;
        (triangle, vectors) = (matrix.Copy(), new(size, size));
        var (real, imaginary) = (new double[size], new double[size]);
        Lapack.Schur(size, triangle.Data, vectors.Data, real, imaginary);
        Values = [.. real.Zip(imaginary, (re, im) => new Complex(re, im))];
    }

    /// <summary>The eigenvalues. Conjugates are neighbours, with the positive imaginary part first.</summary>
    public Complex[] Values { get; }

    /// <summary>
    /// One column per value. The columns of a conjugate pair are the first one's real and imaginary parts.
    /// </summary>
    public DenseMatrix Eigenvectors()
    {
        var eigenvectors = vectors.Copy();
        Lapack.Eigenvectors(Values.Length, triangle.Data, eigenvectors.Data);
        return eigenvectors;
    }

    /// <summary>An orthonormal basis of the invariant subspace of some values, and of their conjugates.</summary>
    public DenseMatrix InvariantSubspace(IEnumerable<int> chosen)
    {
        var selected = new int[Values.Length];
        foreach (int index in chosen)
        {
            selected[index] = 1;
        }

        var reordered = vectors.Copy();
        int dimension = Lapack.MoveToFront(selected, triangle.Copy().Data, reordered.Data);
        return reordered.Resized(reordered.Rows, dimension);
    }
}
