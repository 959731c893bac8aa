using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// The eigenspaces of some eigenvalues, and how those move when the pencil changes. With a basis X of a space, the
/// derivatives of λ are the eigenvalues of (XᵀMX)⁻¹ Xᵀ(K′ − λM′)X. No conjugate is taken: the pencil is symmetric.
/// </summary>
internal sealed class Eigenspaces
{
    /// <summary>
    /// Values of λ this close, relative, count as copies. A mesh that splits a multiple eigenvalue also picks its
    /// modes, and the derivatives along those would say more of the mesh than of the problem.
    /// </summary>
    private const double Copies = 2e-5;

    /// <summary>Values this close have no order of their own, so their derivatives are listed ascending.</summary>
    private const double Equal = 1e-9;

    private const int SpacesPerPanel = 8;

    private readonly IReadOnlyList<Eigenpair> wanted;
    private readonly List<Eigenpair[]> spaces = [];

    /// <param name="wanted">The eigenvalues, with their vectors.</param>
    /// <param name="found">Those and others, among which their further copies may be.</param>
    public Eigenspaces(IReadOnlyList<Eigenpair> wanted, IEnumerable<Eigenpair> found)
    {
        this.wanted = wanted;
        var left = wanted.Union(found.Where(pair => pair.Vectors.Length > 0)).ToList();
        foreach (var pair in wanted.Where(left.Contains))
        {
            bool IsCopy(Eigenpair other) => other.Vectors.Length == pair.Vectors.Length
                && (other.Value - pair.Value).Magnitude <= Copies * pair.Value.Magnitude;
            spaces.Add([.. left.Where(IsCopy)]);
            left.RemoveAll(IsCopy);
        }
    }

    /// <summary>dλ/dθ for each wanted eigenvalue, from the pencils a step below and above in θ.</summary>
    /// <param name="below">Makes the one pencil.</param>
    /// <param name="above">Makes the other. Only one is alive at a time.</param>
    /// <param name="step">In θ.</param>
    /// <param name="workers">Threads.</param>
    public Complex[] Derivatives(Func<SymmetricPencil> below, Func<SymmetricPencil> above, double step, Workers workers)
    {
        var (lower, upper) = (Project(below(), workers), Project(above(), workers));
        Dictionary<Eigenpair, Complex> slopes = [];
        foreach (var (i, space) in spaces.Index())
        {
            var mass = (upper[i].M + lower[i].M) / 2;
            var change = mass.Solve((upper[i].Shifted - lower[i].Shifted) / (2 * step));
            var values = space.Length == 1 ? [.. change.Diagonal()] : InOrderOfModes(change, space);
            foreach (var (pair, value) in space.Zip(values))
            {
                slopes[pair] = value;
            }
        }

        return [.. wanted.Select(pair => slopes[pair])];
    }

    // Modes that are not coupled keep their own derivatives, which are then the diagonal.
    private static Complex[] InOrderOfModes(Matrix<Complex> change, Eigenpair[] space)
    {
        Complex[] values = [.. change.Evd(Symmetricity.Asymmetric).EigenValues.OrderBy(value => value.Real)];
        if (space.All(pair => (pair.Value - space[0].Value).Magnitude <= Equal * pair.Value.Magnitude))
        {
            return values;
        }

        int[] byDiagonal = [.. Enumerable.Range(0, space.Length).OrderBy(i => change[i, i].Real)];
        return [.. space.Select((_, i) => values[Array.IndexOf(byDiagonal, i)])];
    }

    // The form of one space, whose columns start at a given one of the real Gram matrix.
    private static Matrix<Complex> FormOf(Eigenpair[] space, DenseMatrix gram, int first)
    {
        int width = space[0].Vectors.Length;
        Complex Entry(int i, int j) => width == 1
            ? gram[i, j]
            : new Complex(gram[i, j] - gram[i + 1, j + 1], gram[i, j + 1] + gram[i + 1, j]);
        return Matrix<Complex>.Build.Dense(
            space.Length, space.Length, (i, j) => Entry(first + (width * i), first + (width * j)));
    }

    // Xᵀ(K − λM)X and XᵀMX for each space.
    private List<(Matrix<Complex> Shifted, Matrix<Complex> M)> Project(SymmetricPencil pencil, Workers workers)
    {
        List<(Matrix<Complex>, Matrix<Complex>)> forms = [];
        foreach (var panel in spaces.Chunk(SpacesPerPanel))
        {
            double[][] columns = [.. panel.SelectMany(space => space).SelectMany(pair => pair.Vectors)];
            using BlockBuffer x = BlockBuffer.Of(columns), product = new(pencil.Size, columns.Length);
            DenseMatrix Gram(CsrMatrix matrix)
            {
                matrix.Multiply(x.Block, product.Block, workers);
                return x.Block.TransposeTimes(product.Block);
            }

            var (stiffness, mass, first) = (Gram(pencil.K), Gram(pencil.M), 0);
            foreach (var space in panel)
            {
                var (k, m) = (FormOf(space, stiffness, first), FormOf(space, mass, first));
                Complex Lambda(int i, int j) => (space[i].Value + space[j].Value) / 2;
                forms.Add((k.MapIndexed((i, j, entry) => entry - (Lambda(i, j) * m[i, j])), m));
                first += space.Sum(pair => pair.Vectors.Length);
            }
        }

        return forms;
    }
}
