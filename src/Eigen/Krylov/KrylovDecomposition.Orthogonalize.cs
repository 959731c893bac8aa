using MklTE.Algebra;

namespace MklTE.Eigen;

// How a new block W is made orthogonal to V, and how Lanczos finds that it must give way to Arnoldi.
internal sealed partial class KrylovDecomposition
{
    /// <summary>
    /// A direction of W this nearly M-orthogonal to all of W is a breakdown: the oblique projections would magnify
    /// rounding by the inverse of this cosine.
    /// </summary>
    private const double BreakdownCosine = 1e-4;

    /// <summary>
    /// Symmetry makes the coefficients outside the three-term recurrence zero. Above this, it is lost.
    /// </summary>
    private const double LostSymmetry = 1e-3;

    /// <summary>
    /// The smallest sine of the angle between W and V at which the Lanczos basis is still well conditioned.
    /// </summary>
    private const double SmallestSine = 1e-4;

    /// <summary>
    /// Below this ratio of squared singular values, a Gram matrix no longer shows the rank of its block.
    /// </summary>
    private const double GramResolution = 1e-14;

    // [V W]ᵀ[V W] and [V W]ᵀM[V W], kept by Lanczos only.
    private DenseMatrix euclideanGram = new(0, 0);
    private DenseMatrix massGram = new(0, 0);

    private void Orthogonalize(int firstCoupled, bool expectSymmetry)
    {
        if (Method == KrylovMethod.Lanczos && !TryLanczosStep(firstCoupled, expectSymmetry))
        {
            ContinueAsArnoldi();
        }

        if (Method == KrylovMethod.Arnoldi)
        {
            ArnoldiStep();
            operation.MultiplyByMass(W, MassTimesW);
        }
    }

    private bool TryLanczosStep(int firstCoupled, bool expectSymmetry)
    {
        if (Size + B.Rows > operation.Dimension)
        {
            return false;
        }

        // The three-term recurrence, then one pass over the whole basis against the loss of orthogonality.
        ProjectInMassProduct(firstCoupled);
        if (Normalize(B.Rows) <= 0)
        {
            return false;
        }

        double stray = ProjectInMassProduct(0).LargestMagnitude();
        operation.RemoveKernel(W);
        return (stray <= LostSymmetry || !expectSymmetry) && Normalize(B.Rows) > 0 && TryExtendGrams();
    }

    private DenseMatrix ProjectInMassProduct(int first)
    {
        int count = Size - first;
        operation.MultiplyByMass(W, MassTimesW);
        var coefficients = massGram
            .Part(first, first, count, count)
            .Solve(V.Slice(first, count).TransposeTimes(MassTimesW));
        Subtract(first, coefficients);
        return coefficients;
    }

    private bool TryExtendGrams()
    {
        int width = B.Rows;
        operation.MultiplyByMass(W, MassTimesW);
        var own = W.TransposeTimes(MassTimesW).Symmetrized();
        double reach = Math.Sqrt(MassTimesW.TransposeTimes(MassTimesW).LargestMagnitude());
        if (own.SymmetricEigen().Values.Min(Math.Abs) < BreakdownCosine * reach)
        {
            return false;
        }

        var overlap = V.TransposeTimes(W);
        euclideanGram = euclideanGram.Resized(Size, Size).Resized(Size + width, Size + width);
        euclideanGram.SetPart(0, Size, overlap);
        euclideanGram.SetPart(Size, 0, overlap.Transposed());
        euclideanGram.SetPart(Size, Size, DenseMatrix.Identity(width));
        massGram = massGram.Resized(Size, Size).Resized(Size + width, Size + width);
        massGram.SetPart(Size, Size, own);
        return euclideanGram.Cholesky() is { } r && Enumerable.Range(Size, width).All(j => r[j, j] > SmallestSine);
    }

    // Two rounds of Cholesky QR make the basis at hand orthonormal.
    private void ContinueAsArnoldi()
    {
        Method = KrylovMethod.Arnoldi;
        for (int round = 0; round < 2; round++)
        {
            var r = V.TransposeTimes(V).Cholesky() ?? throw new ArithmeticException("the Lanczos basis lost its rank");
            ChangeBasis(r.Inverse(), r);
        }
    }

    // Block Gram–Schmidt, repeated until a pass removes little. Two passes do unless W has lost rank; rounding noise
    // then becomes a new direction, with a coefficient in B as small as the noise was.
    private void ArnoldiStep()
    {
        const int MostPasses = 8;
        int width = Math.Min(B.Rows, operation.Dimension - Size);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            Subtract(0, V.TransposeTimes(W));
            operation.RemoveKernel(W);
            double survived = Normalize(width);
            if (width == 0 || (pass > 0 && survived > 0.5))
            {
                return;
            }

            if (survived <= 0)
            {
                W.AddNoise(random, 1e-17);
            }
        }

        throw new ArithmeticException("no direction could be added to the Arnoldi basis");
    }

    /// <summary>W ← W − V C, for coefficients C of the columns from the given one on.</summary>
    private void Subtract(int first, DenseMatrix coefficients)
    {
        W.SubtractProduct(V.Slice(first, coefficients.Rows), coefficients);
        H.SetPart(first, 0, H.Part(first, 0, coefficients.Rows, Size) + (coefficients * B));
    }

    /// <summary>
    /// Turns W into its leading singular directions, of length one. Returns the smallest singular value, or 0 if
    /// that could not be resolved.
    /// </summary>
    private double Normalize(int width)
    {
        var (squares, directions) = W.TransposeTimes(W).SymmetricEigen();
        double floor = squares[^1] > 0 ? GramResolution * squares[^1] : 1;
        double[] lengths = [.. squares[^width..].Select(square => Math.Sqrt(Math.Max(square, floor)))];
        directions = directions.Part(0, squares.Length - width, squares.Length, width);
        W.Transform(directions.ScaleColumns([.. lengths.Select(length => 1 / length)]));
        B = directions.ScaleColumns(lengths).TransposeTimes(B);
        return width > 0 && squares[^width] > floor ? lengths[0] : 0;
    }
}
