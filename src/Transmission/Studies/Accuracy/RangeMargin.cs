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
        T[] Kept<T>(IReadOnlyList<T> items) => [.. items.Where((_, i) => InRange(result.Eigenvalues[i].K))];
        return result with
        {
            Eigenvalues = Kept(result.Eigenvalues),
            Modes = Kept(result.Modes),
            Eigenvectors = Kept(result.Eigenvectors),
            ComplexEigenvalues = [.. result.ComplexEigenvalues.Where(eigenvalue => InRange(eigenvalue.K.Magnitude))],
            SearchedFrom = Math.Max(result.SearchedFrom, low),
            SearchedUpTo = Math.Clamp(result.SearchedUpTo, low, high),
        };
    }
}
