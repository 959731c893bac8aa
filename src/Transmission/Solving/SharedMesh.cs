using System.Collections.Concurrent;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Interop;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Studies;

namespace MklTE.Solving;

/// <summary>
/// One mesh and order for solves with many media. Solves that run at once each have a prepared problem of their own,
/// which the next one takes over.
/// </summary>
internal sealed class SharedMesh(PlannedMesh planned, int order)
{
    private readonly ConcurrentBag<PreparedProblem> idle = [];
    private readonly Lock gate = new();
    private Mesh? mesh;

    public PlannedMesh Planned => planned;

    public int Order => order;

    /// <summary>Those of the two-field pencil, for each component of its fields.</summary>
    public double Unknowns => (2 * planned.Counts.Nodes(order)) - planned.Counts.BoundaryNodes(order);

    /// <summary>The mesh on which a plain solve of the problem would run.</summary>
    public static SharedMesh StatedBy(ProblemDescription problem, Run run)
    {
        var unrefined = PlannedMesh.Unrefined(problem, run);
        if (problem is { Settings.Order: > 1, Mesh.Domain: null, Accuracy: null })
        {
            StraightSides.Warn(unrefined.Build(run), run);
        }

        return new(unrefined.Refined(problem.Mesh.Refine), problem.Settings.Order);
    }

    /// <summary>The mesh on which a solve ended.</summary>
    public static SharedMesh Of(Result result, Run run) =>
        new(PlannedMesh.Of(result.SolvedOn!, run.Workers), result.Mesh.Order);

    public Mesh Build(Run run)
    {
        lock (gate)
        {
            mesh ??= planned.Build(run);
            _ = mesh.Topology(run.Workers);
            return mesh;
        }
    }

    /// <summary>Refuses the media that an assembly would, for work that does without one.</summary>
    public void RequireValid(Media media, Run run)
    {
        var built = Build(run);
        if (media.IsElastic)
        {
            _ = SolidCheck.Require(built, media, run.Workers);
            return;
        }

        MediaCheck.RequireValid(built, media, run.Workers);
        _ = MediaCheck.RequireBoundaryContrast(built, media, run.Workers);
    }

    public Plan PlanFor(ProblemDescription problem, Run run) =>
        Planner.For(problem with { Settings = problem.Settings with { Order = order } }, planned.Counts, run);

    /// <summary>Assembles a problem on this mesh and works with it. The work must not keep it.</summary>
    public T With<T>(ProblemDescription problem, Run run, Func<AssembledProblem, T> work)
    {
        using var threads = new MklThreads(run.Workers.Threads);
        var plan = PlanFor(problem, run);
        var media = problem.MediaFor(Build(run), run);
        var prepared = idle.TryTake(out var earlier) ? earlier.With(plan) : new(Build(run), plan, run);
        try
        {
            var formulation = MeshSolver.Assemble(
                plan.Settings.Pencil, prepared.Discrete, media, run, plan.Solver == SolverKind.Multigrid);
            return work(new(prepared, media, formulation, run));
        }
        finally
        {
            // A cancellation may have left a coarse level half built.
            if (!run.Cancellation.IsCancellationRequested)
            {
                idle.Add(prepared);
            }
        }
    }
}

/// <summary>A problem after the first step of the main path, for a study that makes its own requests.</summary>
internal sealed record AssembledProblem(PreparedProblem Prepared, Media Media, Formulation Formulation, Run Run)
{
    /// <summary>What the settings ask for, apart from a point to be near to.</summary>
    public SpectrumRequest Request => SpectrumJob.RequestFor(Prepared.Settings, Formulation.Waves);

    /// <summary>A study has no use for a part of one search, so an interrupt is thrown.</summary>
    public Findings Search(SpectrumRequest request)
    {
        var found = SpectrumJob.Solve(Prepared, Formulation, request, Run);
        return found.Spectrum.End == SearchEnd.Interrupted ? throw new OperationCanceledException() : found;
    }

    public Result Conclude(Findings found) => MeshSolver.Conclude(Prepared.Settings, Formulation, found, Media, Run);

    public Result WithMeshErrors(Result result) =>
        MeshSolver.WithMeshErrors(result, Prepared.Discrete.Space, Media, Run);
}
