using MklTE.Interop;
using static System.FormattableString;

namespace MklTE.Studies.Fits;

/// <summary>
/// Searches the whole box for places that may fit. It solves at evenly spread samples, and the linear model of each
/// proposes places near it. The proposals are solved in the order of their odds and propose in turn, until none is
/// left that the errors of its model could reconcile with the data.
/// </summary>
/// <param name="box">The bounds.</param>
/// <param name="data">The data.</param>
/// <param name="sampler">Solves roughly, and more so if it is told that no solution is near.</param>
/// <param name="crew">Several at once.</param>
internal sealed class BoxSearch(SearchBox box, FitData data, Func<bool, Sampler> sampler, Crew crew)
{
    /// <summary>
    /// The distance between the first samples, in the logarithm of a parameter. Data with gaps must be matched among
    /// close neighbours, which takes better models.
    /// </summary>
    private const double Spacing = 0.55, SpacingWithGaps = 0.3;

    /// <summary>For each unknown: bounds on the first samples, and the samples for proposals that come after.</summary>
    private const int FewestSamples = 12, MostSamples = 100, Descents = 80, LongShots = 6;

    /// <summary>For each unknown: the descents within the model of one sample.</summary>
    private const int Starts = 6, StartsWithGaps = 50;

    /// <summary>Proposals are solved so many at a time on any machine, so that the outcome is the same.</summary>
    private const int Batch = 4;

    /// <summary>The longest step of a model, in distances between the first samples.</summary>
    private const double Reach = 1.5;

    /// <summary>A model that errs by less than this, relative to k, has said all that the rough meshes can.</summary>
    private const double Settled = 1e-4;

    /// <summary>With a larger misfit or error, a proposal is still some steps from any solution.</summary>
    private const double FarError = 0.015;

    /// <summary>A sample knows better if its model errs by under this share: at half the distance.</summary>
    private const double BetterInformed = 0.25;

    /// <summary>So many of the best solutions get samples around them, where a twin may hide.</summary>
    private const int MostExplored = 4;

    private readonly List<Sample> samples = [];
    private readonly List<Proposal> finalists = [];
    private List<Proposal> pool = [];
    private Metric? metric;
    private double cell;

    /// <summary>The error of the mesh on which the fit is to end. What that would match must not be missed.</summary>
    public double FinalMeshError { get; set; }

    public IReadOnlyList<Sample> Samples => samples;

    /// <summary>Null until a sample has enough eigenvalues to set against the data.</summary>
    public Metric? Metric => metric;

    /// <summary>Whether proposals were left untried that might have led to solutions.</summary>
    public bool WasCutShort { get; private set; }

    /// <summary>The sample that came nearest to the data.</summary>
    public Proposal? Closest => Informative.Select(sample => ModelOf(sample).Here()).MinBy(here => here.Misfit);

    private bool HasGaps => data.Match == MatchKind.Some;

    private IEnumerable<Sample> Informative => samples.Where(sample => sample.Slopes.Length > 0);

    private int FirstCount => (int)Math.Clamp(
        Enumerable.Range(0, box.Dimension).Aggregate(
            1.0, (product, axis) => product * Math.Max(2, box.Width(axis) / (HasGaps ? SpacingWithGaps : Spacing))),
        FewestSamples * box.Dimension, MostSamples * box.Dimension);

    /// <summary>Solves the first samples.</summary>
    public void Survey() => Solve(Far(box.Spread().Take(FirstCount)));

    /// <summary>The distinct places that may fit, the best first.</summary>
    public List<Proposal> Search()
    {
        using var threads = new MklThreads(1);
        cell = Math.Pow(FirstCount, -1.0 / box.Dimension);
        Propose([.. samples]);
        Descend();
        if (finalists.Count == 0)
        {
            Propose(Solve(Far(box.Spread().Skip(FirstCount).Take(FirstCount))));
            Descend();
        }

        Propose(Solve([.. Distinct().Take(MostExplored).SelectMany(Surroundings).Select(place => (place, false))]));
        Descend(longShots: 0);
        return Distinct();
    }

    private LinearModel ModelOf(Sample sample)
    {
        // The estimate of a mesh's error is good to a factor of about two.
        double floor = Math.Max(Settled, double.Hypot(2 * sample.MeshError, FinalMeshError));
        return new(sample, data, metric!, floor, Reach * cell);
    }

    private bool IsPlausible(Proposal proposal) => proposal.ChiSquared <= data.ChiSquaredLimit;

    private bool IsSettled(Proposal proposal) => proposal.ModelError <= Math.Max(Settled, data.Noise.Min() / 10);

    // A sample without enough eigenvalues speaks for its own place only.
    private bool IsOutdone(Proposal proposal, Sample other)
    {
        double share = other.Slopes.Length > 0 ? BetterInformed : BetterInformed / 10;
        return metric!.Error(other.Place, proposal.Place) < share * proposal.ModelError;
    }

    // Data with gaps need every sample as exact as can be afforded.
    private bool IsFar(Proposal proposal) => !HasGaps && Math.Max(proposal.Misfit, proposal.ModelError) > FarError;

    private List<(double[] Place, bool IsFar)> Far(IEnumerable<double[]> places) =>
        [.. places.Select(place => (place, !HasGaps))];

    private Sample[] Solve(IReadOnlyList<(double[] Place, bool IsFar)> tasks)
    {
        int done = samples.Count;
        var solved = crew.Map(tasks, (task, run) =>
        {
            var sample = sampler(task.IsFar).At(task.Place, run);
            crew.Report(Invariant($"searching the bounds, solve {Interlocked.Increment(ref done)}"), null);
            return sample;
        });
        samples.AddRange(solved);
        return solved;
    }

    private void Propose(Sample[] fresh)
    {
        if (!Informative.Any())
        {
            return;
        }

        metric ??= Metric.Of(box, [.. Informative]);
        int starts = box.Dimension * (HasGaps ? StartsWithGaps : Starts);
        double[][] offsets = [box.Centre, .. box.Spread().Take(starts)];
        List<Proposal> Of(Sample sample, Run run)
        {
            using var threads = new MklThreads(1);
            double[] Start(double[] offset) =>
                [.. sample.Place.Zip(offset, (at, share) => Math.Clamp(at + (cell * ((2 * share) - 1)), 0, 1))];
            return ModelOf(sample).Descend(offsets.Select(Start));
        }

        var proposals = crew.Map([.. fresh.Where(sample => sample.Slopes.Length > 0)], Of)
            .SelectMany(all => all).ToLookup(IsSettled);
        finalists.AddRange(proposals[true].Where(IsPlausible));
        pool.RemoveAll(proposal => fresh.Any(sample => IsOutdone(proposal, sample)));
        pool.AddRange(proposals[false].Where(proposal => !samples.Exists(sample => IsOutdone(proposal, sample))));
    }

    // The errors of the models are only guessed at, so the best of the implausible proposals are tried as well.
    private void Descend(int longShots = LongShots)
    {
        int left = (Descents * box.Dimension) + FirstCount;
        for (longShots *= box.Dimension; pool.Count > 0 && left > 0; left -= Batch)
        {
            pool = [.. pool.OrderBy(proposal => !IsPlausible(proposal))
                .ThenBy(proposal => IsPlausible(proposal) ? proposal.Cost : proposal.Misfit + proposal.ModelError)];
            List<Proposal> batch = [];
            bool IsWanted(Proposal proposal) => batch.Count < Batch && (IsPlausible(proposal) || longShots > 0);
            foreach (var proposal in pool.TakeWhile(IsWanted))
            {
                if (!batch.Exists(other => metric!.Error(other.Place, proposal.Place) < proposal.ModelError))
                {
                    batch.Add(proposal);
                    longShots -= IsPlausible(proposal) ? 0 : 1;
                }
            }

            if (batch.Count == 0)
            {
                break;
            }

            Propose(Solve(batch.ConvertAll(each => (each.Place, IsFar(each)))));
        }

        WasCutShort = pool.Exists(IsPlausible);
    }

    // Two solutions that a symmetry makes are parted along a direction in which the data say little.
    private IEnumerable<double[]> Surroundings(Proposal finalist)
    {
        var directions = new Spread(finalist.Source, finalist.Pairings, data).Directions;
        return from weak in Enumerable.Range(0, Math.Min(2, box.Dimension - 1))
               from step in new[] { -0.7, -0.25, 0.25, 0.7 }
               select finalist.Place.Select((at, axis) => Math.Clamp(at + (step * cell * directions[axis, weak]), 0, 1))
                   .ToArray();
    }

    private List<Proposal> Distinct()
    {
        // Settled proposals for one solution agree about as well as the rough meshes do.
        const double SameK = 3 * Settled, Near = 30 * Settled;
        bool AreSame(Proposal kept, Proposal other) => new Spread(kept.Source, kept.Pairings, data).IsValley
            ? Candidate.MatchAlike(kept.Pairings, other.Pairings)
            : metric!.Error(kept.Place, other.Place) <= Math.Max(Near, data.Noise.Min())
                && ModelOf(kept.Source).Change(kept.Pairings, kept.Place, other.Place)
                    <= Math.Max(SameK, data.Noise.Min() / 3);

        List<Proposal> distinct = [];
        foreach (var finalist in finalists.OrderBy(finalist => finalist.Misfit))
        {
            distinct.AddRange(distinct.Exists(kept => AreSame(kept, finalist)) ? [] : [finalist]);
        }

        return distinct;
    }
}
