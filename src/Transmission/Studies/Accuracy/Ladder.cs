using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>
/// A mesh, perhaps not yet built, and an order. A bisected mesh knows where its cells lie in the last.
/// </summary>
internal sealed record Rung(int Order, PlannedMesh Mesh, Piece[]? Pieces = null);

/// <summary>What the modes of a rung show of its error, apart from how the eigenvalues have changed.</summary>
/// <param name="Gain">The factor by which it has fallen from the rung before.</param>
/// <param name="OwnErrors">For each listed real k.</param>
/// <param name="ShapeError">The error of the geometry, which no change from rung to rung shows.</param>
/// <param name="Stuck">The error that no further rung can remove.</param>
internal sealed record Prospect(double Gain, double[] OwnErrors, double ShapeError, double Stuck);

/// <summary>
/// The endless sequence of ever better discretizations that a request for accuracy climbs. Each step is as long as
/// the last modes call for.
/// </summary>
internal abstract class Ladder(double accuracy)
{
    /// <summary>A step must gain enough for its change to say something.</summary>
    protected const double LeastGain = 2.5;

    /// <summary>A step aims this far beyond the accuracy.</summary>
    private const double Overshoot = 1.4;

    /// <summary>The gain that is credited to a step which shows none.</summary>
    private const double NoGain = 1.05;

    /// <summary>Fewer leave the highest eigenvalue of a built-in domain without a correct digit.</summary>
    private const int UnknownsPerEigenvalue = 30, FewestUnknowns = 400;

    private readonly Singularities singularities = new();

    /// <summary>Of the latest rung; null if it had no mode.</summary>
    protected ErrorMap? Map { get; private set; }

    protected double ShapeError { get; init; }

    /// <summary>The error that the next step should reach.</summary>
    protected double Goal => (accuracy - Math.Min(ShapeError, accuracy / 2)) / Overshoot;

    public static Ladder For(ProblemDescription problem, double accuracy, Run run)
    {
        int highest = problem.OrderIsGiven ? problem.Settings.Order
            : problem.Settings.Pencil == PencilKind.TwoField ? LagrangeBasis.MaxOrder
            : 1;
        if (problem.Mesh.Domain is not { } domain)
        {
            return AdaptiveLadder.OfFile(problem, highest, accuracy, run);
        }

        // A formula may have kinks or jumps.
        bool varies = problem.MediaVary;
        long wanted = problem.Settings.Range is null ? problem.Settings.Count : 0;
        int components = problem.Settings.Components(domain.Dimension);
        long unknowns = Math.Max(FewestUnknowns * components, UnknownsPerEigenvalue * wanted);
        int level = MeshSeries.FirstLevel(problem.Mesh, problem.Settings with { Order = highest }, unknowns);
        return varies || domain is LShapeDomain or CavityDomain
            ? new AdaptiveLadder(PlannedMesh.Of(domain, level), (highest, highest), components, accuracy)
            : new RegularLadder(domain, level, highest, accuracy);
    }

    public abstract Rung Next(Run run);

    /// <summary>Looks at the solve of the latest rung.</summary>
    public Prospect Assess(SolvedModes modes, Run run)
    {
        using var phase = run.Enter(Phase.Assembly, "estimating the error of each cell");
        var before = Map;
        Map = modes.Count > 0 ? new(modes, Layers(modes, run), singularities, run.Workers) : null;

        // Without a mode to go by, all edges were halved, which gains 2 even at a crack.
        double gain = Map is null || before is null ? 2 : Math.Max(Map.GainFrom(before), NoGain);
        return new(gain, Map?.ByMode ?? [], ShapeError, ShapeError + (Map?.Stuck ?? 0));
    }

    /// <summary>A step that would multiply the cells by more than this settles for a smaller gain.</summary>
    protected static double MostGrowth(int dimension) => dimension == 2 ? 24 : 12;

    /// <summary>How the mesh of the latest rung is layered.</summary>
    protected virtual LayeredMesh Layers(SolvedModes modes, Run run) => LayeredMesh.Of(modes.Mesh, [], run);
}
