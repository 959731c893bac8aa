using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Studies;

/// <summary>
/// The meshes of a built-in domain, which are exact in shape, symmetric, and graded toward its corners.
/// </summary>
internal sealed class BuiltInLadder : Ladder
{
    // In h. A crack gives the rate 1, and a convex corner at least 2.
    private const double RateAtCracks = 1, RateAtCorners = 2;

    // On smooth domains coarse meshes show at least this share of the rate 2p.
    private const double SmoothShare = 0.75;

    // Fewer leave the highest eigenvalue without a correct digit.
    private const int UnknownsPerEigenvalue = 30, FewestUnknowns = 400;

    private readonly BuiltInDomain domain;
    private readonly int order;
    private readonly double sureRate;
    private int level;
    private (PlannedMesh? Before, PlannedMesh? Latest) meshes;

    public BuiltInLadder(ProblemDescription problem, int order)
    {
        (domain, this.order) = (problem.Mesh.Domain!, order);
        long wanted = problem.Settings.Range is null ? problem.Settings.Count : 0;
        level = MeshSeries.FirstLevel(problem.Mesh, order, Math.Max(FewestUnknowns, UnknownsPerEigenvalue * wanted));
        sureRate = Varies(problem) ? RateAtCracks
            : domain is DiskDomain or RingDomain or BallDomain ? SmoothShare * 2 * order
            : Math.Min(SmoothShare * 2 * order, RateAtCorners);
    }

    public override Rung Next(Run run)
    {
        // Each rung has two to four times the unknowns of the one before, so the last costs the most.
        double shrinking = Math.Pow(domain.Dimension == 2 ? 1.5 : 1.26, order == 1 ? 1.5 : 1);
        var mesh = PlannedMesh.Of(domain, level, graded: true);
        meshes = (meshes.Latest, mesh);
        level = Math.Max(level + 1, (int)(shrinking * level));
        return new(order, mesh);
    }

    public override Prospect Assess(LagrangeSpace space, Media media, Result result, Run run)
    {
        double ratio = (meshes.Before ?? meshes.Latest!).Size / meshes.Latest!.Size;
        return new(Math.Pow(ratio, sureRate), Math.Pow(ratio, 2 * order));
    }

    // A formula may have kinks or jumps that no mesh follows.
    private static bool Varies(ProblemDescription problem) =>
        problem.StatedMedia.Any(medium =>
            medium.Tensor is { Constant: null } || medium.Index is { Formula.Constant: null });
}
