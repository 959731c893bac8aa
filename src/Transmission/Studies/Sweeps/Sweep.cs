using System.Diagnostics;
using System.Text.RegularExpressions;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Solving;
using static System.FormattableString;

namespace MklTE.Studies.Sweeps;

/// <summary>Solves a problem at each point of a line or a grid of parameter values.</summary>
internal sealed partial class Sweep
{
    private readonly ProblemDescription stated;
    private readonly IReadOnlyList<SweepAxis> axes;
    private readonly int count;
    private readonly Run run;
    private readonly ParametricProblem problem;
    private readonly List<Line> lines = [];
    private int finished;

    public Sweep(ProblemDescription stated, Run run)
    {
        (this.stated, axes, this.run) = (stated, stated.Study.Vary, run);
        count = axes.Aggregate(1.0, (product, axis) => product * axis.Points) switch
        {
            _ when axes.Count == 0 =>
                throw new InputException("A sweep needs a parameter to vary, such as `vary = n=2:20:100`."),
            > SweepAxis.MostPoints and var points => throw new InputException(
                Invariant($"`vary`: the grid has {points:N0} points, and may have {SweepAxis.MostPoints:N0}.")),
            var points => (int)points,
        };

        var solvable = stated with { Settings = stated.Settings with { KeepMatrices = false } };
        int stride = (count / 400) + 1;
        var tries = Enumerable.Range(0, count).Where(point => point % stride == 0).Prepend(count / 2);
        problem = new(solvable, "vary", [.. axes.Select(axis => axis.Name)], tries.Select(i => ValuesAt(i)), run);
    }

    /// <summary>The size of a pencil from which points are solved in the span of the modes of others.</summary>
    public int InterpolatesFrom { get; init; } = LineInterpolation.FewestUnknowns;

    /// <summary>A sweep that is stopped gives the points that it has finished.</summary>
    /// <param name="checkpoints">Where those are kept for another run; null for nowhere.</param>
    public SweepRecord Solve(Checkpoints? checkpoints = null)
    {
        long start = Stopwatch.GetTimestamp();
        var meshFor = problem.ForEachGeometry(SharedMesh.StatedBy, problem.Typical, run);
        var solver = new PointSolver(problem, meshFor, checkpoints);
        Exception? stop = null;
        try
        {
            SolveLines(solver, meshFor(problem.Typical, run));
        }
        catch (Exception error) when (finished > 0 && error is OperationCanceledException or ResourceException)
        {
            stop = error;
        }

        SolvedPoint[] points = [.. lines.SelectMany(line => line.Finished.Select(position => line[position]))];
        if (stop is null && Array.TrueForAll(points, point => point.Point.IsSkipped))
        {
            throw new InputException($"No point of the sweep can be solved. {Located(points[0].Point)}");
        }

        Warn([.. points.Select(point => point.Point)], solver);
        int Count(PointOrigin origin) => points.Count(point => point.Origin == origin && !point.Point.IsSkipped);
        var branches = lines[0].Tracker?.BranchesAt(lines[0].Finished) ?? [];
        return new(problem.Names, [.. points.Select(point => point.Point)], branches)
        {
            ProblemText = stated.ToText(),
            Reason = WhyIncomplete(points, stop, checkpoints is not null),
            Stop = stop,
            Warnings = [.. run.Warnings],
            Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds,
            Effort = new(
                Count(PointOrigin.Searched), Count(PointOrigin.Interpolated), Count(PointOrigin.Reused),
                lines.Sum(line => line.AddedSteps)),
        };
    }

    [GeneratedRegex(@"[-+0-9.e]*[0-9]")]
    private static partial Regex Number();

    private void SolveLines(PointSolver solver, SharedMesh mesh)
    {
        var crew = Crew.For(problem.Typical, mesh, run);
        int? capacity = LineInterpolation.Capacity(problem, mesh, axes[^1].Points, crew, InterpolatesFrom);
        void Count()
        {
            int done = Interlocked.Increment(ref finished);
            crew.Report(Invariant($"{done} of {count} points"), (double)done / count);
        }

        // Unless its rows have something to share, a grid is one long line.
        using var phase = run.Enter(Phase.Eigensolve, Invariant($"0 of {count} points"));
        int length = capacity is null ? count : axes[^1].Points;
        foreach (int row in Enumerable.Range(0, count / length))
        {
            var line = new Line(solver, crew, length, position => ValuesAt((row * length) + position), Count);
            lines.Add(line);
            if (capacity is { } columns)
            {
                using var interpolation = new LineInterpolation(line, solver, columns, run);
                interpolation.Fill(stated.Settings);
            }

            line.Walk([.. Enumerable.Range(0, length)]);
        }
    }

    // The last parameter changes fastest.
    private double[] ValuesAt(double position)
    {
        var values = new double[axes.Count];
        for (int axis = axes.Count - 1; axis >= 0; axis--)
        {
            values[axis] = axes[axis].At(position % axes[axis].Points);
            position = Math.Floor(position / axes[axis].Points);
        }

        return values;
    }

    private string Located(SweepPoint point, string? text = null) =>
        $"At {problem.Describe(point.Parameters.Values)}: {text ?? point.Reason}";

    private string? WhyIncomplete(SolvedPoint[] points, Exception? stop, bool canResume)
    {
        if (stop is not null)
        {
            return Invariant($"The sweep was stopped after {points.Length} of {count} points.")
                + (stop is ResourceException ? $" {stop.Message}" : "")
                + (canResume ? " The same command goes on from there." : "");
        }

        var incomplete = points.Select(point => point.Point).Where(point => point.Status == "incomplete");
        return incomplete.FirstOrDefault() is { } first
            ? Invariant($"The list is incomplete at {incomplete.Count()} of {count} points. {Located(first)}")
            : null;
    }

    // What differs only in its numbers is said once.
    private void Warn(SweepPoint[] points, PointSolver solver)
    {
        var notes = from point in points
                    from text in point.IsSkipped ? [$"The point is skipped. {point.Reason}"] : point.Warnings
                    select (point, text);
        foreach (var kind in notes.GroupBy(note => Number().Replace(note.text, "")))
        {
            var (point, text) = kind.First();
            int others = kind.Select(note => note.point).Distinct().Count() - 1;
            bool isGeneral = others == points.Length - 1 && kind.All(note => note.text == text);
            string more = others == 0 ? "" : Invariant($" It is the same at {others} more of the points.");
            run.Warn(isGeneral ? text : Located(point, text) + more);
        }

        if (solver.CheckpointTrouble is { } trouble)
        {
            run.Warn(trouble);
        }

        if (lines[0].Tracker is { } tracker)
        {
            WarnOfSteps(tracker.Lost, "A branch could not be followed, and ends");
            WarnOfSteps(tracker.Doubted, "A mode changes so fast that its branch may have been taken for another");
        }
    }

    private void WarnOfSteps(SortedSet<double> positions, string trouble)
    {
        if (positions.Count > 0)
        {
            string places = Spelling.List([.. positions.Select(position => problem.Describe(ValuesAt(position)))]);
            run.Warn($"{trouble} in the step after {places}. That happens where the contrast vanishes, where the mesh "
                + "is too coarse for the mode, and where the steps are far too long.");
        }
    }
}
