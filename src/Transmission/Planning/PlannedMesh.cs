using MklTE.Meshing;
using MklTE.Problems;

namespace MklTE.Planning;

/// <summary>A mesh whose counts are known before it is built, so that one which cannot fit never is.</summary>
internal sealed class PlannedMesh
{
    private readonly Lazy<(string Identity, double Size)> description;
    private readonly Func<Run, Mesh> build;

    private PlannedMesh(MeshSize counts, Func<(string, double)> describe, Func<Run, Mesh> build) =>
        (Counts, description, this.build) = (counts, new(describe), build);

    public MeshSize Counts { get; }

    /// <summary>With the problem, this fixes the mesh.</summary>
    public string Identity => description.Value.Identity;

    /// <summary>The typical edge length.</summary>
    public double Size => description.Value.Size;

    /// <summary>The mesh that a problem states, before it is refined. A file has to be read for its counts.</summary>
    public static PlannedMesh Unrefined(ProblemDescription problem, Run run) =>
        problem.Mesh is { Domain: { } domain } source && source.Plan(problem.Settings) is { } plan
            ? Of(domain, plan, domain.Name, size: Edge(domain.Dimension, domain.Measure / plan.Counts().Cells))
            : Of(problem.BuildUnrefined(run), run.Workers);

    public static PlannedMesh Of(ProblemDescription problem, Run run) =>
        Unrefined(problem, run).Refined(problem.Mesh.Refine);

    public static PlannedMesh Of(BuiltInDomain domain, int level) => Of(
        domain, domain.Plan(level), FormattableString.Invariant($"{domain.Name}/{level}"), domain.CoarsestSize / level);

    public static PlannedMesh Of(Mesh mesh, Workers workers) => new(
        MeshSize.Of(mesh, workers),
        () => (MeshFingerprint.Of(mesh), Edge(mesh.Dimension, MeshSummary.Of(mesh, workers).Measure / mesh.CellCount)),
        _ => mesh);

    public Mesh Build(Run run) => build(run);

    /// <summary>This mesh with each edge halved so many times.</summary>
    public PlannedMesh Refined(int times) => times == 0 ? this : new(
        Counts.Refined(times),
        () => (FormattableString.Invariant($"{Identity}/halved {times}"), Math.ScaleB(Size, -times)),
        run => Refine(Build(run), times, run));

    private static PlannedMesh Of(BuiltInDomain domain, MeshPlan plan, string identity, double size) =>
        new(MeshSize.Of(plan), () => (identity, size), run =>
        {
            using var phase = run.Enter(Phase.Mesh, domain.Name);
            return plan.Build(run.Workers);
        });

    private static Mesh Refine(Mesh mesh, int times, Run run)
    {
        MeshCounts.RequireIndexable(mesh.CellCount, mesh.Dimension, times);
        for (int level = 0; level < times; level++)
        {
            using var phase = run.Enter(Phase.Mesh, $"refinement {level + 1} of {times}");
            mesh = UniformRefinement.Refine(mesh, run.Workers);
        }

        return mesh;
    }

    // Of a regular simplex with the given measure.
    private static double Edge(int dimension, double measure) =>
        dimension == 2 ? Math.Sqrt(4 * measure / Math.Sqrt(3)) : Math.Cbrt(12 * measure / Math.Sqrt(2));
}
