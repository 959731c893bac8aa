using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Solves pencils that lie between two searched ones, in the span of the modes of all the searched ones. Modes depend
/// analytically on the pencil, so a dozen snapshots hold them to many digits. The projected pencil is indefinite and
/// can have false eigenvalues, so every pair is judged by its residual in the pencil itself.
/// </summary>
/// <remarks>Several threads may search at once, but not while a snapshot is added.</remarks>
internal sealed class ReducedModel(int capacity) : IDisposable
{
    /// <summary>A vector is about this much more exact than its residual says, down to rounding.</summary>
    private const double ErrorPerResidual = 0.3, LeastError = 2e-11;

    /// <summary>Values this near to the wanted ones, relative, must show that they are not among them.</summary>
    private const double Vicinity = 0.1;

    /// <summary>A Ritz vector with this share of its square among the modes of an anchor descends from them.</summary>
    private const double Likeness = 0.6;

    /// <summary>The share that each wanted mode of both anchors must have among the Ritz vectors taken.</summary>
    private const double LeastShare = 0.8;

    /// <summary>With a larger residual a pair is no eigenpair at all.</summary>
    private const double FalseResidual = 0.3;

    /// <summary>Below this share of the wanted range lies what the basis has caught of the kernel of K.</summary>
    private const double KernelShare = 1e-3;

    private readonly ModalBasis basis = new(capacity);
    private readonly ProjectedFamily stiffness = new(), mass = new();
    private EigenProblem? latest;

    /// <summary>Null if the basis is full.</summary>
    public Anchor? Add(Snapshot snapshot, SpectrumRequest request, Workers workers)
    {
        var pairs = snapshot.Pairs.OrderBy(pair => pair.Residual).ToList();
        if (!basis.HasRoomFor(pairs.Sum(pair => pair.Vectors.Length)))
        {
            return null;
        }

        // Modulo the constants e, residuals have a part along M e, which every column must be orthogonal to.
        void RemoveJordanBlock(Block vectors)
        {
            if (snapshot.Problem.Kernel.HasJordanBlock)
            {
                snapshot.Problem.Kernel.Project(vectors, workers);
            }
        }

        double Error(Eigenpair pair) => Math.Max(LeastError, ErrorPerResidual * pair.Residual);
        var coordinates = basis.Add(
            [.. pairs.SelectMany(pair => pair.Vectors)],
            [.. pairs.SelectMany(pair => pair.Vectors.Select(_ => Error(pair)))],
            RemoveJordanBlock);
        latest = snapshot.Problem;
        var pencil = new PencilCoordinates(
            stiffness.Extend(latest.K, basis.Vectors, workers), mass.Extend(latest.M, basis.Vectors, workers));

        int column = 0;
        DenseMatrix Next(int count) => coordinates.Part(0, (column += count) - count, coordinates.Rows, count);
        return new(
            [.. pairs.Select(pair => (pair.Value, request.Accepts(pair), Next(pair.Vectors.Length)))],
            snapshot.Region, pencil);
    }

    /// <summary>A weighted mean of the pencils of anchors. Null unless all those taken in lie on one line.</summary>
    public EigenProblem? Blend(Anchor[] anchors, double[] weights)
    {
        if (latest is null || Math.Max(stiffness.Terms, mass.Terms) > 2)
        {
            return null;
        }

        var mean = PencilCoordinates.Sum(weights, Array.ConvertAll(anchors, anchor => anchor.Pencil));
        var pencil = new SymmetricPencil(stiffness.Combine(mean.K), mass.Combine(mean.M));
        return new(pencil, latest.Kernel.With(pencil.M)) { Ceiling = latest.Ceiling, ZeroRadius = latest.ZeroRadius };
    }

    /// <summary>Whether the model can vouch for the pencils between two anchors.</summary>
    public bool Bridges(Anchor one, Anchor other) => one.IsCloseTo(other, basis.Count);

    /// <summary>The spectrum of a pencil between two anchors, or null if the basis holds it too poorly.</summary>
    public Spectrum? Search(EigenProblem problem, SpectrumRequest request, Anchor[] neighbours, Workers workers)
    {
        if (problem.Kernel.NearlyNeutral.Sum() > 0 || problem.NearZero != NearZero.Nothing
            || stiffness.CoordinatesOf(problem.K) is not { } ofK || mass.CoordinatesOf(problem.M) is not { } ofM)
        {
            return null;
        }

        DenseMatrix k = new(basis.Count, basis.Count), m = new(basis.Count, basis.Count);
        stiffness.Project(ofK, k);
        mass.Project(ofM, m);
        try
        {
            if (Choose(k, m, request, neighbours) is not var (coordinates, strangers))
            {
                return null;
            }

            using var lifted = new BlockBuffer(problem.Size, coordinates.Columns);
            lifted.Block.SetProduct(basis.Vectors, coordinates);
            problem.Kernel.Project(lifted.Block, workers);
            var ritz = new RitzBasis(k.InBasis(coordinates), m.InBasis(coordinates));
            var pairs = new RayleighRitz(problem, workers).Extract(lifted.Block, keepVectors: _ => true, ritz)
                .Select(entry => entry.Pair).ToLookup(pair => pair.Residual <= FalseResidual);
            return pairs[false].Sum(pair => pair.Vectors.Length) <= strangers ? Judge([.. pairs[true]], request) : null;
        }
        catch (ArithmeticException)
        {
            return null;
        }
    }

    public void Dispose() => basis.Dispose();

    // Every wanted pair must have converged, and every other must be farther from the region than it can be wrong.
    private static Spectrum? Judge(List<Eigenpair> pairs, SpectrumRequest request)
    {
        var real = pairs.Where(pair => pair.IsPositive).OrderBy(pair => pair.Value.Real).ToList();
        var region = WantedRegion.Of(request, real.Select(pair => pair.Value));
        bool IsSettled(Eigenpair pair) => request.Accepts(pair) || pair.Residual < region.Distance(pair.Value);
        if (!double.IsFinite(region.High) || !pairs.TrueForAll(IsSettled))
        {
            return null;
        }

        var listed = real.SkipWhile(pair => pair.Value.Real < region.Low).TakeWhile(request.Accepts).ToList();
        var beyond = real.Except(listed).Select(pair => pair.Value.Real).Where(lambda => lambda > region.High);
        return new()
        {
            Real = listed,
            Other = [.. pairs.Except(listed)],
            CoveredFrom = region.Low,
            CoveredTo = beyond.Append(region.High * (1 + (Vicinity / 10))).Min(),
            End = SearchEnd.Complete,
            Method = request.Method,
        };
    }

    // A basis of the Ritz vectors that descend from the anchors' converged modes, or whose values lie near the wanted
    // ones; and how many of them are like no mode of the anchors. Null if they lack a mode that either anchor wants.
    private static (DenseMatrix Coordinates, int Strangers)? Choose(
        DenseMatrix k, DenseMatrix m, SpectrumRequest request, Anchor[] neighbours)
    {
        // Not the exact middle of the region, which may well be an eigenvalue.
        const double ShareOfEnd = 0.6137;
        double end = neighbours.Average(anchor => anchor.Region.High);
        double shift = request.Low + (ShareOfEnd * (end - request.Low));
        var schur = new SchurForm(DenseMatrix.Of(k.Rows, k.Rows, (i, j) => k[i, j] - (shift * m[i, j])).Solve(m));
        var (vectors, values) = (schur.Eigenvectors(), Array.ConvertAll(schur.Values, theta => shift + (1 / theta)));

        int[] all = [.. Enumerable.Range(0, k.Rows).Where(j => values[j].Magnitude > KernelShare * end)];
        HashSet<int> Like(Func<Complex, bool, bool> isChosen)
        {
            var spans = Array.ConvertAll(neighbours, anchor => anchor.Span(k.Rows, isChosen));
            DenseMatrix Columns(int j) => vectors.SelectColumns([j, RitzBasis.Partner(schur.Values, j)]);
            return [.. all.Where(j => spans.Any(span => Anchor.Share(Columns(j), span) >= Likeness))];
        }

        var (known, converged) = (Like((_, _) => true), Like((_, hasConverged) => hasConverged));
        var region = WantedRegion.Of(request, known.Select(j => values[j]).Where(value => value.Real > 0));
        int[] chosen = [.. all.Where(j => converged.Contains(j) || region.Distance(values[j]) <= Vicinity)];
        if (chosen.Length == 0 || !double.IsFinite(region.High))
        {
            return null;
        }

        var span = schur.InvariantSubspace(chosen);
        bool holdsAll = neighbours.SelectMany(anchor => anchor.Core)
            .All(pair => Anchor.Share(pair.Coordinates, span) >= LeastShare);
        return holdsAll ? (span, chosen.Count(j => !known.Contains(j))) : null;
    }
}
