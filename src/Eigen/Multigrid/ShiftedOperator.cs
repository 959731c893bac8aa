using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Z ↦ (K Z − M Z Λ) / unit on one level, with a λ for each lane. The unit and σ keep the entries near 1, as single
/// precision needs at extreme lengths.
/// </summary>
internal sealed class ShiftedOperator(Level level, double shift, double unit, Workers workers) : IDisposable
{
    private LaneMatrix? mass;

    /// <summary>(K − σM) / unit</summary>
    public LaneMatrix AtShift { get; } = new(1 / unit, level.K, -shift / unit, level.M, workers);

    public void Apply(LaneShifts shifts, LaneBlock z, LaneBlock result) => AtShift.MultiplyShifted(
        mass ??= new(0, level.K, shift / unit, level.M, workers),
        LaneBlock.Pack(lane => (shifts.Own(lane) / shift) - 1),
        LaneBlock.Pack(lane => shifts.Coupling(lane) / shift),
        z,
        result);

    public void Dispose()
    {
        AtShift.Dispose();
        mass?.Dispose();
    }
}
