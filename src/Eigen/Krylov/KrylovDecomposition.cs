using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// The relation T V = V H + W B, with a basis V and a block W of next directions. As Lanczos it keeps W orthogonal
/// to V in the indefinite M inner product, as Arnoldi in the Euclidean one. Every step keeps the relation exact, so
/// it can turn from the first into the second at any point and lose nothing.
/// </summary>
internal sealed partial class KrylovDecomposition : IDisposable
{
    private readonly ShiftInvert operation;
    private readonly Random random;
    private readonly int blockSize;
    private readonly BlockBuffer scratch;
    private BlockBuffer columns;

    public KrylovDecomposition(ShiftInvert operation, KrylovMethod method, int blockSize, int capacity, Random random)
    {
        (this.operation, Method, this.blockSize, this.random) = (operation, method, blockSize, random);
        scratch = new(operation.Problem.Size, blockSize);
        columns = new(operation.Problem.Size, Math.Min(capacity, operation.Dimension) + (2 * blockSize));
    }

    public KrylovMethod Method { get; private set; }

    public DenseMatrix H { get; private set; } = new(0, 0);

    public DenseMatrix B { get; private set; } = new(0, 0);

    public int Size => H.Rows;

    /// <summary>Whether V spans the whole space, so that H has all the eigenvalues of T.</summary>
    public bool IsExhausted => Size == operation.Dimension;

    private Block V => columns.Block.Slice(0, Size);

    private Block W => columns.Block.Slice(Size, B.Rows);

    /// <summary>M W, from one step to the next.</summary>
    private Block MassTimesW => scratch.Block.Slice(0, B.Rows);

    /// <summary>Takes V as invariant, and starts W afresh at random, near some guesses if there are any.</summary>
    public void StartRandomBlock(IReadOnlyList<double[]> guesses)
    {
        Reserve(Size + blockSize);
        B = new(blockSize, Size);
        operation.RandomStart(W, MassTimesW, guesses, random);
        Orthogonalize(firstCoupled: 0, expectSymmetry: false);
    }

    /// <summary>Moves W into V, and makes T W the next block.</summary>
    public void Expand()
    {
        int old = Size, width = B.Rows;
        int firstCoupled = Array.FindIndex(B.Data, entry => entry != 0) is >= 0 and int first ? first / width : old;
        Reserve(old + (2 * width));
        operation.ApplyToMassProduct(MassTimesW, columns.Block.Slice(old + width, width));

        H = H.Resized(old + width, old + width);
        H.SetPart(old, 0, B);
        B = new(width, old + width);
        B.SetPart(0, old, DenseMatrix.Identity(width));
        Orthogonalize(firstCoupled, expectSymmetry: true);
    }

    /// <summary>For each column y, ‖V y‖² and the squared norm of its residual, ‖W B y‖².</summary>
    public (double Vector, double Residual)[] SquaredNorms(DenseMatrix coordinates)
    {
        var weighted = Method == KrylovMethod.Lanczos ? euclideanGram.Resized(Size, Size) * coordinates : coordinates;
        var residuals = B * coordinates;
        return
        [
            .. Enumerable
                .Range(0, coordinates.Columns)
                .Select(j =>
                    (
                        BlockAlgebra.Dot(coordinates.Column(j), weighted.Column(j)),
                        BlockAlgebra.Dot(residuals.Column(j), residuals.Column(j)))),
        ];
    }

    /// <summary>
    /// The implicit restart: shrinks V to V Q, for an orthonormal basis Q of an invariant subspace of H.
    /// </summary>
    public void Restart(DenseMatrix q)
    {
        var (right, left) = (q, q.Transposed());
        if (Method == KrylovMethod.Lanczos && euclideanGram.Resized(Size, Size).InBasis(q).Cholesky() is { } r)
        {
            (right, left) = (q * r.Inverse(), r * left);
        }

        var next = W;
        ChangeBasis(right, left);
        next.CopyTo(W);
    }

    /// <summary>
    /// A basis X of T V Q, from the relation and with no solve, and the Θ with T X ≈ X Θ. Unlike V Q it is free of the
    /// errors that K magnifies.
    /// </summary>
    public (BlockBuffer Basis, DenseMatrix Theta) Image(DenseMatrix q)
    {
        var stacked = H.Resized(Size + B.Rows, Size);
        stacked.SetPart(Size, 0, B);
        var image = new BlockBuffer(V.Rows, q.Columns);
        var theta = H.InBasis(q);
        var coordinates = stacked * q * theta.Inverse();
        if (Method == KrylovMethod.Lanczos && euclideanGram.InBasis(coordinates).Cholesky() is { } r)
        {
            var inverse = r.Inverse();
            (coordinates, theta) = (coordinates * inverse, r * theta * inverse);
        }

        image.Block.SetProduct(columns.Block.Slice(0, stacked.Rows), coordinates);
        return (image, theta);
    }

    public void Dispose()
    {
        columns.Dispose();
        scratch.Dispose();
    }

    /// <summary>V ← V · right, where left · right = I. It leaves W where it was.</summary>
    private void ChangeBasis(DenseMatrix right, DenseMatrix left)
    {
        if (Method == KrylovMethod.Lanczos)
        {
            var both = right.Resized(Size + B.Rows, right.Columns + B.Rows);
            both.SetPart(Size, right.Columns, DenseMatrix.Identity(B.Rows));
            (euclideanGram, massGram) = (euclideanGram.InBasis(both), massGram.InBasis(both));
        }

        V.Transform(right);
        (H, B) = (left * (H * right), B * right);
    }

    private void Reserve(int count)
    {
        if (count > columns.Block.Columns)
        {
            using var old = columns;
            columns = new(old.Block.Rows, count + (count / 2));
            old.Block.Slice(0, Size + B.Rows).CopyTo(columns.Block);
        }
    }
}
