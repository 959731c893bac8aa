using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>One multigrid cycle in single precision, for sixteen right-hand sides at once.</summary>
/// <param name="hierarchy">The levels.</param>
/// <param name="top">The finest level of this cycle.</param>
/// <param name="smoothers">One for each level from there to above the coarsest. The cycle owns them.</param>
internal sealed class VCycle(Hierarchy hierarchy, int top, Smoother[] smoothers) : IDisposable
{
    /// <summary>The operator of the finest level.</summary>
    public LaneMatrix Finest => smoothers[0].Matrix;

    /// <summary>z ≈ the solution for r, given the means to solve on the coarsest level, or else none.</summary>
    public void Apply(LaneBlock r, LaneBlock z, Func<LaneBlock, LaneBlock>? solveCoarsest)
    {
        hierarchy.SpentCycles += top > 0 ? 0 : hierarchy.RelaxesInGroups ? 2 : 1;
        Descend(0, r, z, solveCoarsest);
    }

    public void Dispose() => Array.ForEach(smoothers, smoother => smoother.Dispose());

    private void Descend(int level, LaneBlock r, LaneBlock z, Func<LaneBlock, LaneBlock>? solveCoarsest)
    {
        var (smoother, below) = (smoothers[level], hierarchy.Below(top + level));
        var (x, spare) = smoother.SweepFromZero(r, z);
        bool isLast = level == smoothers.Length - 1;
        if (!isLast || solveCoarsest is not null)
        {
            smoother.Matrix.Residual(x, r, spare);
            below.Restriction.Multiply(spare, below.CoarseResidual);
            if (!isLast)
            {
                Descend(level + 1, below.CoarseResidual, below.CoarseSolution, solveCoarsest);
            }

            below.Prolongation.MultiplyAdd(isLast ? solveCoarsest!(below.CoarseResidual) : below.CoarseSolution, x);
        }

        smoother.SweepOn(x, r, z);
    }
}
