using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Studies;

/// <summary>A mesh, perhaps not yet built, and an order.</summary>
internal sealed record Rung(int Order, PlannedMesh Mesh);

/// <summary>What a ladder knows of the error on a rung, apart from how the eigenvalues have changed.</summary>
/// <param name="SureGain">The least factor by which it has fallen from the rung before.</param>
/// <param name="BestGain">The greatest.</param>
internal sealed record Prospect(double SureGain, double BestGain)
{
    /// <summary>For each listed real k, the error that its own mode shows. Empty if that was not looked at.</summary>
    public double[] OwnErrors { get; init; } = [];

    /// <summary>The error of the geometry, which no change from rung to rung shows.</summary>
    public double ShapeError { get; init; }

    /// <summary>The error that no further rung can remove.</summary>
    public double Stuck { get; init; }
}

/// <summary>The endless sequence of ever better discretizations that a request for accuracy climbs.</summary>
internal abstract class Ladder
{
    public static Ladder For(ProblemDescription problem, double accuracy, Run run)
    {
        int highest = problem.OrderIsGiven ? problem.Settings.Order
            : problem.Settings.Pencil == PencilKind.TwoField ? LagrangeBasis.MaxOrder
            : 1;
        return problem.Mesh.Domain is null
            ? new AdaptiveLadder(problem, highest, accuracy, run)
            : new BuiltInLadder(problem, highest);
    }

    public abstract Rung Next(Run run);

    /// <summary>Looks at the solve of the latest rung.</summary>
    public abstract Prospect Assess(LagrangeSpace space, Media media, Result result, Run run);
}
