using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>
/// First the order rises on the mesh as it is. Then cells are bisected where the modes show their error, and split into
/// layers along singular edges.
/// </summary>
internal sealed class AdaptiveLadder(
    PlannedMesh planned, (int First, int Highest) orders, int components, double accuracy) : Ladder(accuracy)
{
    /// <summary>A solve of this size is too cheap to be preceded by one of a lower order.</summary>
    private const int CheapUnknowns = 6000;

    /// <summary>One of this size is not worth a gamble.</summary>
    private const int CostlyUnknowns = 40_000;

    private int order = orders.First;
    private Refinement? latest;
    private bool hasStarted;

    public static AdaptiveLadder OfFile(ProblemDescription problem, int highest, double accuracy, Run run)
    {
        // The size is that for the highest order whatever the elements, since refinement will see to the rest.
        var shape = new FaithfulShape(accuracy, run);
        var curved = problem with { Settings = problem.Settings with { Order = LagrangeBasis.MaxOrder } };
        var mesh = curved.BuildUnrefined(run, shape.Fit);
        StraightSides.Warn(mesh, run);
        var planned = PlannedMesh.Of(mesh, run.Workers).Refined(problem.Mesh.Refine);

        int components = problem.Settings.Components(mesh.Dimension);
        bool IsCheap(int order) => 2 * components * planned.Counts.Nodes(order) <= CheapUnknowns;
        int first = problem.OrderIsGiven ? highest : Enumerable.Range(1, highest).LastOrDefault(IsCheap, 1);
        return new(planned, (first, highest), components, accuracy) { ShapeError = shape.Error };
    }

    public override Rung Next(Run run)
    {
        if (hasStarted)
        {
            using var phase = run.Enter(Phase.Mesh, "refining where the error is");
            Improve(run);
        }

        hasStarted = true;
        return new(order, planned, latest?.Pieces);
    }

    protected override LayeredMesh Layers(SolvedModes modes, Run run) =>
        latest?.Layered ?? LayeredMesh.Of(modes.Mesh, Creases.Of(modes.Mesh, modes.Media, order, run.Workers), run);

    private void Improve(Run run)
    {
        var refined = Map is null ? null : order < orders.Highest ? Mended(Map, run) : Adapted(Map, run);
        if (refined?.Mesh.CellCount > planned.Counts.Cells)
        {
            (latest, planned) = (refined, PlannedMesh.Of(refined.Mesh, run.Workers));
        }
        else if (order < orders.Highest)
        {
            order = Enumerable.Range(order + 1, orders.Highest - order).First(IsNextOrder);
        }
        else
        {
            (latest, planned) = (null, planned.Refined(1));
        }
    }

    // Orders that cannot suffice are skipped while that is cheap. A smooth mode's error is a small number to the power
    // p.
    private bool IsNextOrder(int higher) =>
        higher == orders.Highest || IsCostly(higher + 1) || Map is null
        || Math.Pow(Map.Likely, (double)higher / order) < Goal;

    private bool IsCostly(int higher) => 2 * components * planned.Counts.Nodes(higher) > CostlyUnknowns;

    // Where a few cells hold most of the error, mending those is cheaper than a higher order on all.
    private Refinement? Mended(ErrorMap map, Run run)
    {
        const double Gain = 6, MostCells = 1.6;
        var refined = order > 1 && IsCostly(order + 1)
            ? map.Refine(Math.Clamp(map.Likely / Goal, LeastGain, Gain), run)
            : null;
        return refined?.Mesh.CellCount <= MostCells * planned.Counts.Cells ? refined : null;
    }

    // A way too long for one step is shared out evenly.
    private Refinement Adapted(ErrorMap map, Run run)
    {
        double growth = MostGrowth(planned.Counts.Dimension), gain = Math.Max(map.Likely / Goal, LeastGain);
        while (true)
        {
            bool isLeast = !(gain > LeastGain);
            var refined = isLeast || map.CellsFor(gain) <= growth * planned.Counts.Cells ? map.Refine(gain, run) : null;
            if (refined is not null && (isLeast || refined.Mesh.CellCount <= growth * planned.Counts.Cells))
            {
                return refined;
            }

            gain = Math.Max(Math.Sqrt(gain), LeastGain);
        }
    }
}
