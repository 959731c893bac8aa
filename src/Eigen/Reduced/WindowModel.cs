using System.Collections.Concurrent;
using MklTE.Algebra;
using MklTE.Interop;

namespace MklTE.Eigen;

/// <summary>
/// Estimates the real eigenvalues in a window, and their derivatives, for any combination of some searched pencils. It
/// works in the span of their modes and touches no sparse matrix, so it takes milliseconds. It gives about four digits
/// and vouches for none: it serves to tell where a true solve is worth its time.
/// </summary>
/// <remarks>Several threads may estimate at once, but not while snapshots are added.</remarks>
internal sealed class WindowModel(int capacity, double low, double high) : IDisposable
{
    /// <summary>A smaller part of a mode is not worth a column. It moves λ by about its square.</summary>
    private const double Negligible = 3e-3;

    /// <summary>With so many poles, what lies a tenth of the window outside it is damped 250 times.</summary>
    private const int Poles = 10;

    /// <summary>The block has so many more columns than any snapshot has in the disc over the window.</summary>
    private const int SpareColumns = 8;

    /// <summary>
    /// The projected pencil is indefinite, and has false eigenvalues. A true mode is a sum of the given ones with
    /// modest coefficients; a false one lives on their small differences, and its squares add up to more than this.
    /// </summary>
    private const double MostCancellation = 3000;

    private readonly ModalBasis basis = new(capacity);
    private readonly ProjectedFamily stiffness = new(), mass = new();
    private readonly List<DenseMatrix> modes = [];
    private readonly ConcurrentBag<Workspace> idle = [];
    private int mostInDisc;
    private DenseMatrix start = new(0, 0), whitening = new(0, 0);

    /// <summary>Takes in the modes of a pencil, and gives that pencil. Null if the basis is full.</summary>
    public PencilCoordinates? Add(Snapshot snapshot, Workers workers)
    {
        double[][] vectors = [.. snapshot.Pairs.SelectMany(pair => pair.Vectors)];
        if (!basis.HasRoomFor(vectors.Length))
        {
            return null;
        }

        var coordinates = basis.Add(vectors, Array.ConvertAll(vectors, _ => Negligible), clean: _ => { });
        modes.Add(coordinates.ScaleColumns([.. vectors.Select(x => 1 / BlockAlgebra.Norm(x))]));
        var inDisc = snapshot.Pairs.Where(pair => (pair.Value - ((low + high) / 2)).Magnitude <= (high - low) / 2);
        mostInDisc = Math.Max(mostInDisc, inDisc.Sum(pair => pair.Vectors.Length));
        var (k, m) = snapshot.Problem.Pencil;
        return new(stiffness.Extend(k, basis.Vectors, workers), mass.Extend(m, basis.Vectors, workers));
    }

    /// <summary>To be called after snapshots have been added, and before the next estimate.</summary>
    public void Prepare()
    {
        var all = DenseMatrix.SideBySide(basis.Count, modes);
        int columns = Math.Min(basis.Count, mostInDisc + SpareColumns);
        var random = new Random(1);
        start = all * DenseMatrix.Of(all.Columns, columns, (_, _) => random.NextDouble() - 0.5);

        // With RᵀR = X Xᵀ, the least coefficients c with X c = y have the length of R⁻ᵀy.
        var spread = all * all.Transposed();
        for (int i = 0; i < spread.Rows; i++)
        {
            spread[i, i] += Negligible * Negligible;
        }

        whitening = spread.Cholesky()!.Inverse();
        idle.Clear();
    }

    /// <summary>The real λ in the window, ascending, each with its rates of change as the pencil changes.</summary>
    public List<(double Lambda, double[] Slopes)> Estimate(PencilCoordinates pencil, PencilCoordinates[] changes)
    {
        var space = idle.TryTake(out var used) ? used : new Workspace(basis.Count);
        try
        {
            stiffness.Project(pencil.K, space.K);
            mass.Project(pencil.M, space.M);
            var block = Filtered(space);
            var ritz = new RitzBasis(space.K.InBasis(block), space.M.InBasis(block));
            int[] inside = [.. Enumerable.Range(0, block.Columns)
                .Where(j => ritz.Values[j] is { Imaginary: 0, Real: var lambda } && lambda >= low && lambda <= high)
                .OrderBy(j => ritz.Values[j].Real)];
            var vectors = block * ritz.Vectors.SelectColumns(inside);
            return WithSlopes([.. inside.Select(j => ritz.Values[j].Real)], vectors, pencil, changes);
        }
        catch (ArithmeticException)
        {
            return [];
        }
        finally
        {
            idle.Add(space);
        }
    }

    public void Dispose() => basis.Dispose();

    private static double Square(ReadOnlySpan<double> x) => BlockAlgebra.Dot(x, x);

    // The product of (K − σM)⁻¹M over the Chebyshev points σ of the window is 1 / T(λ), for a Chebyshev polynomial T:
    // at least 1 inside, and falling fast outside. A few LU factors cost far less than a Schur form of their size.
    private DenseMatrix Filtered(Workspace space)
    {
        var block = start;
        for (int pole = 0; pole < Poles; pole++)
        {
            double shift = (low + high + ((high - low) * Math.Cos(Math.PI * (pole + 0.5) / Poles))) / 2;
            space.K.Data.CopyTo(space.Shifted.Data, 0);
            BlockAlgebra.AddMultiple(space.Shifted.Data, -shift, space.M.Data);
            block = space.M * block;
            Lapack.Solve(block.Rows, block.Columns, space.Shifted.Data, block.Data);
        }

        return block.Orthonormalized();
    }

    // dλ = yᵀ(K′ − λM′)y / yᵀMy
    private List<(double, double[])> WithSlopes(
        double[] lambdas, DenseMatrix vectors, PencilCoordinates pencil, PencilCoordinates[] changes)
    {
        var coefficients = whitening.TransposeTimes(vectors);
        var (ofK, ofM) = (stiffness.Forms(vectors), mass.Forms(vectors));
        List<(double, double[])> values = [];
        foreach (var (j, lambda) in lambdas.Index())
        {
            double Slope(PencilCoordinates change) =>
                (BlockAlgebra.Dot(change.K, ofK[j]) - (lambda * BlockAlgebra.Dot(change.M, ofM[j])))
                / BlockAlgebra.Dot(pencil.M, ofM[j]);
            if (Square(coefficients.Column(j)) <= MostCancellation * Square(vectors.Column(j)))
            {
                values.Add((lambda, Array.ConvertAll(changes, Slope)));
            }
        }

        return values;
    }

    // Matrices of this size would each be a large object, and soon call for a full collection.
    private sealed class Workspace(int size)
    {
        public DenseMatrix K { get; } = new(size, size);

        public DenseMatrix M { get; } = new(size, size);

        public DenseMatrix Shifted { get; } = new(size, size);
    }
}
