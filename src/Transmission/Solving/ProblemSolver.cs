using System.Diagnostics;
using MklTE.Interop;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Studies;

namespace MklTE.Solving;

/// <summary>From a stated problem to its result: the one path of the solve verb and of the library.</summary>
internal static class ProblemSolver
{
    public static Result Solve(ProblemDescription problem, Run run)
    {
        long start = Stopwatch.GetTimestamp();
        problem.Check();
        new ParameterUse(problem).Check(run);
        Mkl.EnsureLoaded();
        if (problem.Settings.Solver == SolverKind.Cluster)
        {
            Planner.RequireCluster(problem.Settings);
        }

        var result = problem.Accuracy is { } accuracy
            ? new AccuracySearch(problem, accuracy, run).Solve()
            : SolveOnce(problem, run);
        return result with
        {
            ProblemText = problem.ToText(),
            Warnings = [.. run.Warnings],
            Seconds = new(
                run.Seconds(Phase.Mesh),
                run.Seconds(Phase.Assembly),
                run.Seconds(Phase.Analysis),
                run.Seconds(Phase.Analysis) + run.Seconds(Phase.Factorization),
                run.Seconds(Phase.Eigensolve),
                Output: 0,
                Stopwatch.GetElapsedTime(start).TotalSeconds),
            PeakMemoryBytes = PeakMemoryBytes(),
        };
    }

    /// <summary>The largest resident size of this process so far.</summary>
    public static long PeakMemoryBytes()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64;
    }

    private static Result SolveOnce(ProblemDescription problem, Run run)
    {
        var planned = PlannedMesh.Of(problem, run);
        var plan = Planner.For(problem, planned.Counts, run);
        var mesh = planned.Build(run);
        if (problem.Settings.Order > 1 && problem.Mesh.Domain is null)
        {
            StraightSides.Warn(mesh, run);
        }

        var media = problem.MediaFor(mesh, run);
        var prepared = new PreparedProblem(mesh, plan, run) { IsUsedOnce = true };
        return MeshSolver.WithMeshErrors(MeshSolver.Solve(prepared, media, run), prepared.Discrete.Space, media, run);
    }
}
