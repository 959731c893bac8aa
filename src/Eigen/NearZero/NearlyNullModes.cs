using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>An eigenvector close to the null vectors e of a nearly neutral body.</summary>
/// <param name="Body">The body.</param>
/// <param name="Bound">Roughly |λ|, or more. It holds even where the pair has no correct digit.</param>
/// <param name="Pair">As the search found it.</param>
/// <param name="IsTrue">False if it may be the false zero in disguise.</param>
internal sealed record NearlyNullMode(int Body, double Bound, Eigenpair Pair, bool IsTrue);

/// <summary>
/// Parts the nearly null eigenvectors of a disc from the others. Both K and M all but vanish on them, so a
/// Rayleigh–Ritz step could not tell how much of them belongs in the others, and would spoil those. T can tell.
/// </summary>
internal sealed class NearlyNullModes(EigenProblem problem, Workers workers)
{
    /// <summary>The share of a vector's squared norm in the kernel from which it counts as nearly null.</summary>
    private const double NearlyNull = 0.9;

    /// <summary>Equal bodies share their vectors. A body with a smaller share than this has only noise.</summary>
    private const double LeastShare = 1e-4;

    private readonly KnownKernel kernel = problem.Kernel;
    private readonly int[] modeCounts = problem.Kernel.NearlyNeutral;
    private (double[] Weights, BodyProjection OntoKernel)? metric;

    private IEnumerable<int> Bodies => Enumerable.Range(0, modeCounts.Length).Where(body => modeCounts[body] > 0);

    /// <summary>Returns the modes, and a basis for the other eigenvalues, which overwrites that of the disc.</summary>
    /// <param name="disc">The eigenvalues.</param>
    /// <param name="mayBeMode">Whether a body's mode can have a given modulus.</param>
    public (List<NearlyNullMode> Modes, Block Others) SplitOff(Disc disc, Func<int, double, bool> mayBeMode)
    {
        var basis = disc.Basis.Block;
        if (!Bodies.Any() || basis.Columns == 0)
        {
            return ([], basis);
        }

        var schur = new SchurForm(disc.Theta);
        var eigenvectors = schur.Eigenvectors();
        double Modulus(int column) => (disc.Centre + (1 / schur.Values[column])).Magnitude;
        var cosines = Cosines(basis, eigenvectors);
        IEnumerable<int> Owners(int column) =>
            Bodies.Where(body => Share(cosines[column][body]) > LeastShare && mayBeMode(body, Modulus(column)));

        // A body has only so many such modes, the smallest. Any further one is an eigenvector like the others.
        List<int> chosen = [];
        foreach (int column in Enumerable.Range(0, basis.Columns).OrderBy(Modulus))
        {
            var rivals = chosen.FindAll(other => Owners(other).Intersect(Owners(column)).Any());
            if (Owners(column).Sum(body => Share(cosines[column][body])) > NearlyNull
                && rivals.Append(column).SelectMany(Owners).Distinct().Sum(body => modeCounts[body]) > rivals.Count)
            {
                chosen.Add(column);
            }
        }

        chosen = chosen.FindAll(column => chosen.Contains(RitzBasis.Partner(schur.Values, column)));
        var columnsOf = Bodies.ToDictionary(
            body => body, body => Independent(chosen, column => cosines[column][body], modeCounts[body]));
        if (chosen.Count == 0 || columnsOf.Values.Sum(columns => columns.Count) < chosen.Count)
        {
            return ([], basis);
        }

        List<NearlyNullMode> modes = [.. columnsOf.Where(entry => entry.Value.Count > 0).SelectMany(entry => ModesOn(
            entry.Key, basis, eigenvectors.SelectColumns(entry.Value), [.. entry.Value.Select(Modulus).Order()]))];
        var others = schur.InvariantSubspace(Enumerable.Range(0, basis.Columns).Except(chosen));
        basis.Transform(others);
        return (modes, basis.Slice(0, others.Columns));
    }

    /// <summary>Whether some vectors have all the nearly null modes among them.</summary>
    public bool AreAllAmong(IEnumerable<double[]> vectors) => !Bodies.Any() || vectors.Count(
        x => Array.ConvertAll(Cosines(x), Share) is var shares && IsNearlyNull(shares)) >= modeCounts.Sum();

    /// <summary>
    /// Adds the multiples of e that make eᵀMx zero, an error that the cycles remove only slowly. For a nearly neutral e
    /// they are large, and safe only in a nearly null mode, or if a Rayleigh–Ritz step with those modes follows.
    /// </summary>
    public void Balance(Span<double> x, bool isBesideModes)
    {
        double[] shares = Bodies.Any() ? Array.ConvertAll(Cosines(x), Share) : [];
        bool isNearlyNull = IsNearlyNull(shares);
        bool IsSafe(int body, Neutrality neutrality) => neutrality == Neutrality.Far
            || (neutrality != Neutrality.Exact && (isBesideModes || (isNearlyNull && shares[body] > LeastShare)));

        double[] excess = kernel.MassProducts.Dots(x);
        double Multiple(int body, int place) => IsSafe(body, kernel.NeutralitiesOf(body)[place])
            ? -excess[(body * kernel.Vectors.Width) + place] / kernel.SignedMasses(body)[place, place]
            : 0;
        kernel.Vectors.AddTo(x, kernel.Vectors.Coefficients(Multiple));
    }

    private static double Share(double[] cosines) => cosines.Sum(cosine => cosine * cosine);

    private bool IsNearlyNull(double[] shares) => Bodies.Sum(body => shares[body]) > NearlyNull;

    // Up to so many of the columns, each the one that adds most of the body's kernel to those before it.
    private static List<int> Independent(List<int> columns, Func<int, double[]> cosinesOf, int most)
    {
        var rests = columns.ToDictionary(column => column, column => (double[])[.. cosinesOf(column)]);
        List<int> taken = [];
        while (taken.Count < most && rests.Values.Any(rest => Share(rest) > LeastShare))
        {
            var (column, pivot) = rests.MaxBy(entry => Share(entry.Value));
            taken.Add(column);
            rests.Remove(column);
            foreach (double[] rest in rests.Values)
            {
                BlockAlgebra.AddMultiple(rest, -BlockAlgebra.Dot(pivot, rest) / Share(pivot), pivot);
            }
        }

        return taken;
    }

    // [vector][body][place]
    private double[][][] Cosines(Block basis, DenseMatrix coordinates)
    {
        using var vector = new BlockBuffer(basis.Rows, 1);
        return [.. Enumerable.Range(0, coordinates.Columns).Select(column =>
        {
            vector.Block.SetProduct(basis, coordinates.SelectColumns([column]));
            return Cosines(vector.Block[0]);
        })];
    }

    // [body][place]: the cosine with each e, weighted by mass so that grading does not sway it.
    private double[][] Cosines(ReadOnlySpan<double> x)
    {
        var vectors = kernel.Vectors;
        if (metric is null)
        {
            double[] largest = workers.Tabulate(problem.Size, row => problem.M.LargestIn(row));
            metric = (largest, new(vectors, vectors.Select((row, entry) => largest[row] * entry, workers), workers));
        }

        var (weights, ontoKernel) = metric.Value;
        double squaredNorm = 0;
        for (int row = 0; row < x.Length; row++)
        {
            squaredNorm += weights[row] * x[row] * x[row];
        }

        double[] parts = ontoKernel.Coefficients(x);
        return [.. ontoKernel.Grams.Select((gram, body) => Enumerable.Range(0, gram.Rows)
            .Select(j => parts[(body * vectors.Width) + j] * Math.Sqrt(gram[j, j] / squaredNorm)).ToArray())];
    }

    // Bodies are not coupled, so the part of an eigenvector on one of them is an eigenvector too.
    private IEnumerable<NearlyNullMode> ModesOn(int body, Block basis, DenseMatrix coordinates, double[] moduli)
    {
        using var vectors = new BlockBuffer(basis.Rows, coordinates.Columns);
        vectors.Block.SetProduct(basis, coordinates);
        for (int column = 0; column < coordinates.Columns; column++)
        {
            kernel.Vectors.Confine(vectors.Block[column], body);
        }

        var pairs = new RayleighRitz(problem, workers).Extract(vectors.Block, keepVectors: _ => true);
        int doubtful = kernel.NeutralitiesOf(body).Count(neutrality => neutrality == Neutrality.Doubtful), rank = 0;
        foreach (var pair in pairs.Select(entry => entry.Pair).OrderBy(pair => pair.Value.Magnitude))
        {
            yield return new(body, moduli[rank], pair, rank >= doubtful);
            rank += pair.Vectors.Length;
        }
    }
}
