using MklTE.Assembly;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Solving;

namespace MklTE.Studies;

/// <summary>
/// Puts the mean of each <see cref="DefectiveCluster"/> in the place of its members, rung after rung. A cluster at the
/// end of the list may reach beyond it, so where there may be one the search goes farther, and is cut back afterwards.
/// </summary>
internal sealed class ClusterMeans(SolveSettings asked)
{
    /// <summary>In k, relative.</summary>
    private const double Reach = 0.06;

    /// <summary>A mean is as well conditioned as an ordinary eigenvalue, so its error is scaled like one.</summary>
    private const double OrdinarySignedMass = 0.2;

    /// <summary>
    /// The real values that the last rung had just beyond its list; null if it showed no cluster there.
    /// </summary>
    private int? justBeyond;
    private List<DefectiveCluster> before = [];

    public SolveSettings Widen(SolveSettings settings) => justBeyond is { } more
        ? settings with { Count = settings.Count + more, Overreach = 2 * Reach }
        : settings;

    /// <summary>The result and its modes, as they were asked for.</summary>
    public (Result Result, SolvedModes Modes) Merge(Result result, SolvedModes modes, Run run)
    {
        bool isSuspect = Enumerable.Range(0, modes.Count).Any(place => DefectiveCluster.IsSuspect(result, place));
        var clusters = isSuspect ? DefectiveCluster.AllOf(result, new ModeErrors(modes, run.Workers).Likely()) : [];
        (clusters, before) = (clusters.FindAll(HasShrunk), clusters);
        LookAtEnd(result);

        ModeFields[] fields = [.. modes.Fields];
        foreach (var cluster in clusters)
        {
            result = cluster.Merge(result);
            Array.ForEach(
                cluster.Listed, place => fields[place] = fields[place] with { SignedMass = OrdinarySignedMass });
        }

        int[] order = [.. Enumerable.Range(0, modes.Count).OrderBy(place => result.Eigenvalues[place].K)];
        int[] kept = asked.CountsFromZero ? [.. order.Take(asked.Count)] : order;
        double end = kept.Length < order.Length ? result.Eigenvalues[order[kept.Length]].K : result.SearchedUpTo;
        var notes =
            clusters.Where(cluster => cluster.Mean <= end).Select(cluster => cluster.Describe(isListedAsMean: true));
        return (
            result.Keeping(kept) with { SearchedUpTo = end, Warnings = [.. result.Warnings, .. notes] },
            modes with
            {
                Lambdas = Array.ConvertAll(kept, place => modes.Lambdas[place]),
                Fields = Array.ConvertAll(kept, place => fields[place]),
            });
    }

    // Eigenvalues that are close by chance keep their distance on a finer mesh.
    private bool HasShrunk(DefectiveCluster cluster)
    {
        const double LeastShrinking = 1.25;
        return before.Exists(wider => wider.Members.Length == cluster.Members.Length
            && wider.Radius > LeastShrinking * cluster.Radius
            && Math.Abs((wider.Mean / cluster.Mean) - 1) < wider.Radius / 3);
    }

    // Signs of a cluster: a last mode with a small xᵀMx, or a complex pair close to the last value.
    private void LookAtEnd(Result result)
    {
        int last = (asked.CountsFromZero ? asked.Count : int.MaxValue) - 1;
        if (last >= result.Eigenvalues.Count)
        {
            return;
        }

        double end = result.Eigenvalues[last].K;
        var near = result.AllFound.Where(k => (k - end).Magnitude < Reach * end).ToList();
        bool mayHaveCluster = DefectiveCluster.IsSuspect(result, last) || near.Exists(k => k.Imaginary != 0);
        justBeyond = mayHaveCluster ? near.Count(k => k.Imaginary == 0 && k.Real > end) : null;
    }
}
