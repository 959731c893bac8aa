using MklTE.Meshing;

namespace MklTE;

/// <summary>A mesh of a study, not yet built.</summary>
/// <param name="Identity">With the problem, this fixes the mesh.</param>
/// <param name="Size">The typical edge length.</param>
/// <param name="Counts">For the forecast of a solve.</param>
/// <param name="Build">Makes it.</param>
internal sealed record SeriesMesh(string Identity, double Size, MeshSize Counts, Func<Run, Mesh> Build);

/// <summary>Ever finer meshes of one domain.</summary>
internal static class MeshSeries
{
    // Where no size is given. Three or four halvings from here take seconds.
    private const long CoarsestUnknowns = 1000;

    /// <summary>
    /// The problem's own mesh, then meshes with half the edge length each. By default 4 in 2D and 3 in 3D.
    /// </summary>
    public static IReadOnlyList<SeriesMesh> Halving(ProblemDescription problem, int? levels, Run run)
    {
        var (source, order) = (problem.Mesh, problem.Settings.Order);
        if (source.Domain is { } domain)
        {
            int first = source.Size is { } size
                ? domain.LevelOfSize(size)
                : domain.LevelWithUnknowns(source.Unknowns ?? CoarsestUnknowns, order);
            int count = Count(levels, domain.Dimension, domain.Plan(first).Counts().Cells, source.Refine);
            return OfLevels(domain, Enumerable.Range(source.Refine, count).Select(halvings => first << halvings));
        }

        // CAD geometry is meshed once, with curved cells that the refinements follow.
        var curved = problem with { Settings = problem.Settings with { Order = Math.Max(order, 3) } };
        var mesh = source.Refined(Preflight.UnrefinedMesh(curved, run), run);
        string content = Checkpoints.Fingerprint(mesh);
        double measure = MeshSummary.Of(mesh, run.Workers).Measure / mesh.CellCount;

        // The edge of a regular simplex with the mean measure.
        double edge =
            mesh.Dimension == 2 ? Math.Sqrt(4 * measure / Math.Sqrt(3)) : Math.Cbrt(12 * measure / Math.Sqrt(2));
        StraightSides.Warn(mesh, run);
        return
        [
            .. Enumerable.Range(0, Count(levels, mesh.Dimension, mesh.CellCount, 0)).Select(halvings =>
                new SeriesMesh(
                    $"{content}/{halvings}",
                    Math.ScaleB(edge, -halvings),
                    MeshSize.Of(mesh, run.Workers).Refined(halvings),
                    step => (source with { Refine = halvings }).Refined(mesh, step))),
        ];
    }

    public static IReadOnlyList<SeriesMesh> OfLevels(BuiltInDomain domain, IEnumerable<int> levels) =>
    [
        .. from level in levels
           let plan = domain.Plan(level)
           select new SeriesMesh(
               $"{domain.Name}/{level}", domain.CoarsestSize / level, MeshSize.Of(plan), run => Build(plan, run)),
    ];

    public static Mesh Build(MeshPlan plan, Run run)
    {
        using var phase = run.Enter(Phase.Mesh);
        return plan.Build(run.Workers);
    }

    private static int Count(int? levels, int dimension, long cells, int refinements)
    {
        int count = levels ?? (dimension == 2 ? 4 : 3);
        MeshCounts.RequireIndexable(cells, dimension, (long)refinements + count - 1);
        return count;
    }
}
