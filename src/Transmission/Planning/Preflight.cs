using MklTE.Meshing;
using MklTE.Problems;

namespace MklTE.Planning;

/// <summary>
/// The checks that come before a mesh is built or refined, so that what cannot fit is refused at once.
/// </summary>
internal static class Preflight
{
    /// <summary>The plan of a solve. A built-in domain is not meshed for it, and no mesh is refined.</summary>
    /// <exception cref="ResourceException">The solve would not fit.</exception>
    public static Plan Plan(ProblemDescription problem, Run run) => problem.Accuracy is null
        ? Planner.For(problem, PlannedMesh.Of(problem, run).Counts, run)
        : throw new InputException(
            "`accuracy` finds its mesh by solving, so its cost cannot be predicted; it stops before "
            + "a solve that would not fit. For a forecast, give `order` and a mesh size instead.");

    /// <summary>The problem's mesh, if its pencil would fit.</summary>
    public static Mesh MeshToAssemble(ProblemDescription problem, Run run)
    {
        var mesh = PlannedMesh.Of(problem, run);
        var work = new Workload(mesh.Counts, problem.Settings, run.Workers.Threads);
        RequireBytes($"A pencil of {Amounts.Count(work.Unknowns)} unknowns", work.AssemblyBytes, problem.Settings);
        return mesh.Build(run);
    }

    /// <summary>The problem's mesh before it is refined, if it would fit after that.</summary>
    public static Mesh UnrefinedMesh(ProblemDescription problem, Run run)
    {
        var mesh = PlannedMesh.Unrefined(problem, run);
        var work = new Workload(mesh.Refined(problem.Mesh.Refine).Counts, problem.Settings, run.Workers.Threads);
        RequireBytes($"A mesh of {Amounts.Count(work.Mesh.Cells)} cells", work.MeshBytes, problem.Settings);
        return mesh.Build(run);
    }

    private static void RequireBytes(string subject, double bytes, SolveSettings settings)
    {
        if (Budget.For(settings) is var budget && bytes > budget.MemoryBytes)
        {
            throw new ResourceException(
                $"{subject} needs about {Amounts.Bytes(bytes)}, and {budget}. Use a coarser mesh.");
        }
    }
}
