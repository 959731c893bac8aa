using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>
/// Ever finer meshes of a problem's domain, for every study. A built-in domain is meshed anew at each fineness. Any
/// other is meshed or read once, with curved cells that its refinements follow.
/// </summary>
internal sealed class MeshSeries
{
    private readonly BuiltInDomain? domain;
    private readonly PlannedMesh? given;

    /// <summary>The level of the built-in domain's first mesh.</summary>
    private readonly int firstLevel;

    private MeshSeries(BuiltInDomain domain, int firstLevel) => (this.domain, this.firstLevel) = (domain, firstLevel);

    private MeshSeries(PlannedMesh given) => this.given = given;

    /// <summary>The mesh of a file, before any refinement; null for a built-in domain.</summary>
    public Mesh? Unrefined { get; private init; }

    /// <summary>The series from the problem's own mesh.</summary>
    /// <param name="problem">Its order sets the size of a built-in mesh.</param>
    /// <param name="unknowns">For a built-in domain with no size given.</param>
    /// <param name="curvedOrder">For the cells of CAD geometry.</param>
    /// <param name="run">For the reading, and for the warning about facets.</param>
    public static MeshSeries Of(ProblemDescription problem, long unknowns, int curvedOrder, Run run)
    {
        var source = problem.Mesh;
        if (source.Domain is { } domain)
        {
            int level = source.Size is { } size
                ? domain.LevelOfSize(size)
                : domain.LevelWithUnknowns(source.Unknowns ?? unknowns, problem.Settings.Order);
            MeshCounts.RequireIndexable(domain.Plan(level).Counts().Cells, domain.Dimension, source.Refine);
            return new(domain, level << source.Refine);
        }

        var mesh =
            Preflight.UnrefinedMesh(problem with { Settings = problem.Settings with { Order = curvedOrder } }, run);
        StraightSides.Warn(mesh, run);
        return new(PlannedMesh.Of(mesh, run.Workers).Refined(source.Refine)) { Unrefined = mesh };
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

    /// <summary>
    /// Meshes without end, graded toward corners where the domain knows how. A built-in domain's edges shrink by about
    /// the given factor, any other's by two.
    /// </summary>
    public IEnumerable<PlannedMesh> Endless(double shrinking)
    {
        for (int step = 0, level = firstLevel; ; step++, level = Math.Max(level + 1, (int)(shrinking * level)))
        {
            yield return given?.Refined(step) ?? PlannedMesh.Of(domain!, level, graded: true);
        }
    }
}
