using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>
/// Ever finer meshes of a problem's domain, for studies of convergence. A built-in domain is meshed anew at each
/// fineness. Any other is meshed or read once, with curved cells that its refinements follow.
/// </summary>
internal sealed class MeshSeries
{
    private readonly BuiltInDomain? domain;
    private readonly PlannedMesh? given;

    /// <summary>The level of the built-in domain's first mesh.</summary>
    private readonly int firstLevel;

    private MeshSeries(BuiltInDomain domain, int firstLevel) => (this.domain, this.firstLevel) = (domain, firstLevel);

    private MeshSeries(PlannedMesh given) => this.given = given;

    /// <summary>The series from the problem's own mesh.</summary>
    /// <param name="problem">Its order sets the size of a built-in mesh.</param>
    /// <param name="unknowns">For a built-in domain with no size given.</param>
    /// <param name="curvedOrder">For the cells of CAD geometry.</param>
    /// <param name="run">For the reading, and for the warning about facets.</param>
    public static MeshSeries Of(ProblemDescription problem, long unknowns, int curvedOrder, Run run)
    {
        if (problem.Mesh.Domain is { } domain)
        {
            return new(domain, FirstLevel(problem.Mesh, problem.Settings, unknowns));
        }

        var mesh =
            Preflight.UnrefinedMesh(problem with { Settings = problem.Settings with { Order = curvedOrder } }, run);
        StraightSides.Warn(mesh, run);
        return new(PlannedMesh.Of(mesh, run.Workers).Refined(problem.Mesh.Refine));
    }

    /// <summary>The level of a built-in domain: as stated, or else for about so many unknowns.</summary>
    public static int FirstLevel(MeshSource source, SolveSettings settings, long unknowns)
    {
        var domain = source.Domain!;
        int level = source.Size is { } size
            ? domain.LevelOfSize(size)
            : domain.LevelWithUnknowns(
                (source.Unknowns ?? unknowns) / settings.Components(domain.Dimension), settings.Order);
        MeshCounts.RequireIndexable(domain.Plan(level).Counts().Cells, domain.Dimension, source.Refine);
        return level << source.Refine;
    }

    /// <summary>The refinements of exactly the mesh that a solve of the problem would use.</summary>
    public static MeshSeries Refining(ProblemDescription problem, Run run) => new(PlannedMesh.Of(problem, run));

    /// <summary>The first mesh with each edge halved so many times.</summary>
    public PlannedMesh Halved(int times) => given?.Refined(times) ?? PlannedMesh.Of(domain!, firstLevel << times);

    /// <summary>So many meshes, each with half the edge length of the one before.</summary>
    public IReadOnlyList<PlannedMesh> Halvings(int count)
    {
        var first = Halved(0).Counts;
        MeshCounts.RequireIndexable((long)first.Cells, first.Dimension, count - 1L);
        return [.. Enumerable.Range(0, count).Select(Halved)];
    }
}
