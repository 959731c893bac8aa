using MklTE.Interop;
using static System.FormattableString;

namespace MklTE.Studies.Fits;

/// <summary>
/// Searches parts of the box for places that may fit. It takes evenly spread samples, and the linear model of each
/// proposes places near it. The proposals are sampled in the order of their odds and propose in turn, until none is
/// left that the errors of its model could reconcile with the data, or a fixed number of samples is spent.
/// </summary>
/// <param name="box">The bounds.</param>
/// <param name="data">The data.</param>
/// <param name="finalMeshError">
/// The error, near a sample, of the mesh on which the fit is to end, if that is another. What it would match must
/// not be missed.
/// </param>
internal sealed class BoxSearch(SearchBox box, FitData data, Func<Sample, double> finalMeshError)
{
    /// <summary>Data that so many places match say next to nothing, and more are not worth their solves.</summary>
    public const int MostFinalists = 20;

    /// <summary>For each unknown: the samples for proposals, and how many of them may go to implausible ones.</summary>
    private const int Descents = 60, LongShots = 6;

    /// <summary>For each unknown: the descents within the model of a sample that was taken for a proposal.</summary>
    private const int LaterStarts = 6;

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

    /// <summary>
    /// Bounds on <see cref="Proposal.Chance"/>: of a finalist that is no accident, of those that still count beside
    /// one, and of the proposals to try first.
    /// </summary>
    private const double NoAccident = 0.02, Rival = 3, Promising = 300;

    /// <summary>So many of the best solutions get samples around them, where a twin may hide.</summary>
    private const int MostExplored = 4;

    private readonly List<Sample> samples = [];
    private readonly List<SearchPart> parts = [];
    private Metric? metric;
    private double finalError;

    public IReadOnlyList<Sample> Samples => samples;

    /// <summary>Null until a sample has enough eigenvalues to set against the data.</summary>
    public Metric? Metric => metric;

    public bool HasTooMany => Finalists().Count > MostFinalists;

    /// <summary>Whether proposals were left untried that might have led to solutions.</summary>
    public bool WasCutShort =>
        parts.Exists(part => part.Pool.Exists(BeyondChance is null ? IsPlausible : IsPromising));

    /// <summary>For data with gaps: the best finalist, if chance cannot explain it.</summary>
    public Proposal? BeyondChance => HasGaps && data.Count > data.Unknowns
        ? parts.SelectMany(part => part.Finalists).Where(each => each.Chance <= NoAccident).MinBy(each => each.Chance)
        : null;

    /// <summary>The sample that came nearest to the data.</summary>
    public Proposal? Closest => Informative.Select(sample => ModelOf(sample, 0).Here()).MinBy(here => here.Misfit);

    private bool HasGaps => data.Match == MatchKind.Some;

    private IEnumerable<Sample> Informative => samples.Where(sample => sample.Slopes.Length > 0);

    /// <summary>Takes the first samples of a part, and follows their promising proposals.</summary>
    public void Begin(SearchPart part)
    {
        parts.Add(part);
        Explore(part, part.Survey.First.Select(place => (place, !HasGaps)), part.Starts);
        Descend(part);
    }

    /// <summary>Takes as many samples again, and follows poorer proposals too.</summary>
    public void Deepen(SearchPart part)
    {
        Explore(part, part.Survey.Second.Select(place => (place, !HasGaps)), part.Starts);
        Descend(part, triesAll: HasGaps);
    }

    public void LookForTwins()
    {
        var best = Finalists().Take(MostExplored).ToList();
        foreach (var part in parts.Where(part => best.Exists(part.Finalists.Contains)))
        {
            var places = best.Where(part.Finalists.Contains).SelectMany(each => Surroundings(each, part.Survey.Cell));
            Explore(part, places.Select(place => (place, false)), part.Starts);
            Descend(part, longShots: 0);
        }
    }

    /// <summary>The distinct places that may fit, the best first.</summary>
    public List<Proposal> Finalists()
    {
        // Settled proposals for one solution agree about as well as the rough meshes do.
        const double SameK = 3 * Settled, Near = 30 * Settled;
        bool AreSame(Proposal kept, Spread spread, Proposal other) => spread.IsValley
            ? Matching.AreAlike(kept.Source, kept.Pairings, other.Source, other.Pairings)
            : metric!.Error(kept.Place, other.Place) <= Math.Max(Near, data.Noise.Min())
                && ModelOf(kept.Source, 0).Change(kept.Pairings, kept.Place, other.Place)
                    <= Math.Max(SameK, data.Noise.Min() / 3);

        List<(Proposal Finalist, Spread Spread)> distinct = [];
        bool isDecided = BeyondChance is not null;
        var counted = parts.SelectMany(part => part.Finalists).Where(each => !isDecided || each.Chance <= Rival);
        foreach (var finalist in counted.OrderBy(finalist => finalist.Misfit))
        {
            if (!distinct.Exists(kept => AreSame(kept.Finalist, kept.Spread, finalist)))
            {
                distinct.Add((finalist, new(finalist.Source, finalist.Pairings, data)));
            }
        }

        return distinct.ConvertAll(kept => kept.Finalist);
    }

    private LinearModel ModelOf(Sample sample, double reach)
    {
        // The estimate of a mesh's error is good to a factor of about two.
        double floor = Metric.Length([2 * sample.MeshError, sample.ModelError, finalError]);
        return new(sample, data, metric!, Math.Max(Settled, floor), reach);
    }

    private bool IsPlausible(Proposal proposal) => proposal.ChiSquared <= data.ChiSquaredLimit;

    // Data with gaps give far too many proposals to keep them all.
    private bool IsConceivable(Proposal proposal) => !HasGaps || proposal.ChiSquared <= 2 * data.ChiSquaredLimit;

    private bool IsPromising(Proposal proposal) => IsPlausible(proposal) && (!HasGaps || proposal.Chance <= Promising);

    private bool IsSettled(Proposal proposal) => proposal.ModelError <= Math.Max(Settled, data.Noise.Min() / 10);

    // A sample without enough eigenvalues speaks for its own place only.
    private bool IsOutdone(Proposal proposal, Sample other)
    {
        double share = other.Slopes.Length > 0 ? BetterInformed : BetterInformed / 10;
        return metric!.Error(other.Place, proposal.Place) < share * proposal.ModelError;
    }

    // Data with gaps need every sample as exact as can be afforded.
    private bool IsFar(Proposal proposal) => !HasGaps && Math.Max(proposal.Misfit, proposal.ModelError) > FarError;

    private void Explore(SearchPart part, IEnumerable<(double[] Place, bool IsFar)> tasks, int starts)
    {
        int done = samples.Count;
        var fresh = part.Crew.Map([.. tasks], (task, run) =>
        {
            var sample = part.Solve(task.Place, task.IsFar, run);
            part.Crew.Report(Invariant($"searching the bounds, sample {Interlocked.Increment(ref done)}"), null);
            return HasGaps ? sample.WithoutCopies(data.Count) : sample;
        });
        samples.AddRange(fresh);
        if (metric is null && Informative.MinBy(sample => new Candidate(sample, data).Misfit) is { } nearest)
        {
            (metric, finalError) = (Metric.Of(box, [.. Informative]), finalMeshError(nearest));
        }

        if (metric is not null)
        {
            Propose(part, fresh, starts);
        }
    }

    // A sample takes over the proposals that it knows better than their own did.
    private void Propose(SearchPart part, Sample[] fresh, int starts)
    {
        double cell = part.Survey.Cell;
        double[][] offsets = [box.Centre, .. box.Spread().Take(box.Dimension * starts)];
        List<Proposal> Of(Sample sample, Run run)
        {
            using var threads = new MklThreads(1);
            double[] Start(double[] offset) =>
                [.. sample.Place.Zip(offset, (at, share) => Math.Clamp(at + (cell * ((2 * share) - 1)), 0, 1))];
            var taken = part.Pool.Where(proposal => IsPlausible(proposal) && IsOutdone(proposal, sample));
            return ModelOf(sample, Reach * cell)
                .Descend(offsets.Select(Start).Concat(taken.Select(proposal => proposal.Place)));
        }

        var proposals = part.Crew.Map([.. fresh.Where(sample => sample.Slopes.Length > 0)], Of)
            .SelectMany(all => all).Where(IsConceivable).ToLookup(IsSettled);
        part.Finalists.AddRange(proposals[true].Where(IsPlausible));
        part.Pool.RemoveAll(proposal => Array.Exists(fresh, sample => IsOutdone(proposal, sample)));
        part.Pool.AddRange(proposals[false].Where(proposal => !samples.Exists(sample => IsOutdone(proposal, sample))));
    }

    // The errors of the models are only guessed at, so the best of the other proposals are tried as well.
    // Among data with gaps that is too dear while there is other hope, and of no use once a match is beyond chance.
    private void Descend(SearchPart part, bool triesAll = false, int longShots = LongShots)
    {
        int left = (Descents * box.Dimension) + part.Survey.First.Length;
        for (longShots *= HasGaps ? 0 : box.Dimension; left > 0; left -= Batch)
        {
            Predicate<Proposal> isWorthTrying = triesAll && BeyondChance is null ? IsConceivable : IsPromising;
            var ranked = part.Pool.OrderBy(proposal => !isWorthTrying(proposal))
                .ThenBy(proposal => isWorthTrying(proposal) ? proposal.Cost : proposal.Misfit + proposal.ModelError);
            List<Proposal> batch = [];
            bool IsWanted(Proposal proposal) => batch.Count < Batch && (isWorthTrying(proposal) || longShots > 0);
            foreach (var proposal in ranked.TakeWhile(IsWanted))
            {
                if (!batch.Exists(other => metric!.Error(other.Place, proposal.Place) < proposal.ModelError))
                {
                    batch.Add(proposal);
                    longShots -= isWorthTrying(proposal) ? 0 : 1;
                }
            }

            if (batch.Count == 0)
            {
                break;
            }

            Explore(part, batch.Select(each => (each.Place, IsFar(each))), LaterStarts);
        }
    }

    // Two solutions that a symmetry makes are parted along a direction in which the data say little.
    private IEnumerable<double[]> Surroundings(Proposal finalist, double cell)
    {
        var directions = new Spread(finalist.Source, finalist.Pairings, data).Directions;
        return from weak in Enumerable.Range(0, Math.Min(2, box.Dimension - 1))
               from step in new[] { -0.7, -0.25, 0.25, 0.7 }
               select finalist.Place.Select((at, axis) => Math.Clamp(at + (step * cell * directions[axis, weak]), 0, 1))
                   .ToArray();
    }
}
