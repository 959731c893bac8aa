using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Inverse iteration for eigenvectors x = (E + Y) c so close to the null vectors E of a body that Y would drown in the
/// rounding of x. It holds Y apart. With the kernel pinned, F = (K − σM)⁻¹ exists however small σ is. A step adds
/// F (δλ M X − R) to Y, for X = E + Y and its residual R, and the small pencil EᵀMX c = 0 fixes δλ and c.
/// </summary>
internal sealed class PinnedIteration : IDisposable
{
    /// <summary>Each step gains the ratio of λ − σ to the next eigenvalue, which is several digits.</summary>
    private const int MostSteps = 12;

    /// <summary>Roots this close, relative, are copies. They take their vectors from one step, and so differ.</summary>
    private const double Copies = 1e-9;

    private readonly EigenProblem problem;
    private readonly IShiftedSolver pinned;
    private readonly Workers workers;
    private readonly int body;
    private readonly BlockBuffer buffer;
    private readonly Block me, y, ky, mx, fr, fmx;

    public PinnedIteration(EigenProblem problem, IShiftedSolver pinned, int body, Workers workers)
    {
        (this.problem, this.pinned, this.body, this.workers) = (problem, pinned, body, workers);
        int count = problem.Kernel.Vectors.Counts[body];
        buffer = new(problem.Size, 6 * count);
        Block Part(int number) => buffer.Block.Slice(number * count, count);
        (me, y, ky, mx, fr, fmx) = (Part(0), Part(1), Part(2), Part(3), Part(4), Part(5));
        for (int place = 0; place < count; place++)
        {
            problem.Kernel.MassProducts.Columns[place].CopyTo(me[place]);
            problem.Kernel.Vectors.Confine(me[place], body);
        }
    }

    /// <summary>
    /// The true small eigenpairs of the body that converge, by their ranks among the roots of the small pencil. Their
    /// residuals are those of (E + Y) c as a sum.
    /// </summary>
    public Dictionary<int, Eigenpair> Find(double tolerance)
    {
        Dictionary<int, Eigenpair> found = [];
        try
        {
            foreach (int rank in TrueRanks(Start()).Where(rank => !found.ContainsKey(rank)))
            {
                Follow(rank, tolerance, found);
            }
        }
        catch (ArithmeticException)
        {
            // What has converged stands, and the rest stays set aside.
        }

        return found;
    }

    public void Dispose() => buffer.Dispose();

    private static int[] Ascending(RitzBasis roots) =>
        [.. Enumerable.Range(0, roots.Values.Length).OrderBy(column => roots.Values[column].Real)];

    private static void Add(Block target, double factor, Block source)
    {
        for (int column = 0; column < target.Columns; column++)
        {
            BlockAlgebra.AddMultiple(target[column], factor, source[column]);
        }
    }

    private static double[] Combination(Block block, ReadOnlySpan<double> coefficients)
    {
        var sum = new double[block.Rows];
        for (int column = 0; column < block.Columns; column++)
        {
            BlockAlgebra.AddMultiple(sum, coefficients[column], block[column]);
        }

        return sum;
    }

    // The smallest roots are the false zeros, and the largest belong to no small eigenvalue.
    private int[] TrueRanks(RitzBasis roots)
    {
        var neutralities = problem.Kernel.NeutralitiesOf(body);
        var byModulus = Ascending(roots).Index().OrderBy(entry => roots.Values[entry.Item].Magnitude);
        return [.. byModulus.Where((_, place) => neutralities[place] == Neutrality.Near).Select(entry => entry.Index)];
    }

    private void Follow(int rank, double tolerance, Dictionary<int, Eigenpair> found)
    {
        var (roots, lambda) = (Start(), pinned.Shift);
        for (int step = 0; step < MostSteps; step++)
        {
            int[] columns = Ascending(roots);
            Add(y, roots.Values[columns[rank]].Real - lambda, fmx);
            lambda = roots.Values[columns[rank]].Real;
            problem.K.Multiply(y, ky, workers);
            problem.M.Multiply(y, mx, workers);
            Add(mx, 1, me);
            foreach (var (copy, column) in columns.Index())
            {
                if ((roots.Values[column] - lambda).Magnitude <= Copies * Math.Abs(lambda)
                    && Pair(lambda, roots.Vectors.Column(column)) is var pair && pair.Residual <= tolerance)
                {
                    found[copy] = pair;
                }
            }

            if (found.ContainsKey(rank))
            {
                return;
            }

            roots = Step(lambda);
        }
    }

    private RitzBasis Start()
    {
        y.Clear();
        ky.Clear();
        me.CopyTo(mx);
        return Step(pinned.Shift);
    }

    // Subtracts F R from Y, and gives the values of λ for which some c will do once δλ F M X is added.
    private RitzBasis Step(double lambda)
    {
        ky.CopyTo(fr);
        Add(fr, -lambda, mx);
        pinned.Solve(fr, fr);
        pinned.Solve(mx, fmx);
        Add(y, -1, fr);
        var (excess, slope) = (problem.Kernel.SignedMasses(body) + me.TransposeTimes(y), me.TransposeTimes(fmx));
        return new(DenseMatrix.Of(y.Columns, y.Columns, (i, j) => (lambda * slope[i, j]) - excess[i, j]), slope);
    }

    private Eigenpair Pair(double lambda, ReadOnlySpan<double> c)
    {
        double[] x = Combination(y, c), stiffness = Combination(ky, c), mass = Combination(mx, c);

        // xᵀMx = xᵀKx / λ, and K does not see E.
        int sign = BlockAlgebra.Dot(x, stiffness) / lambda > 0 ? 1 : -1;
        var (vectors, own) = (problem.Kernel.Vectors, c.ToArray());
        vectors.AddTo(x, vectors.Coefficients((owner, place) => owner == body ? own[place] : 0));

        problem.ToStatedRows?.Invoke(stiffness);
        problem.ToStatedRows?.Invoke(mass);
        double size = BlockAlgebra.Norm(stiffness) + (Math.Abs(lambda) * BlockAlgebra.Norm(mass));
        BlockAlgebra.AddMultiple(stiffness, -lambda, mass);
        return new(lambda, BlockAlgebra.Norm(stiffness) / size, sign, [x]);
    }
}
