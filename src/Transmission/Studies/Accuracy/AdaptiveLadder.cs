using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>
/// First the order rises on the mesh as it is. Then cells are bisected where the modes show their error, and split into
/// layers along singular edges.
/// </summary>
internal sealed class AdaptiveLadder(PlannedMesh planned, (int First, int Highest) orders, double accuracy)
    : Ladder(accuracy)
{
    /// <summary>A solve of this size is too cheap to be preceded by one of a lower order.</summary>
    private const int CheapUnknowns = 6000;

    private int order = orders.First;
    private LayeredMesh? layered;
    private bool hasStarted;

    public static AdaptiveLadder OfFile(ProblemDescription problem, int highest, double accuracy, Run run)
    {
        // The size is that for the highest order whatever the elements, since refinement will see to the rest.
        var shape = new FaithfulShape(accuracy, run);
        var curved = problem with { Settings = problem.Settings with { Order = LagrangeBasis.MaxOrder } };
        var mesh = curved.BuildUnrefined(run, shape.Fit);
        StraightSides.Warn(mesh, run);
        var planned = PlannedMesh.Of(mesh, run.Workers).Refined(problem.Mesh.Refine);

        bool IsCheap(int order) => 2 * planned.Counts.Nodes(order) <= CheapUnknowns;
        int first = problem.OrderIsGiven ? highest : Enumerable.Range(1, highest).LastOrDefault(IsCheap, 1);
        return new(planned, (first, highest), accuracy) { ShapeError = shape.Error };
    }

    public override Rung Next(Run run)
    {
        if (hasStarted && order < orders.Highest)
        {
            order = Enumerable.Range(order + 1, orders.Highest - order).FirstOrDefault(MaySuffice, orders.Highest);
        }
        else if (hasStarted)
        {
            layered = Map is null ? null : Adapted(Map, run);
            planned = layered is null ? planned.Refined(1) : PlannedMesh.Of(layered.Mesh, run.Workers);
        }

        hasStarted = true;
        return new(order, planned);
    }

    protected override LayeredMesh Layers(SolvedModes modes, Run run) =>
        layered ?? LayeredMesh.Of(modes.Mesh, Creases.Of(modes.Mesh, modes.Media, order, run.Workers), run);

    // The error of a smooth mode is about the p-th power of a small number.
    private bool MaySuffice(int higher) => Map is null || Math.Pow(Map.Likely, (double)higher / order) < Goal;

    // Null if the cells' errors say nothing.
    private LayeredMesh? Adapted(ErrorMap map, Run run)
    {
        using var phase = run.Enter(Phase.Mesh, "refining where the error is");
        double growth = MostGrowth(planned.Counts.Dimension), needed = map.Likely / Goal;
        double affordable = Math.Pow(growth, 2.0 * order / planned.Counts.Dimension);
        for (double gain = Math.Min(needed, affordable); ; gain /= LeastGain)
        {
            var refined = map.Refine(Math.Max(gain, LeastGain), run);
            if (refined.Mesh.CellCount <= growth * planned.Counts.Cells || !(gain > LeastGain))
            {
                return refined.Mesh.CellCount > planned.Counts.Cells ? refined : null;
            }
        }
    }
}
