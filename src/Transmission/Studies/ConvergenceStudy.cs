using System.Diagnostics;
using MklTE.Interop;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Solving;

namespace MklTE.Studies;

/// <summary>Solves one problem on a series of meshes, and keeps each finished step.</summary>
internal sealed class ConvergenceStudy(ProblemDescription problem, Checkpoints checkpoints, Run run)
{
    // Exact roots are sought this far beyond the computed ones, which may lie on either side of them.
    private const double RootMargin = 1.25;

    // A coarse mesh may put some of the wanted modes after others, so each step finds this many more.
    private const int SpareEigenvalues = 3;

    /// <summary>Goes before "mesh 2 of 4" in the progress.</summary>
    public string Label { get; init; } = "";

    /// <summary>
    /// The problem's own mesh, then meshes with half the edge length each. By default 4 in 2D and 3 in 3D.
    /// </summary>
    public static IReadOnlyList<PlannedMesh> Meshes(ProblemDescription problem, int? levels, Run run)
    {
        // Three or four halvings from this size take seconds.
        // Cubic cells keep the shape's error under that of the finest mesh.
        const int CoarsestUnknowns = 1000, LeastCurvedOrder = 3;
        var series = MeshSeries.Of(problem, CoarsestUnknowns, Math.Max(problem.Settings.Order, LeastCurvedOrder), run);
        return series.Halvings(levels ?? (series.Halved(0).Counts.Dimension == 2 ? 4 : 3));
    }

    /// <summary>An interrupt or a lack of resources ends the study with the steps finished so far.</summary>
    public Convergence On(IReadOnlyList<PlannedMesh> meshes)
    {
        var steps = new List<StudyStep>();
        Exception? stop = null;
        try
        {
            foreach (var mesh in meshes)
            {
                steps.Add(Step(mesh, run.Step($"{Label}mesh {steps.Count + 1} of {meshes.Count}")));
            }
        }
        catch (Exception error) when (error is OperationCanceledException or ResourceException)
        {
            stop = error;
        }

        // The coarser meshes are meant to be too coarse.
        Array.ForEach(steps.LastOrDefault()?.Warnings ?? [], run.Warn);
        List<ExactEigenvalue> exact = steps is [.., { K: [.., var highest] }] && RadialProblem.Of(problem) is { } radial
            ? BesselRoots.Below(radial, RootMargin * highest)
            : [];
        return new(problem.Settings.Order, problem.Settings.Count, steps, exact) { Stop = stop };
    }

    private StudyStep Step(PlannedMesh source, Run step)
    {
        // Threads, memory and scratch space do not change the eigenvalues, and a second run may well have others.
        var settings = problem.Settings with { MemoryBytes = null, ScratchFolder = null };
        var essentials = problem with { Mesh = new(), Threads = 0, Settings = settings };
        string key = $"convergence {source.Identity}\n{essentials.ToText()}";
        if (checkpoints.Find(key, StudyStep.FromCheckpoint) is { } kept)
        {
            return kept;
        }

        Mkl.EnsureLoaded();
        int count = problem.Settings.Count;
        var withSpares = problem with { Settings = problem.Settings with { Count = count + SpareEigenvalues } };
        var plan = Planner.For(withSpares, source.Counts, step);
        long start = Stopwatch.GetTimestamp();
        var mesh = source.Build(step);
        var media = problem.MediaFor(mesh, step);
        var result = MeshSolver.Solve(new(mesh, plan, step), media, step);
        if (result.Interrupted)
        {
            throw new OperationCanceledException();
        }

        double[] k = [.. result.Eigenvalues.Select(eigenvalue => eigenvalue.K)];
        string? reason = k.Length < count || result.Verified == false ? result.Reason : null;
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var finished =
            new StudyStep(result.Unknowns, source.Size, k, ModeSketch.Of(result), seconds, reason, [.. step.Warnings]);
        checkpoints.Keep(key, finished.ToCheckpoint(), run);
        return finished;
    }
}
