using System.Numerics;
using MklTE.Eigen;

namespace MklTE.Studies.Sweeps;

internal enum ReachWidth
{
    Usual,

    /// <summary>For a branch that was not where it was expected.</summary>
    Wide,

    /// <summary>The same, off the real axis too.</summary>
    WideAndComplex,
}

/// <summary>What the search at a point must cover besides the user's request, so that it meets some branches.</summary>
/// <param name="Places">Where the branches were at a point nearby.</param>
/// <param name="Width">How far they may have gone.</param>
/// <param name="LastListed">
/// The largest real k listed at that point, if known. The spectrum moves mostly as a whole, so a search for a count
/// does best to keep its distance from that.
/// </param>
internal sealed record Reach(Complex[] Places, ReachWidth Width = ReachWidth.Usual, double? LastListed = null)
{
    /// <summary>Relative, in k: beyond the last one listed, around a place, and around one of a lost branch.</summary>
    private const double BeyondList = 0.04, AroundPlace = 0.1, AroundLost = 0.25;

    public static Reach None { get; } = new([]);

    /// <summary>Values of k that a disc must hold to cover the places.</summary>
    public IEnumerable<Complex> Outline =>
        from place in Places
        from step in new[] { 1, -1, Complex.ImaginaryOne }
        select new Complex(place.Real, Math.Abs(place.Imaginary)) + (Margin * place.Magnitude * step);

    private double Margin => Width == ReachWidth.Usual ? AroundPlace : AroundLost;

    private bool IsOffAxis => Width == ReachWidth.WideAndComplex || Places.Any(place => place.Imaginary != 0);

    private double Farthest => Places.Select(place => place.Magnitude).DefaultIfEmpty().Max();

    private double Nearest => Places.Select(place => place.Magnitude).DefaultIfEmpty(double.PositiveInfinity).Min();

    private double Low => Math.Pow(Nearest / (1 + Margin), 2);

    private double High => Math.Pow(Farthest * (1 + Margin), 2);

    /// <summary>A request for the places alone.</summary>
    public SpectrumRequest Alone(SpectrumRequest request) =>
        request with { Count = int.MaxValue, Low = Low, High = High, Complex = IsOffAxis, KeepsAllVectors = true };

    public SpectrumRequest Widen(SpectrumRequest request)
    {
        double beyond = Math.Pow(1 + BeyondList, 2);
        double ratio = Math.Max(1, Math.Pow(Farthest / LastListed ?? 1, 2)), least = LastListed is null ? High : 0;
        return request with
        {
            Low = Math.Min(request.Low / beyond, Low),
            High = Math.Max(request.High * beyond, High),
            Extend = lambda => Math.Max(beyond * ratio * lambda, least),
            Complex = request.Complex || IsOffAxis,
            KeepsAllVectors = true,
        };
    }
}
