using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Studies;

/// <summary>
/// A coarse mesh may put an eigenvalue of a range just outside it, so the search looks a little beyond.
/// </summary>
internal static class RangeMargin
{
    public static SolveSettings Widen(SolveSettings settings) => settings.Range is var (low, high)
        ? settings with { Range = (low * (1 - ErrorEstimate.NearlyListed), high * (1 + ErrorEstimate.NearlyListed)) }
        : settings;

    /// <summary>The part of a result that was asked for.</summary>
    public static Result Trim(Result result, SolveSettings asked)
    {
        if (asked.Range is not var (low, high))
        {
            return result;
        }

        bool InRange(double k) => k >= low && k <= high;
        var places = Enumerable.Range(0, result.Eigenvalues.Count);
        result = result.KeepingComplex(k => InRange(k.Magnitude));
        return result.Keeping([.. places.Where(place => InRange(result.Eigenvalues[place].K))]) with
        {
            SearchedFrom = Math.Max(result.SearchedFrom, low),
            SearchedUpTo = Math.Clamp(result.SearchedUpTo, low, high),
        };
    }
}
