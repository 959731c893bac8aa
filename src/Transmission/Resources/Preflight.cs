using MklTE.Interop;
using MklTE.Meshing;

namespace MklTE;

/// <summary>
/// The checks that come before a mesh is built or refined, so that what cannot fit is refused at once.
/// </summary>
internal static class Preflight
{
    /// <summary>The forecast of a solve. A built-in domain is not meshed for it, and no mesh is refined.</summary>
    /// <exception cref="ResourceException">The solve would not fit.</exception>
    public static Forecast Forecast(ProblemDescription problem, Run run) => problem.Accuracy is null
        ? Require(problem, Survey(problem, run).Size, run)
        : throw new InputException(
            "--accuracy finds its mesh by solving, so its cost cannot be predicted; it stops before "
            + "a solve that would not fit. For a forecast, give --order and a mesh size instead.");

    /// <summary>The problem's mesh, if the solve on it would fit.</summary>
    public static Mesh MeshToSolve(ProblemDescription problem, Run run)
    {
        if (problem.Settings.Solver == SolverKind.Cluster)
        {
            RequireCluster();
        }

        return Build(problem, size => Require(problem, size, run), run);
    }

    /// <summary>The problem's mesh, if its pencil would fit.</summary>
    public static Mesh MeshToAssemble(ProblemDescription problem, Run run) => Build(problem, size =>
    {
        var work = new Workload(size, problem.Settings, run.Workers.Threads);
        RequireBytes($"A pencil of {Amounts.Count(work.Unknowns)} unknowns", work.AssemblyBytes, problem.Settings);
    }, run);

    /// <summary>The problem's mesh before it is refined, if it would fit after that.</summary>
    public static Mesh UnrefinedMesh(ProblemDescription problem, Run run) => BuildUnrefined(problem, size =>
    {
        var work = new Workload(size, problem.Settings, run.Workers.Threads);
        RequireBytes($"A mesh of {Amounts.Count(size.Cells)} cells", work.MeshBytes, problem.Settings);
    }, run);

    /// <summary>The forecast of the problem's solve on a mesh of this size.</summary>
    public static Forecast Require(ProblemDescription problem, MeshSize size, Run run)
    {
        bool identity = problem.Regions.Select(region => region.Medium).Append(problem.Medium).All(medium =>
            medium.Tensor is null
                || (medium.Tensor.Constant is { } tensor && Assembly.MediaCheck.IsIdentity(tensor, size.Dimension)));
        var work = new Workload(size, problem.Settings, run.Workers.Threads) { IsClassical = identity };
        return SolverChoice.Require(work, Budget.For(problem.Settings));
    }

    public static void RequireCluster() => (ClusterJob.Current ?? throw new InputException(
        "The cluster solver needs ranks. Start the program under Open MPI: mpirun -n 2 mklte solve … --solver cluster."))
        .RequireSolver();

    private static Mesh Build(ProblemDescription problem, Action<MeshSize> check, Run run) =>
        problem.Mesh.Refined(BuildUnrefined(problem, check, run), run);

    private static Mesh BuildUnrefined(ProblemDescription problem, Action<MeshSize> check, Run run)
    {
        var (size, unrefined) = Survey(problem, run);
        check(size);
        return unrefined ?? problem.BuildUnrefined(run);
    }

    /// <summary>The size of the final mesh; and the unrefined mesh, if it had to be read to learn that.</summary>
    private static (MeshSize Size, Mesh? Unrefined) Survey(ProblemDescription problem, Run run)
    {
        if (problem.Mesh.Plan(problem.Settings.Order) is { } plan)
        {
            return (MeshSize.Of(plan).Refined(problem.Mesh.Refine), null);
        }

        var mesh = problem.BuildUnrefined(run);
        return (MeshSize.Of(mesh, run.Workers).Refined(problem.Mesh.Refine), mesh);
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
