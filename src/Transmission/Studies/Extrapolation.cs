using MathNet.Numerics.RootFinding;

namespace MklTE.Studies;

/// <summary>A value computed on a mesh with edges of this size, in any unit.</summary>
internal readonly record struct Sample(double Size, double Value);

/// <summary>Richardson's extrapolation under the model value = limit + C · size^rate.</summary>
/// <param name="Rate">As observed on the three finest meshes; null if there are
/// fewer or their values turn back.</param>
/// <param name="Limit">The finest value itself where the values do not fit the model.</param>
/// <param name="ErrorEstimate">The estimated relative error of the limit.</param>
internal sealed record Extrapolation(double? Rate, double Limit, double ErrorEstimate)
{
    // Even a crack leaves a rate of 1. Well under that, the meshes are too coarse for the model.
    private const double SlowestRate = 0.7;

    // Terms that the model lacks leave at least this share of the correction in doubt.
    private const double DoubtfulShare = 0.1;

    private const double Rounding = 1e-13;

    /// <summary>
    /// From samples on ever finer meshes, with the rate that smooth modes would give. Null for a single one.
    /// </summary>
    public static Extrapolation? Of(IReadOnlyList<Sample> samples, double smoothRate)
    {
        if (samples is not [.., var coarse, var fine])
        {
            return null;
        }

        double Correction(double rate) => (fine.Value - coarse.Value) / (Math.Pow(coarse.Size / fine.Size, rate) - 1);
        Extrapolation With(double? rate, double correction, double error) =>
            new(rate, fine.Value + correction, Math.Max(Rounding, Math.Abs(error / fine.Value)));

        if (samples.Count == 2)
        {
            return With(null, Correction(smoothRate), Correction(1));
        }

        double? observed = ObservedRate(samples[^3], coarse, fine);
        if (observed is not (>= SlowestRate and var rate))
        {
            return With(observed, 0, Math.Abs(samples[^3].Value - coarse.Value) + Math.Abs(coarse.Value - fine.Value));
        }

        // The rate drifts as the meshes get finer: toward the smooth rate, or on from the one observed before.
        // One above the smooth rate cannot last.
        double earlier = (samples.Count > 3 ? ObservedRate(samples[^4], samples[^3], coarse) : null) ?? smoothRate;
        double correction = Correction(Math.Min(rate, smoothRate)),
            rival = Correction(Math.Clamp(earlier, SlowestRate, smoothRate));
        double drift = Math.Max(Math.Abs(correction - rival), Math.Abs(correction - Correction(rate)));
        return With(rate, correction, (2 * drift) + (DoubtfulShare * Math.Abs(correction)));
    }

    /// <summary>The rate for which the model passes through three samples.</summary>
    public static double? ObservedRate(Sample coarse, Sample middle, Sample fine)
    {
        const double Fastest = 40, NearZero = 1e-6;
        double ratio = (coarse.Value - middle.Value) / (middle.Value - fine.Value);
        double Misfit(double rate) => Math.Log(
            (Math.Pow(coarse.Size / middle.Size, rate) - 1) / (1 - Math.Pow(fine.Size / middle.Size, rate)) / ratio);

        // The bracket is lopsided so that bisection does not land on 0, where the model is 0/0.
        return ratio > 0 && double.IsFinite(ratio)
            && Bisection.TryFindRoot(Misfit, NearZero - Fastest, Fastest, 1e-9, 100, out double root)
            ? root
            : null;
    }
}
