using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// The V-cycle for K Z − M Z Λ = R. Its matrices are those of one shift σ. It knows each lane's λ on the coarsest
/// level, and on the others as far as a lumped M can tell.
/// </summary>
internal sealed class ShiftedCycle : IDisposable
{
    /// <summary>
    /// Before and after the coarse correction. Coarse rows are longer, and need fewer. The optimum is flat.
    /// </summary>
    private const int FineSweeps = 3, CoarseSweeps = 2;

    private readonly Hierarchy hierarchy;
    private readonly int depth;
    private readonly Smoother[] smoothers;
    private readonly VCycle cycle;

    public ShiftedCycle(
        Hierarchy hierarchy, int depth, IShiftedSolver factor, int tracked, ShiftedSolverFactory factory,
        Workers workers)
    {
        (this.hierarchy, this.depth, Shift) = (hierarchy, depth, factor.Shift);
        Smoother Of(int level) => Smoother.ForShifted(
            hierarchy[level], Shift, Unit, level == 0 ? FineSweeps : CoarseSweeps, hierarchy.RelaxesInGroups, factory,
            workers);

        smoothers = [.. Enumerable.Range(0, depth).Select(Of)];
        cycle = new(hierarchy, 0, smoothers);
        Finest = new(hierarchy[0].M, cycle.Finest, Shift, Unit);
        Coarsest = new(hierarchy[depth], factor, tracked, Unit, workers);
    }

    public double Unit => hierarchy.Unit;

    public double Shift { get; }

    public bool HasStrip => smoothers[0].HasStrip;

    public CoarsestSolver Coarsest { get; }

    public ShiftedOperator Finest { get; }

    /// <summary>A block of the finest level that is free between cycles.</summary>
    public LaneBlock Scratch => smoothers[0].Scratch;

    /// <summary>z ≈ the solution of K Z − M Z Λ = unit · r</summary>
    public void Apply(LaneShifts shifts, LaneBlock r, LaneBlock z)
    {
        Array.ForEach(smoothers, smoother => smoother.Serve(shifts, Shift));
        cycle.Apply(r, z, coarse => Coarsest.Solve(shifts, coarse));
    }

    /// <summary>Interpolates vectors of the coarsest level to the finest.</summary>
    public void Prolong(Block coarse, LaneBlock fine)
    {
        var lanes = hierarchy.Below(depth - 1).CoarseSolution;
        lanes.CopyFrom(coarse);
        hierarchy.Prolong(lanes, depth, 0, fine);
    }

    /// <summary>Takes M X to the coarsest level, where it constrains the corrections.</summary>
    public void Restrict(IReadOnlyList<LaneBlock> massProducts)
    {
        foreach (var (fine, coarse) in massProducts.Zip(Coarsest.Constraints.Blocks))
        {
            coarse.Combine([(LaneBlock.Pack(_ => 1), hierarchy.Restrict(fine, 0, depth))]);
        }
    }

    public void Dispose() => Array.ForEach<IDisposable>([cycle, Coarsest], part => part.Dispose());
}
