using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// The pencil on one level, and the maps between it and the level above. The finest level has no maps.
/// </summary>
internal sealed record Level(CsrMatrix K, CsrMatrix M, CoarseSpace? Space = null, CsrMatrix? Restriction = null);

/// <summary>The Galerkin projections of a pencil onto nested coarse spaces, each computed when first needed.</summary>
internal sealed class Hierarchy(EigenProblem problem, IEnumerable<CoarseSpace> coarseSpaces, Workers workers)
    : IDisposable
{
    /// <summary>
    /// Even the shortest local wave must have three nodes on the coarsest level, or a mode could hide there.
    /// </summary>
    private const double LargestLocalPhase = 4.4;

    private readonly IEnumerator<CoarseSpace> source = coarseSpaces.GetEnumerator();
    private readonly List<CoarseSpace> spaces = [];
    private readonly List<Level> levels = [new(problem.K, problem.M)];

    /// <summary>
    /// The relative error of a coarse λ over (kH)². The built-in domains show 0.03 to 0.11; a search that measures more
    /// raises it.
    /// </summary>
    public double DriftPerPhase { get; set; } = 0.08;

    /// <summary>Level 0 is the pencil itself.</summary>
    public Level this[int depth]
    {
        get
        {
            while (levels.Count <= depth)
            {
                var space = Space(levels.Count)!;
                var restriction = space.Prolongation.Transposed();
                var (k, m) = SparseProducts.Galerkin(
                    levels[^1].K, levels[^1].M, space.Prolongation, restriction, workers);
                levels.Add(new(k, m, space, restriction));
            }

            return levels[depth];
        }
    }

    /// <summary>The space of a level from 1 on, or null if the hierarchy is not that deep.</summary>
    public CoarseSpace? Space(int depth)
    {
        while (spaces.Count < depth && source.MoveNext())
        {
            spaces.Add(source.Current);
        }

        return spaces.ElementAtOrDefault(depth - 1);
    }

    /// <summary>The relative error expected of an eigenvalue on a level.</summary>
    public double Drift(int depth, double lambda) => DriftPerPhase * Space(depth)!.MeanPhase * lambda;

    /// <summary>The largest λ that a level resolves everywhere, with at most the given drift.</summary>
    public double Resolved(int depth, double drift) =>
        Math.Min(drift / Drift(depth, 1), LargestLocalPhase / Space(depth)!.LargestPhase);

    public EigenProblem Problem(int depth) =>
        new(this[depth].K, this[depth].M, new(this[depth].M, Space(depth)!.KernelBodies)) { Ceiling = problem.Ceiling };

    public void Dispose() => source.Dispose();
}
