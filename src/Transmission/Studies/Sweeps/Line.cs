using System.Collections.Concurrent;
using MklTE.Assembly;
using MklTE.Eigen;

namespace MklTE.Studies.Sweeps;

/// <summary>
/// A row of points of a sweep, by position from 0, and those of them that are solved so far. Positions between two
/// whole ones are steps that were added for the branches.
/// </summary>
internal sealed class Line(PointSolver solver, Crew crew, int count, Func<double, double[]> valuesAt, Action onPoint)
{
    /// <summary>For the sake of the branches, so many further solves in all, and so many more for each point.</summary>
    private const int SpareSolves = 60, SpareSolvesPerPoint = 4;

    private readonly ConcurrentDictionary<double, SolvedPoint> points = [];
    private int spareSolves = SpareSolves + (SpareSolvesPerPoint * count);

    public int Count => count;

    public Crew Crew => crew;

    /// <summary>The latest walk along the line; null if no branches are followed.</summary>
    public BranchTracker? Tracker { get; private set; }

    /// <summary>While it is set, the points that are searched give snapshots.</summary>
    public bool WantsAnchors { get; set; }

    public int[] Finished => [.. Enumerable.Range(0, count).Where(Has)];

    public int AddedSteps => points.Keys.Count(position => !double.IsInteger(position));

    public SolvedPoint this[int position] => points[position];

    public bool Has(int position) => points.ContainsKey(position);

    public double[] ValuesAt(double position) => valuesAt(position);

    /// <summary>Solves some points in order, and follows the branches through them.</summary>
    /// <returns>For each of them, what a search near it should cover.</returns>
    public SortedList<int, Reach> Walk(IReadOnlyList<int> positions)
    {
        if (!solver.FollowsBranches)
        {
            Search([.. positions.Where(position => !Has(position)).Select(position => (position, Reach.None))]);
            return new(positions.ToDictionary(position => position, _ => Reach.None));
        }

        // Points are solved a few at a time, since what each must cover shows only in those before it.
        int wave = crew.Size == 1 ? 1 : 2 * crew.Size;
        SortedList<int, Reach> reaches = [];
        Tracker = new(At, () => spareSolves-- > 0);
        foreach (var (i, position) in positions.Index())
        {
            if (!Has(position))
            {
                var coming = positions.Skip(i).Where(next => !Has(next)).Take(wave);
                Search([.. coming.Select(next => (next, Tracker.Ahead))]);
            }

            Tracker.MoveTo(position);
            reaches[position] = Tracker.Ahead;
        }

        return reaches;
    }

    public void Search(IReadOnlyList<(int Position, Reach Reach)> tasks) =>
        crew.Map(tasks, (task, run) => Search(task.Position, task.Reach, run));

    public SolvedPoint Add(double position, SolvedPoint point)
    {
        bool isNew = !points.ContainsKey(position);
        points[position] = point;
        if (isNew && double.IsInteger(position))
        {
            onPoint();
        }

        return point;
    }

    /// <summary>Takes the snapshots that have come in, which are as large as the modes.</summary>
    public List<(int Position, Snapshot Snapshot, Formulation Formulation)> TakeSnapshots()
    {
        List<(int, Snapshot, Formulation)> taken = [];
        foreach (int position in Finished)
        {
            if (points[position] is { ForAnchor: var (snapshot, formulation) } point)
            {
                taken.Add((position, snapshot, formulation));
                points[position] = point with { ForAnchor = null };
            }
        }

        return taken;
    }

    private SolvedPoint At(double position, Reach reach) =>
        points.TryGetValue(position, out var known) && known.Width >= reach.Width
            ? known
            : crew.Map([position], (_, run) => Search(position, reach, run))[0];

    private SolvedPoint Search(double position, Reach reach, Run run)
    {
        var role = !double.IsInteger(position) ? PointRole.Step : WantsAnchors ? PointRole.Anchor : PointRole.Listed;
        return Add(position, solver.Solve(valuesAt(position), reach, role, run));
    }
}
