using System.Numerics;
using MklTE.Storage;

namespace MklTE;

/// <summary>The eigenvalues found on one rung.</summary>
internal sealed record Trial(Rung Rung, double[] K, Complex[] Met);

/// <summary>
/// Bounds the error of a solve by its change from the one before. If the error falls by a factor g from rung to rung,
/// what is left of it is the change over g − 1.
/// </summary>
/// <param name="Real">The estimated relative error of each listed real k.</param>
/// <param name="Worst">The largest of them, with those of the listed complex k.</param>
/// <param name="Doubtful">Eigenvalues that are not listed, but may yet move into the
/// list, with their relative errors.</param>
internal sealed record ErrorEstimate(double[] Real, double Worst, IReadOnlyList<(Complex K, double Error)> Doubtful)
{
    /// <summary>What rounding leaves of an eigenvalue.</summary>
    public const double Rounding = 2e-13;

    private const double Safety = 1.25;

    // The errors of w and v enter k with opposite signs, so one eigenvalue's change can be small by chance.
    // None is taken to be under this share of the largest.
    private const double LeastShare = 0.5;

    // Shares of the sure rate: the one assumed until three solves show it, and the lowest ever taken.
    private const double UntestedPace = 0.5;
    private const double SlowestPace = 0.1;

    /// <summary>
    /// On a mesh that resolves the waves, no eigenvalue is further than this from its true place, relative to k.
    /// </summary>
    public const double NearlyListed = 0.03;

    /// <summary>For the result of the last trial. Null if it cannot be matched with the one before.</summary>
    public static ErrorEstimate? Of(IReadOnlyList<Trial> trials, Result result, SolveSettings settings)
    {
        if (trials is not [.., var coarse, var fine] || Changes(coarse, fine, settings) is not { } changes)
        {
            return null;
        }

        double largest = changes.DefaultIfEmpty().Max(), pace = UntestedPace, least = LeastShare * largest;
        if (trials.Count > 2 && Changes(trials[^3], coarse, settings) is [_, ..] earlier)
        {
            pace = Pace(earlier.Max(), largest, coarse.Rung, fine.Rung);

            // A change that fell faster than it can for smooth modes was small by chance.
            least = Math.Max(least, earlier.Max() * (1 - (1 / fine.Rung.BestGain)) / (coarse.Rung.BestGain - 1));
        }

        double factor = Safety / (Math.Pow(fine.Rung.SureGain, pace) - 1);
        double Error(double change) => Math.Clamp(factor * change, Rounding, 1);
        double Movement(Complex k) =>
            coarse.Met.Select(old => (old - k).Magnitude / k.Magnitude).DefaultIfEmpty(1).Min();

        double[] real = Array.ConvertAll(changes, change => Error(Math.Max(change, least)));
        double worst = real.Concat(result.ComplexEigenvalues.Select(value => Error(Movement(value.K)))).DefaultIfEmpty()
            .Max();
        var (low, high) = settings.Range ?? (0, fine.K.LastOrDefault());

        // Before a complex pair turns real, it is the square of its distance from the axis that converges smoothly.
        var doubtful =
            from k in fine.Met
            let gap = (k - Math.Clamp(k.Real, low, high)).Magnitude / k.Magnitude
            where gap is > 0 and < NearlyListed
            let moved = Movement(k)
            where k.Imaginary == 0 ? gap <= factor * moved : gap * gap <= factor * moved * ((2 * gap) + moved)
            select (k, Math.Max(gap, Error(moved)));
        return new(real, worst, [.. doubtful]);
    }

    // The share of the sure rate that two successive changes show.
    private static double Pace(double earlier, double later, Rung coarse, Rung fine) => later < Rounding
        ? 1
        : Math.Clamp(Extrapolation.ObservedRate(
            new(coarse.SureGain, earlier + later), new(1, later), new(1 / fine.SureGain, 0)) ?? 0, SlowestPace, 1);

    // Counted from the smallest, eigenvalues pair off by position. In a range they may have come in at either end, so
    // the list is laid where it fits best among all that the coarser search met.
    private static double[]? Changes(Trial coarse, Trial fine, SolveSettings settings)
    {
        double[] old = settings.Range is null
            ? coarse.K
            : [.. coarse.Met.Where(k => k.Imaginary == 0).Select(k => k.Real).Order()];
        int spare = old.Length - fine.K.Length;
        return Enumerable.Range(0, Math.Max(0, (settings.Range is null ? Math.Min(spare, 0) : spare) + 1))
            .Select(offset => fine.K.Select((k, i) => Math.Abs((old[offset + i] / k) - 1)).ToArray())
            .MinBy(changes => changes.DefaultIfEmpty().Max());
    }
}
