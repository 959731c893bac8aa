using MklTE.Meshing;

namespace MklTE;

/// <summary>A mesh and an order, and by what factors the error falls from the rung before.</summary>
/// <param name="Order">Of the elements.</param>
/// <param name="Counts">For the forecast of the solve.</param>
/// <param name="Build">Makes the mesh.</param>
/// <param name="SureGain">The factor for the roughest modes that the problem is likely to have.</param>
/// <param name="BestGain">The factor for smooth modes.</param>
internal sealed record Rung(int Order, MeshSize Counts, Func<Run, Mesh> Build, double SureGain, double BestGain);

/// <summary>The endless sequence of ever better discretizations that a request for accuracy climbs.</summary>
internal static class Ladder
{
    // In h. A crack gives the rate 1, the facets around a round hole 1.5 or more, and a convex corner at least 2.
    // Raising the order p gains twice the rate in 1/p, though not at once.
    private const double RateAtCracks = 1;
    private const double RateAtBends = 1.5;
    private const double RateAtCorners = 2;

    // On smooth domains coarse meshes show at least this share of the rate 2p.
    private const double SmoothShare = 0.75;

    // What one more order gains on a mesh that resolves the waves well.
    private const double BestGainOfOrder = 100;

    // Fewer leave the highest eigenvalue without a correct digit.
    private const int UnknownsPerEigenvalue = 30;

    public static IEnumerable<Rung> For(ProblemDescription problem, Run run)
    {
        int highest = problem.OrderIsGiven ? problem.Settings.Order
            : problem.Settings.Pencil == PencilKind.TwoField ? LagrangeBasis.MaxOrder
            : 1;
        if (problem.Mesh.Domain is { } domain)
        {
            return OfDomain(domain, problem, highest);
        }

        // CAD geometry is meshed once, with cells as curved as the last rung can use.
        var unrefined = Preflight.UnrefinedMesh(
            problem with
            {
                Settings = problem.Settings with { Order = highest },
            },
            run);
        var mesh = problem.Mesh.Refined(unrefined, run);
        StraightSides.Warn(mesh, run);
        double rate = Varies(problem) || !BoundaryBends.AreAllSlight(unrefined, run.Workers) ? RateAtCracks
            : mesh.Curved is null ? RateAtBends
            : SureRateAtCorners(highest);
        return OfMesh(mesh, MeshSize.Of(mesh, run.Workers), problem.OrderIsGiven ? highest : 1, highest, rate);
    }

    // Each rung has two to four times the unknowns of the one before, so all the earlier ones cost less than the last.
    private static IEnumerable<Rung> OfDomain(BuiltInDomain domain, ProblemDescription problem, int order)
    {
        double growth = Math.Pow(domain.Dimension == 2 ? 1.5 : 1.26, order == 1 ? 1.5 : 1);
        double rate = SureRate(domain, problem, order);
        int level = FirstLevel(domain, problem, order);
        for (int before = level; ; (before, level) = (level, Math.Max(level + 1, (int)(growth * level))))
        {
            var plan = domain.GradedPlan(level);
            double ratio = (double)level / before;
            yield return new(
                order, MeshSize.Of(plan), run => MeshSeries.Build(plan, run), Math.Pow(ratio, rate),
                Math.Pow(ratio, 2 * order));
        }
    }

    // First the order rises on the mesh as given, then the mesh is refined.
    private static IEnumerable<Rung> OfMesh(Mesh mesh, MeshSize counts, int lowest, int highest, double rate)
    {
        for (int order = lowest; order <= highest; order++)
        {
            double gain = Math.Pow(order / Math.Max(order - 1.0, 1), Math.Min(2 * rate, order));
            yield return new(order, counts, _ => mesh, gain, BestGainOfOrder);
        }

        Mesh Refine(Run run) => mesh = new MeshSource { Refine = 1 }.Refined(mesh, run);
        for (int times = 1; ; times++)
        {
            yield return new(highest, counts.Refined(times), Refine, Math.Pow(2, rate), Math.Pow(4, highest));
        }
    }

    private static int FirstLevel(BuiltInDomain domain, ProblemDescription problem, int order)
    {
        const int FewestUnknowns = 400;
        var source = problem.Mesh;
        long wanted = problem.Settings.Range is null ? problem.Settings.Count : 0;
        long unknowns = source.Unknowns ?? Math.Max(FewestUnknowns, UnknownsPerEigenvalue * wanted);
        int level = source.Size is { } size ? domain.LevelOfSize(size) : domain.LevelWithUnknowns(unknowns, order);
        MeshCounts.RequireIndexable(domain.Plan(level).Counts().Cells, domain.Dimension, source.Refine);
        return level << source.Refine;
    }

    private static double SureRate(BuiltInDomain domain, ProblemDescription problem, int order) =>
        Varies(problem) ? RateAtCracks
        : domain is DiskDomain or RingDomain or BallDomain ? SmoothShare * 2 * order
        : SureRateAtCorners(order);

    private static double SureRateAtCorners(int order) => Math.Min(SmoothShare * 2 * order, RateAtCorners);

    // A formula may have kinks or jumps that no mesh follows.
    private static bool Varies(ProblemDescription problem) =>
        problem.StatedMedia.Any(medium =>
            medium.Tensor is { Constant: null } || medium.Index is { Formula.Constant: null });
}
