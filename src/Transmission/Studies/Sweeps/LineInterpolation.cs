using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Interop;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Solving;

namespace MklTE.Studies.Sweeps;

/// <summary>
/// Solves a line of large problems by searching a few of its points, the anchors, and solving the others in the span
/// of their modes. A point for which that falls short becomes an anchor itself.
/// </summary>
internal sealed class LineInterpolation(Line line, PointSolver solver, int capacity, Run run) : IDisposable
{
    /// <summary>A smaller pencil is searched in little more time than the model takes.</summary>
    public const int FewestUnknowns = 15_000;

    /// <summary>Fewer anchors hardly ever give eight digits, and a shorter line has few points besides.</summary>
    private const int FirstAnchors = 6, FewestPoints = 16;

    /// <summary>The dense eigenproblem grows with the cube of the basis.</summary>
    private const int MostColumns = 500, FewestColumns = 150;

    private const double MemoryShare = 0.25;

    private readonly ReducedModel model = new(capacity);
    private readonly SortedList<int, Anchor> anchors = [];
    private Formulation? latest;
    private bool isFull;

    /// <summary>Null if a line is better searched point by point, or has to be.</summary>
    public static int? Capacity(ParametricProblem problem, SharedMesh mesh, int points, Crew crew, int fewestUnknowns)
    {
        // With a conductive boundary eigenvalues come in through zero, where the model does not look.
        var typical = problem.Typical;
        bool applies = typical.Settings is { Near: null, Verify: false, Pencil: PencilKind.TwoField }
            && typical is { Accuracy: null, Conductivity: null } && !problem.Names.Any(problem.MovesShape);
        double unknowns = typical.Settings.Components(mesh.Planned.Counts.Dimension) * mesh.Unknowns;
        bool pays = unknowns >= fewestUnknowns && points >= Math.Max(FewestPoints, 2 * crew.Size);
        double room = MemoryShare * Budget.For(typical.Settings).MemoryBytes / (sizeof(double) * unknowns);
        return applies && pays && room >= FewestColumns ? (int)Math.Min(room, MostColumns) : null;
    }

    /// <summary>Solves the points, but for those that are left once the model is full and still falls short.</summary>
    public void Fill(SolveSettings settings)
    {
        var request = new SpectrumRequest { FirstShift = 0, Tolerance = settings.Tolerance };
        foreach (int position in Enumerable.Range(0, line.Count))
        {
            if (solver.Kept(line.ValuesAt(position), run) is { } kept)
            {
                line.Add(position, kept);
            }
        }

        line.WantsAnchors = true;
        var reaches = line.Walk(Skeleton());
        List<int> failed = [];
        while (!(isFull && failed.Count > 0))
        {
            AddAnchors(request);
            var next = Next(failed);
            failed.AddRange(next.Zip(line.Crew.Map(next, TryInterpolate)).Where(trial => !trial.Second)
                .Select(trial => trial.First));
            if (failed.Count == 0 && next.Count == 0)
            {
                break;
            }

            if (!isFull && (failed.Count >= line.Crew.Size || next.Count == 0))
            {
                Reach Near(int position) => reaches.MinBy(known => Math.Abs(known.Key - position)).Value;
                line.Search(failed.ConvertAll(position => (position, Near(position))));
                failed.Clear();
            }
        }

        line.WantsAnchors = false;
    }

    public void Dispose() => model.Dispose();

    // Closer together toward the ends, where an interpolation has support from one side only. And toward the small
    // values of a parameter that keeps its sign, since modes change with the ratio of two values.
    private int[] Skeleton()
    {
        const double MostSkew = 6;
        double ratio = line.ValuesAt(line.Count - 1)[^1] / line.ValuesAt(0)[^1];
        double skew = ratio > 0 && double.IsFinite(ratio) ? Math.Clamp(ratio, 1 / MostSkew, MostSkew) : 1;
        static double Spread(double t) => (t + Math.Pow(Math.Sin(Math.PI * t / 2), 2)) / 2;
        double Skewed(double t) => skew == 1 ? t : (Math.Pow(skew, t) - 1) / (skew - 1);
        return [.. Enumerable.Range(0, FirstAnchors)
            .Select(i => (int)Math.Round((line.Count - 1) * Skewed(Spread(i / (FirstAnchors - 1.0))))).Distinct()];
    }

    private void AddAnchors(SpectrumRequest request)
    {
        using var threads = new MklThreads(run.Workers.Threads);
        foreach (var (position, snapshot, formulation) in line.TakeSnapshots())
        {
            if (model.Add(snapshot, request, run.Workers) is { } anchor)
            {
                (anchors[position], latest) = (anchor, formulation);
            }
            else
            {
                isFull = true;
            }
        }
    }

    // The points to try next: those farthest from an anchor, one for each gap first. A gap with a point that has
    // failed waits for its new anchor.
    private List<int> Next(List<int> failed)
    {
        var gaps = Enumerable.Range(0, line.Count).Where(position => !line.Has(position)).GroupBy(Neighbours);
        int Depth(int position) => anchors.Keys.Select(anchor => Math.Abs(anchor - position)).Append(line.Count).Min();
        var ranked = gaps.Where(gap => !gap.Any(failed.Contains))
            .SelectMany(gap => gap.OrderByDescending(Depth).Select((position, rank) => (position, rank)));
        return [.. ranked.OrderBy(entry => entry.rank).ThenByDescending(entry => Depth(entry.position))
            .Select(entry => entry.position).Take(line.Crew.Size)];
    }

    private (int Below, int Above) Neighbours(int position) => (
        anchors.Keys.LastOrDefault(anchor => anchor < position, -1),
        anchors.Keys.FirstOrDefault(anchor => anchor > position, -1));

    private bool TryInterpolate(int position, Run own)
    {
        using var threads = new MklThreads(own.Workers.Threads);
        if (Neighbours(position) is not ( >= 0 and var below, >= 0 and var above)
            || !model.Bridges(anchors[below], anchors[above]))
        {
            return false;
        }

        int[] sides = position - below < above - position ? [below, above] : [above, below];
        var neighbours = Array.ConvertAll(sides, side => (anchors[side], line[side].Point));
        var point = solver.Interpolate(line.ValuesAt(position), model, neighbours, latest!, own);
        if (point is not null)
        {
            line.Add(position, point);
        }

        return point is not null;
    }
}
