using System.Numerics;

namespace MklTE.Studies.Sweeps;

/// <summary>
/// Follows eigenvalues along a line of points. Where a step leaves doubt, it widens the search or halves the step.
/// </summary>
/// <param name="solve">Gives the point at a position, which need not be whole, searched at least so widely.</param>
/// <param name="mayAddSolve">Whether a further solve for the sake of the branches can be afforded.</param>
internal sealed class BranchTracker(Func<double, Reach, SolvedPoint> solve, Func<bool> mayAddSolve)
{
    /// <summary>In steps of the sweep: the shortest to take, and one too short to explain a doubt.</summary>
    private const double ShortestStep = 1.0 / 16, ShortStep = 0.25;

    private readonly List<Branch> all = [];
    private List<Branch> alive = [];
    private double position, meshError;

    /// <summary>What the search at the next point should cover.</summary>
    public Reach Ahead { get; private set; } = Reach.None;

    /// <summary>The positions after which a followed branch found no way on, or only a doubtful one.</summary>
    public SortedSet<double> Lost { get; } = [];

    public SortedSet<double> Doubted { get; } = [];

    /// <summary>Each branch that is listed somewhere, at the given positions, by where and how low it starts.</summary>
    public Complex?[][] BranchesAt(IReadOnlyList<int> positions) =>
    [
        .. all.Where(branch => branch.Listed.Count > 0)
            .OrderBy(branch => branch.Listed[0])
            .ThenBy(branch => branch.K[branch.Listed[0]].Real)
            .Select(branch => positions.Select(branch.At).ToArray()),
    ];

    /// <summary>Goes on to a point of the sweep beyond those so far.</summary>
    public void MoveTo(int target)
    {
        var point = solve(target, Ahead);
        if (point.Point.IsSkipped)
        {
            (alive, position, Ahead) = ([], target, Reach.None);
            return;
        }

        meshError = point.Point.Eigenvalues.Max(value => value.ErrorEstimate ?? value.MeshError) ?? meshError;
        StepTo(target, point);

        // At the start, and again after a medium without contrast, those that are listed are followed from then on.
        if (!alive.Exists(branch => branch.IsFollowed))
        {
            alive.ForEach(branch => branch.IsFollowed = branch.Place.IsListed);
        }

        double? lastListed = point.Point.Eigenvalues is [.., var last] ? last.K : null;
        Ahead = new(PlacesOf(branch => branch.IsFollowed), ReachWidth.Usual, lastListed);
    }

    private Complex[] PlacesOf(Predicate<Branch> isChosen) =>
        [.. alive.FindAll(isChosen).Select(branch => branch.Place.K)];

    private void StepTo(double target, SolvedPoint point)
    {
        var places = Place.Of(point.Marks, meshError);
        while (true)
        {
            var links = Links.Between(alive.ConvertAll(branch => branch.Place), i => alive[i].IsFollowed, places);
            var doubts = alive.Zip(links).Where(step => step.First.NeedsCare(step.Second)).ToList();
            bool isMissing = doubts.Exists(step => step.Second.Target is null);
            bool isFarOff = doubts.Exists(step => step.First.IsFollowed && !step.Second.IsClose);
            bool mayWiden = point.Width < ReachWidth.WideAndComplex
                && (isMissing || (isFarOff && target - position <= ShortStep));
            if (doubts.Count > 0 && mayWiden && mayAddSolve())
            {
                point = solve(target, new(PlacesOf(branch => branch.Matters), point.Width + 1));
                places = Place.Of(point.Marks, meshError);
            }
            else if (doubts.Count == 0 || !TryStepHalfway(target))
            {
                Commit(target, places, links);
                return;
            }
        }
    }

    private bool TryStepHalfway(double target)
    {
        double middle = target - position > 1 ? Math.Floor((position + target) / 2) : (position + target) / 2;
        if (target - position <= ShortestStep || !mayAddSolve())
        {
            return false;
        }

        var point = solve(middle, double.IsInteger(middle) ? Ahead : new(PlacesOf(branch => branch.Matters)));
        if (point.Point.IsSkipped)
        {
            // The contrast vanishes on the way, and the branches go off to infinity there.
            (alive, position) = ([], middle);
        }
        else
        {
            StepTo(middle, point);
        }

        return true;
    }

    private void Commit(double target, Place[] places, Link[] links)
    {
        List<Branch> next = [];
        foreach (var (branch, link) in alive.Zip(links))
        {
            if (branch.IsFollowed && !link.IsClose)
            {
                (link.Target is null ? Lost : Doubted).Add(Math.Floor(position));
            }

            if (link.Target is not null)
            {
                branch.MoveTo(target, link.Target.ReachedFrom(branch.Place));
                next.Add(branch);
            }
        }

        var taken = links.Select(link => link.Target).ToHashSet(ReferenceEqualityComparer.Instance);
        foreach (var place in places.Where(place => !taken.Contains(place)))
        {
            next.Add(new(place));
            next[^1].MoveTo(target, place);
        }

        // One that was never listed is of no use once it has ended.
        all.AddRange(next.Where(branch => branch.Listed is [var first] && first == target));
        (alive, position) = (next, target);
    }

    private sealed class Branch(Place start)
    {
        public Place Place { get; private set; } = start;

        /// <summary>Whether it must go on to the last point, listed or not.</summary>
        public bool IsFollowed { get; set; }

        public bool Matters => IsFollowed || Place.IsListed;

        /// <summary>The positions at which it is listed.</summary>
        public List<int> Listed { get; } = [];

        public Dictionary<int, Complex> K { get; } = [];

        // One that is only listed may just have left what the search covers.
        public bool NeedsCare(Link link) => !link.IsSure && (IsFollowed || (Matters && link.Target is not null));

        public Complex? At(int position) =>
            position >= Listed[0] && (IsFollowed || position <= Listed[^1]) && K.TryGetValue(position, out var k)
                ? k
                : null;

        public void MoveTo(double position, Place place)
        {
            if (!double.IsInteger(position))
            {
                Place = place with { IsListed = Place.IsListed };
                return;
            }

            (Place, K[(int)position]) = (place, place.K);
            if (place.IsListed)
            {
                Listed.Add((int)position);
            }
        }
    }
}
