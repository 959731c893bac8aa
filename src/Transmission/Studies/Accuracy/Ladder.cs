using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>A mesh and an order, and by what factors the error falls from the rung before.</summary>
/// <param name="Order">Of the elements.</param>
/// <param name="Mesh">Not yet built.</param>
/// <param name="SureGain">The factor for the roughest modes that the problem is likely to have.</param>
/// <param name="BestGain">The factor for smooth modes.</param>
internal sealed record Rung(int Order, PlannedMesh Mesh, double SureGain, double BestGain);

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
    private const int UnknownsPerEigenvalue = 30, FewestUnknowns = 400;

    public static IEnumerable<Rung> For(ProblemDescription problem, Run run)
    {
        int highest = problem.OrderIsGiven ? problem.Settings.Order
            : problem.Settings.Pencil == PencilKind.TwoField ? LagrangeBasis.MaxOrder
            : 1;
        long wanted = problem.Settings.Range is null ? problem.Settings.Count : 0;
        var series = MeshSeries.Of(
            problem with { Settings = problem.Settings with { Order = highest } },
            Math.Max(FewestUnknowns, UnknownsPerEigenvalue * wanted), curvedOrder: highest, run);
        if (series.Unrefined is not { } mesh)
        {
            // Each rung has two to four times the unknowns of the one before, so the last costs the most.
            var domain = problem.Mesh.Domain!;
            double shrinking = Math.Pow(domain.Dimension == 2 ? 1.5 : 1.26, highest == 1 ? 1.5 : 1);
            return Refining(series.Endless(shrinking), highest, SureRate(domain, problem, highest));
        }

        // First the order rises on the mesh as given, then the mesh is refined.
        double rate = Varies(problem) || !BoundaryBends.AreAllSlight(mesh, run.Workers) ? RateAtCracks
            : mesh.Curved is null ? RateAtBends
            : SureRateAtCorners(highest);
        return RaisingOrder(series.Halved(0), problem.OrderIsGiven ? highest : 1, highest, rate)
            .Concat(Refining(series.Endless(shrinking: 2), highest, rate).Skip(1));
    }

    private static IEnumerable<Rung> RaisingOrder(PlannedMesh mesh, int lowest, int highest, double rate) =>
        from order in Enumerable.Range(lowest, highest - lowest + 1)
        let gain = Math.Pow(order / Math.Max(order - 1.0, 1), Math.Min(2 * rate, order))
        select new Rung(order, mesh, gain, BestGainOfOrder);

    private static IEnumerable<Rung> Refining(IEnumerable<PlannedMesh> meshes, int order, double rate)
    {
        PlannedMesh? before = null;
        foreach (var mesh in meshes)
        {
            double ratio = (before ?? mesh).Size / mesh.Size;
            yield return new(order, mesh, Math.Pow(ratio, rate), Math.Pow(ratio, 2 * order));
            before = mesh;
        }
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
