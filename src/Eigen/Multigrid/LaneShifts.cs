using System.Numerics;
using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>The eigenvalue of each lane of a block. A conjugate pair takes an even lane and the next.</summary>
internal sealed class LaneShifts(Complex[] values)
{
    public int Count => values.Length;

    public Complex this[int lane] => lane < values.Length ? values[lane] : 0;

    /// <summary>Column j of X Λ is Own(j) · xⱼ + Coupling(j) · its partner.</summary>
    public double Own(int lane) => this[lane].Real;

    public double Coupling(int lane) => -this[lane].Imaginary;

    /// <summary>The two lanes of a pair are one complex vector, so they share their inner products.</summary>
    public double[] Shared(double[] byLane) =>
        [
            .. Enumerable
                .Range(0, LaneBlock.Lanes)
                .Select(lane => byLane[lane] + (this[lane].Imaginary != 0 ? byLane[lane ^ 1] : 0)),
        ];

    /// <summary>Λ / σ − 1, by the parts that <see cref="Own"/> and <see cref="Coupling"/> give.</summary>
    public (Vector512<float> Own, Vector512<float> Partner) RelativeTo(double shift) =>
        (LaneBlock.Pack(lane => (Own(lane) / shift) - 1), LaneBlock.Pack(lane => Coupling(lane) / shift));
}
