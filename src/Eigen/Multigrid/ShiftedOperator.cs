using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>Z ↦ (K Z − M Z Λ) / unit on one level, with a λ for each lane.</summary>
/// <param name="level">K and M.</param>
/// <param name="atShift">(K − σM) / unit, which stays the caller's.</param>
/// <param name="shift">σ. With the unit it keeps the entries near 1.</param>
/// <param name="unit">See <see cref="Hierarchy.Unit"/>.</param>
/// <param name="workers">Threads.</param>
internal sealed class ShiftedOperator(Level level, LaneMatrix atShift, double shift, double unit, Workers workers)
    : IDisposable
{
    private readonly LaneMatrix mass = new(0, level.K, shift / unit, level.M, workers);

    public void Apply(LaneShifts shifts, LaneBlock z, LaneBlock result) => atShift.MultiplyShifted(
        mass,
        LaneBlock.Pack(lane => (shifts.Own(lane) / shift) - 1),
        LaneBlock.Pack(lane => shifts.Coupling(lane) / shift),
        z,
        result);

    public void Dispose() => mass.Dispose();
}
