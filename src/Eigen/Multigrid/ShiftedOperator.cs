using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>Z ↦ (K Z − M Z Λ) / unit on one level, with a λ for each lane.</summary>
/// <param name="mass">M, or some of its rows.</param>
/// <param name="atShift">(K − σM) / unit, which stays the caller's.</param>
/// <param name="shift">σ. With the unit it keeps the entries near 1.</param>
/// <param name="unit">See <see cref="Hierarchy.Unit"/>.</param>
internal sealed class ShiftedOperator(CsrMatrix mass, LaneMatrix atShift, double shift, double unit)
{
    public void Apply(LaneShifts shifts, LaneBlock z, LaneBlock result)
    {
        var (own, partner) = shifts.RelativeTo(shift);
        atShift.MultiplyShifted(mass, shift / unit, own, partner, z, result);
    }
}
