using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Solves K Z − M Z Λ = R on the coarsest level, for Z that are M-orthogonal to the tracked vectors X: along those
/// the system is nearly singular. With Y = PᵀMX the constraint is YᵀZ = 0, and residuals count modulo Y. The factor
/// at one shift σ serves every lane, as a preconditioner.
/// </summary>
internal sealed class CoarsestSolver : IDisposable
{
    /// <summary>No V-cycle gains more than a digit, so neither need this solve.</summary>
    private const double Reduction = 0.2;

    private const int MostSteps = 10;

    private readonly IShiftedSolver factor;
    private readonly double unit;
    private readonly BlockBuffer constraints;
    private readonly BlockBuffer responses;
    private readonly BlockBuffer columns;
    private readonly LaneMatrix atShift;
    private readonly MinimalResidual iteration;

    public CoarsestSolver(Level level, IShiftedSolver factor, int tracked, double unit, Workers workers)
    {
        int size = level.K.RowCount;
        (this.factor, this.unit) = (factor, unit);
        (Constraints, constraints, responses, columns) = (
            new(size, tracked, workers), new(size, tracked), new(size, tracked), new(size, LaneBlock.Lanes));
        atShift = new(1 / unit, level.K, -factor.Shift / unit, level.M, workers);
        iteration = new(new(level.M, atShift, factor.Shift, unit), Precondition, Constraints, workers);
    }

    /// <summary>Y. After changing it, call <see cref="Constrain"/>.</summary>
    public LaneSpan Constraints { get; }

    /// <summary>The lanes that the outer iteration is waiting for. The others get what those need.</summary>
    public bool[] UnconvergedLanes { get; set; } = [];

    // With F = (K − σM)⁻¹, the constrained solution is F r − F Y (YᵀF Y)⁻¹ YᵀF r.
    public void Constrain()
    {
        Constraints.Changed();
        Constraints.CopyTo(constraints.Block);
        factor.Solve(constraints.Block, responses.Block);
        responses.Block.Transform(constraints.Block.TransposeTimes(responses.Block).Inverse());
    }

    public LaneBlock Solve(LaneShifts shifts, LaneBlock residual) =>
        iteration.Solve(
            shifts, residual, [.. UnconvergedLanes.Select(isWaitedFor => isWaitedFor ? Reduction : 1)], MostSteps);

    public void Dispose() =>
        Array.ForEach<IDisposable>(
            [iteration, atShift, columns, responses, constraints, Constraints], part => part.Dispose());

    private void Precondition(LaneShifts shifts, LaneBlock residual, LaneBlock result)
    {
        var z = columns.Block.Slice(0, shifts.Count);
        residual.CopyTo(z);
        factor.Solve(z, z);
        z.SubtractProduct(responses.Block, constraints.Block.TransposeTimes(z));
        result.CopyFrom(z);
        result.Combine([(LaneBlock.Pack(_ => unit), result)]);
    }
}
