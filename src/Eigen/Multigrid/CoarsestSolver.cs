using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Solves K Z − M Z Λ = R on the coarsest level, away from the tracked eigenvectors U, on which it is nearly
/// singular. The factor at one shift σ serves every lane, as a preconditioner.
/// </summary>
internal sealed class CoarsestSolver : IDisposable
{
    /// <summary>No V-cycle gains more than a digit, so neither need this solve.</summary>
    private static readonly double Reduction = Tune.Get("CRED", 0.15);

    private static readonly int MostSteps = (int)Tune.Get("CSTEPS", 4);

    private readonly IShiftedSolver factor;
    private readonly Block tracked;
    private readonly double unit;
    private readonly BlockBuffer dual;
    private readonly BlockBuffer columns;
    private readonly ShiftedOperator operation;
    private readonly MinimalResidual iteration;

    public CoarsestSolver(Level level, IShiftedSolver factor, Block tracked, double unit, Workers workers)
    {
        (this.factor, this.tracked, this.unit) = (factor, tracked, unit);

        // M U (UᵀMU)⁻¹, so that I − U dualᵀ projects along U.
        dual = new(tracked.Rows, tracked.Columns);
        level.M.Multiply(tracked, dual.Block, workers);
        dual.Block.Transform(tracked.TransposeTimes(dual.Block).Inverse());
        columns = new(tracked.Rows, LaneBlock.Lanes);
        operation = new(level, factor.Shift, unit, workers);
        iteration = new(operation, Precondition, workers);
    }

    public int Steps => iteration.Steps;

    /// <summary>The lanes that the outer iteration is waiting for. The others get what those need.</summary>
    public bool[] Urgent { get; set; } = [];

    public LaneBlock Solve(LaneShifts shifts, LaneBlock residual)
    {
        var r = columns.Block.Slice(0, shifts.Count);
        residual.CopyTo(r);
        r.SubtractProduct(dual.Block, tracked.TransposeTimes(r));
        residual.CopyFrom(r);
        return iteration.Solve(shifts, residual, [.. Urgent.Select(urgent => urgent ? Reduction : 1)], MostSteps);
    }

    public void Dispose()
    {
        iteration.Dispose();
        operation.Dispose();
        columns.Dispose();
        dual.Dispose();
    }

    private void Precondition(LaneShifts shifts, LaneBlock residual, LaneBlock result)
    {
        var z = columns.Block.Slice(0, shifts.Count);
        residual.CopyTo(z);
        factor.Solve(z, z);
        z.SubtractProduct(tracked, dual.Block.TransposeTimes(z));
        result.CopyFrom(z);
        result.Combine([(LaneBlock.Pack(_ => unit), result)]);
    }
}
