using System.Diagnostics;
using MklTE.Interop;

namespace MklTE;

/// <summary>Solves one problem on a series of meshes, and keeps each finished step.</summary>
internal sealed class ConvergenceStudy(ProblemDescription problem, Checkpoints checkpoints, Run run)
{
    // Exact roots are sought this far beyond the computed ones, which may lie on either side of them.
    private const double RootMargin = 1.25;

    // A coarse mesh may put some of the wanted modes after others, so each step finds this many more.
    private const int SpareEigenvalues = 3;

    /// <summary>Goes before "mesh 2 of 4" in the progress.</summary>
    public string Label { get; init; } = "";

    /// <summary>An interrupt or a lack of resources ends the study with the steps finished so far.</summary>
    public Convergence On(IReadOnlyList<SeriesMesh> meshes)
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

    private StudyStep Step(SeriesMesh source, Run step)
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
        Preflight.Require(problem, source.Counts, step);
        long start = Stopwatch.GetTimestamp();
        int count = problem.Settings.Count;
        var mesh = source.Build(step);
        var result = MeshSolver.Solve(
            mesh, problem.MediaFor(mesh, step), problem.Settings with { Count = count + SpareEigenvalues }, step);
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
