using System.Numerics;

namespace MklTE.Eigen;

/// <summary>The part of the λ plane that a request covers: an interval, or with complex values a ring.</summary>
internal readonly record struct WantedRegion(double Low, double High, bool IsRing)
{
    /// <summary>The region as some approximate eigenvalues place it. With too few real ones it has no end.</summary>
    public static WantedRegion Of(SpectrumRequest request, IEnumerable<Complex> values) =>
        new(
            request.Low,
            request.End(values.Where(value => value.Imaginary == 0).Select(value => value.Real)),
            request.Complex);

    /// <summary>The distance from λ to the region, relative to |λ|.</summary>
    public double Distance(Complex lambda) => IsRing
        ? Math.Abs(lambda.Magnitude - Math.Clamp(lambda.Magnitude, Low, High)) / lambda.Magnitude
        : (lambda - Math.Clamp(lambda.Real, Low, High)).Magnitude / lambda.Magnitude;
}
