using System.Numerics;
using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Studies;

/// <summary>The eigenvalues of one rung: the real k that are listed, and every k that its search found.</summary>
internal sealed record Trial(Prospect Prospect, double[] K, Complex[] AllFound);

/// <summary>
/// Bounds the error of a solve by its change from the one before. If the error falls by a factor g from rung to rung,
/// what is left of it is the change over g − 1. No error is taken to be less than the mode itself shows.
/// </summary>
/// <param name="Real">The estimated relative error of each listed real k.</param>
/// <param name="Worst">The largest of them, with those of the listed complex k.</param>
/// <param name="Doubtful">Eigenvalues that are not listed but may yet move into the list, with their errors.</param>
internal sealed record ErrorEstimate(double[] Real, double Worst, IReadOnlyList<(Complex K, double Error)> Doubtful)
{
    /// <summary>What rounding leaves of an eigenvalue.</summary>
    public const double Rounding = 2e-13;

    /// <summary>
    /// On a mesh that resolves the waves, no eigenvalue is further than this from its true place, relative to k.
    /// </summary>
    public const double NearlyListed = 0.03;

    private const double Safety = 1.25;

    // The errors of w and v enter k with opposite signs, so one eigenvalue's change can be small by chance.
    // None is taken to be under this share of the largest.
    private const double LeastShare = 0.5;

    // The lowest share of the rate that the modes show which is ever taken.
    private const double SlowestPace = 0.1;

    // An error does not fall this much faster than its mode shows.
    private const double BestExcess = 4;

    /// <summary>That of each listed complex k, relative to its modulus.</summary>
    public double[] OfComplex { get; private init; } = [];

    /// <summary>For the result of the last trial. Null if it cannot be matched with the one before.</summary>
    public static ErrorEstimate? Of(IReadOnlyList<Trial> trials, Result result, SolveSettings settings)
    {
        if (trials is not [.., var coarse, var fine] || Changes(coarse, fine, settings) is not { } changes)
        {
            return null;
        }

        double[] earlier = (trials.Count > 2 ? Changes(trials[^3], coarse, settings) : null) ?? [];
        var prospect = fine.Prospect;
        var (errorPerChange, leastChange) = Trend(earlier, changes.DefaultIfEmpty().Max(), coarse.Prospect, prospect);
        double Error(double change, double own) =>
            Bounded(Math.Max(errorPerChange * change, own) + prospect.ShapeError);
        double Own(int mode) => prospect.OwnErrors.ElementAtOrDefault(mode);
        double[] real = [.. changes.Select((change, mode) => Error(Math.Max(change, leastChange), Own(mode)))];
        double OwnOfComplex(int mode) => Own(real.Length + (2 * mode)) + Own(real.Length + (2 * mode) + 1);
        double[] complex = [.. result.ComplexEigenvalues.Select(
            (value, mode) => Error(Math.Max(Movement(value.K, coarse), leastChange), OwnOfComplex(mode)))];
        var listed = settings.Range ?? (settings.CountsFromZero ? 0 : fine.K.FirstOrDefault(), fine.K.LastOrDefault());
        double worst = real.Concat(complex).DefaultIfEmpty().Max();
        return new(real, worst, [.. MayYetBeListed(coarse, fine, listed, errorPerChange)]) { OfComplex = complex };
    }

    private static double Bounded(double error) => Math.Clamp(error, Rounding, 1);

    // The relative distance from k to the nearest eigenvalue of the coarser trial.
    private static double Movement(Complex k, Trial coarse) =>
        coarse.AllFound.Select(old => (old - k).Magnitude / k.Magnitude).DefaultIfEmpty(1).Min();

    // What is left of an error for each unit of the last change, and the least change that is believed.
    private static (double ErrorPerChange, double LeastChange) Trend(
        double[] earlier, double largest, Prospect coarse, Prospect fine)
    {
        double pace = 1, least = LeastShare * largest;
        if (earlier.Length > 0)
        {
            pace = Pace(earlier.Max(), largest, coarse, fine);

            // A change that fell faster than it can for smooth modes was small by chance.
            double errorAtBest = earlier.Max() / ((BestExcess * coarse.Gain) - 1);
            least = Math.Max(least, errorAtBest * (1 - (1 / (BestExcess * fine.Gain))));
        }

        return (Safety / (Math.Pow(fine.Gain, pace) - 1), least);
    }

    // The share of the modes' own rate that two successive changes show.
    private static double Pace(double earlier, double later, Prospect coarse, Prospect fine)
    {
        if (later < Rounding)
        {
            return 1;
        }

        double? observed = Extrapolation.ObservedRate(
            new(coarse.Gain, earlier + later), new(1, later), new(1 / fine.Gain, 0));
        return Math.Clamp(observed ?? 0, SlowestPace, 1);
    }

    private static IEnumerable<(Complex K, double Error)> MayYetBeListed(
        Trial coarse, Trial fine, (double Low, double High) listed, double errorPerChange)
    {
        foreach (var k in fine.AllFound)
        {
            double gap = (k - Math.Clamp(k.Real, listed.Low, listed.High)).Magnitude / k.Magnitude;
            double moved = Movement(k, coarse), error = errorPerChange * moved;

            // Before a complex pair turns real, it is the square of its distance from the axis that converges smoothly.
            bool mayCloseGap = k.Imaginary == 0 ? gap <= error : gap * gap <= error * ((2 * gap) + moved);
            if (gap is > 0 and < NearlyListed && mayCloseGap)
            {
                yield return (k, Math.Max(gap, Bounded(error)));
            }
        }
    }

    // Counted from the smallest, eigenvalues pair off by position. In a range they may have come in at either end, so
    // the list is laid where it fits best among all that the coarser search found.
    private static double[]? Changes(Trial coarse, Trial fine, SolveSettings settings)
    {
        double[] old = settings.CountsFromZero
            ? coarse.K
            : [.. coarse.AllFound.Where(k => k.Imaginary == 0).Select(k => k.Real).Order()];
        if (old.Length < fine.K.Length)
        {
            return null;
        }

        double[] ChangesAt(int offset) => [.. fine.K.Select((k, i) => Math.Abs((old[offset + i] / k) - 1))];
        int offsets = settings.CountsFromZero ? 1 : old.Length - fine.K.Length + 1;
        return Enumerable.Range(0, offsets).Select(ChangesAt).MinBy(changes => changes.DefaultIfEmpty().Max());
    }
}
