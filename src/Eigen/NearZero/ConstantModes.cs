using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>The eigenvector close to the constant e that a nearly neutral body has.</summary>
/// <param name="Body">The body.</param>
/// <param name="Bound">Roughly |λ|, or more. It holds even where the pair has no correct digit.</param>
/// <param name="Pair">As the search found it.</param>
/// <param name="IsTrue">False if it may be the false zero in disguise.</param>
internal sealed record ConstantMode(int Body, double Bound, Eigenpair Pair, bool IsTrue);

/// <summary>
/// Parts the nearly constant eigenvectors of a disc from the others. Both K and M all but vanish on them, so a
/// Rayleigh–Ritz step could not tell how much of them belongs in the others, and would spoil those. T can tell.
/// </summary>
internal sealed class ConstantModes(EigenProblem problem, Workers workers)
{
    /// <summary>
    /// The share of a vector's squared norm in the constants from which it counts as nearly constant.
    /// </summary>
    private const double NearlyConstant = 0.9;

    /// <summary>Equal bodies share their vectors. A body with a smaller share than this has only noise.</summary>
    private const double LeastShare = 1e-4;

    private readonly int[] bodies = problem.Kernel.NearlyNeutralBodies;
    private double[]? weights;

    /// <summary>Returns the modes, and a basis for the other eigenvalues, which overwrites that of the disc.</summary>
    /// <param name="disc">The eigenvalues.</param>
    /// <param name="mayBeMode">Whether a body's mode can have a given modulus.</param>
    public (List<ConstantMode> Modes, Block Others) SplitOff(Disc disc, Func<int, double, bool> mayBeMode)
    {
        var basis = disc.Basis.Block;
        if (bodies.Length == 0 || basis.Columns == 0)
        {
            return ([], basis);
        }

        var schur = new SchurForm(disc.Theta);
        var eigenvectors = schur.Eigenvectors();
        double Modulus(int column) => (disc.Centre + (1 / schur.Values[column])).Magnitude;
        var shares = Shares(basis, eigenvectors);
        IEnumerable<int> Owners(int column) => Enumerable.Range(0, bodies.Length)
            .Where(place => shares[place, column] > LeastShare && mayBeMode(bodies[place], Modulus(column)));

        // A body has one such mode, the smallest. Any further one is an eigenvector like the others.
        List<int> chosen = [];
        foreach (int column in Enumerable.Range(0, basis.Columns).OrderBy(Modulus))
        {
            if (Owners(column).Sum(place => shares[place, column]) > NearlyConstant
                && chosen.Append(column).SelectMany(Owners).Distinct().Count() > chosen.Count)
            {
                chosen.Add(column);
            }
        }

        chosen = chosen.FindAll(column => chosen.Contains(RitzBasis.Partner(schur.Values, column)));
        if (chosen.Count == 0)
        {
            return ([], basis);
        }

        List<ConstantMode> modes = [];
        foreach (var (place, body) in bodies.Index())
        {
            int column = chosen.MaxBy(column => shares[place, column]);
            if (shares[place, column] > LeastShare)
            {
                var pair = PairOn(body, basis, eigenvectors.SelectColumns([column]));
                modes.Add(new(body, Modulus(column), pair, problem.Kernel.NeutralityOf(body) == Neutrality.Near));
            }
        }

        var others = schur.InvariantSubspace(Enumerable.Range(0, basis.Columns).Except(chosen));
        basis.Transform(others);
        return (modes, basis.Slice(0, others.Columns));
    }

    /// <summary>
    /// Adds the multiples of e that make eᵀMx zero. Single precision cannot see that error in the vector of a small
    /// eigenvalue, since its K does not vanish on e. On a nearly neutral body it is safe only for the constant mode.
    /// </summary>
    public void Balance(Span<double> x)
    {
        var kernel = problem.Kernel;
        double[] shares = bodies.Length > 0 ? Shares(x) : [];
        var safe = Enumerable.Range(0, kernel.BodyCount).Where(body => kernel.NeutralityOf(body) == Neutrality.Far)
            .Concat(bodies.Where((_, place) => shares.Sum() > NearlyConstant && shares[place] > LeastShare));
        double[] excess = new double[kernel.BodyCount], constants = new double[kernel.BodyCount];
        for (int row = 0; row < x.Length; row++)
        {
            excess[kernel.BodyOf(row)] += kernel.MassOfOnes[row] * x[row];
        }

        foreach (int body in safe)
        {
            constants[body] = -excess[body] / kernel.SignedMass(body);
        }

        for (int row = 0; row < x.Length; row++)
        {
            x[row] += constants[kernel.BodyOf(row)] * kernel.Constant(row);
        }
    }

    // [body, vector]
    private DenseMatrix Shares(Block basis, DenseMatrix coordinates)
    {
        var shares = new DenseMatrix(bodies.Length, coordinates.Columns);
        using var vector = new BlockBuffer(basis.Rows, 1);
        for (int column = 0; column < coordinates.Columns; column++)
        {
            vector.Block.SetProduct(basis, coordinates.SelectColumns([column]));
            Shares(vector.Block[0]).CopyTo(shares.Column(column));
        }

        return shares;
    }

    // For each body, the squared cosine with its e, weighted by mass so that grading does not sway it.
    private double[] Shares(ReadOnlySpan<double> x)
    {
        var kernel = problem.Kernel;
        weights ??= [.. Enumerable.Range(0, problem.Size).Select(row => problem.M.LargestIn(row))];
        var (overlap, squaredOnes, squaredNorm) = (new double[kernel.BodyCount], new double[kernel.BodyCount], 0.0);
        for (int row = 0; row < x.Length; row++)
        {
            overlap[kernel.BodyOf(row)] += weights[row] * kernel.Constant(row) * x[row];
            squaredOnes[kernel.BodyOf(row)] += weights[row] * kernel.Constant(row);
            squaredNorm += weights[row] * x[row] * x[row];
        }

        return Array.ConvertAll(bodies, body => overlap[body] * overlap[body] / (squaredOnes[body] * squaredNorm));
    }

    // Bodies are not coupled, so the part of an eigenvector on one of them is an eigenvector too.
    private Eigenpair PairOn(int body, Block basis, DenseMatrix coordinates)
    {
        using var vector = new BlockBuffer(basis.Rows, 1);
        vector.Block.SetProduct(basis, coordinates);
        var x = vector.Block[0];
        for (int row = 0; row < x.Length; row++)
        {
            x[row] = problem.Kernel.BodyOf(row) == body ? x[row] : 0;
        }

        return new RayleighRitz(problem, workers).Extract(vector.Block, keepVectors: _ => true)[0].Pair;
    }
}
