using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Studies;

/// <summary>
/// For a user's mesh or geometry. First the order rises on the mesh as it is. Then cells are bisected where the modes
/// show their error, by as much as the accuracy calls for.
/// </summary>
internal sealed class AdaptiveLadder : Ladder
{
    /// <summary>A solve of this size is too cheap to be preceded by one of a lower order.</summary>
    private const int CheapUnknowns = 6000;

    /// <summary>
    /// A step aims this far beyond the accuracy. It must gain enough for its change to say something.
    /// </summary>
    private const double Overshoot = 2, LeastGain = 4, MostGain = 300;

    /// <summary>A step that would multiply the cells by more than this settles for a smaller gain.</summary>
    private const double MostGrowthInPlane = 10, MostGrowthInSpace = 5;

    /// <summary>
    /// One order more gains less than this only at a singularity, where most of the error stays unseen.
    /// </summary>
    private const double SmoothGainOfOrder = 6;

    /// <summary>The gain that is credited to a step which shows none.</summary>
    private const double NoGain = 1.05;

    /// <summary>
    /// The error falls with this power of the gain that the cells show, or faster, but not this much more.
    /// </summary>
    private const double SurePower = 0.85, BestExcess = 4;

    private readonly SingularPoints singularPoints = new();
    private readonly int highest;
    private readonly double accuracy, shapeError;
    private PlannedMesh planned;
    private int order;
    private (int Order, ErrorMap? Map)? last;
    private bool hasStarted;

    public AdaptiveLadder(ProblemDescription problem, int highest, double accuracy, Run run)
    {
        (this.highest, this.accuracy) = (highest, accuracy);

        // Cells are curved to the highest order whatever the elements, since new vertices come to lie on them.
        var shape = new FaithfulShape(accuracy, run);
        var curved = problem with { Settings = problem.Settings with { Order = LagrangeBasis.MaxOrder } };
        var mesh = curved.BuildUnrefined(run, shape.Fit);
        StraightSides.Warn(mesh, run);
        (planned, shapeError) = (PlannedMesh.Of(mesh, run.Workers).Refined(problem.Mesh.Refine), shape.Error);

        bool IsCheap(int lower) => lower < highest && 2 * planned.Counts.Nodes(lower) <= CheapUnknowns;
        order = problem.OrderIsGiven ? highest : Enumerable.Range(1, highest).LastOrDefault(IsCheap, 1);
    }

    public override Rung Next(Run run)
    {
        if (hasStarted && order < highest)
        {
            order++;
        }
        else if (hasStarted)
        {
            planned = last?.Map is { } map ? Adapted(map, run) : planned.Refined(1);
        }

        hasStarted = true;
        return new(order, planned);
    }

    public override Prospect Assess(LagrangeSpace space, Media media, Result result, Run run)
    {
        using var phase = run.Enter(Phase.Assembly, "estimating the error of each cell");
        var map = result.Modes.Count > 0 ? new ErrorMap(space, media, result, singularPoints, run.Workers) : null;

        // Without a mode to go by, all edges were halved, which gains 2 even at a crack.
        double gain = last?.Map?.Seen / map?.Seen ?? 2;
        bool isSure = last?.Order == order || gain >= SmoothGainOfOrder;
        last = (order, map);
        return new(isSure ? Math.Max(Math.Pow(gain, SurePower), NoGain) : NoGain, BestExcess * Math.Max(gain, 1))
        {
            OwnErrors = map?.ByMode ?? [],
            ShapeError = shapeError,
            Stuck = shapeError + (map?.Stuck ?? 0),
        };
    }

    private PlannedMesh Adapted(ErrorMap map, Run run)
    {
        using var phase = run.Enter(Phase.Mesh, "refining where the error is");
        double needed = Overshoot * map.Likely / (accuracy - Math.Min(shapeError, accuracy / 2));
        double growth = planned.Counts.Dimension == 2 ? MostGrowthInPlane : MostGrowthInSpace;
        double affordable = Math.Pow(growth, 2.0 * order / planned.Counts.Dimension);
        for (double gain = Math.Max(LeastGain, Math.Min(needed, Math.Min(affordable, MostGain))); ; gain /= LeastGain)
        {
            var mesh = map.Refine(Math.Max(gain, LeastGain), run);
            if (mesh.CellCount <= growth * planned.Counts.Cells || gain <= LeastGain)
            {
                // Where xᵀMx vanishes, as at a defective eigenvalue, the cells' errors say nothing.
                return mesh.CellCount > planned.Counts.Cells ? PlannedMesh.Of(mesh, run.Workers) : planned.Refined(1);
            }
        }
    }
}
