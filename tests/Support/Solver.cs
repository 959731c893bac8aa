using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Solving;

namespace MklTE.Tests.Support;

/// <summary>The product's main path, entered with a mesh at hand.</summary>
internal static class Solver
{
    public static PreparedProblem Prepare(Mesh mesh, SolveSettings settings, Run run)
    {
        var work = new Workload(MeshSize.Of(mesh, run.Workers), settings, run.Workers.Threads);
        return new(mesh, Planner.For(work, Budget.For(settings)), run);
    }

    public static Result Solve(Mesh mesh, Media media, SolveSettings settings, Run run) =>
        MeshSolver.Solve(Prepare(mesh, settings, run), media, run);

    public static Formulation Assemble(Mesh mesh, Media media, SolveSettings settings, Run run) =>
        Formulation.Assemble(settings.Pencil, new(mesh, settings.Order, run.Workers), media, run.Workers);
}
