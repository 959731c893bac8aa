using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// A search of its own for true eigenvalues within the zero radius. From the usual shifts they cannot be told from the
/// kernel of K, but from a shift as small as they are they stand out.
/// </summary>
internal static class NearZeroSearch
{
    /// <summary>In zero radii: the least modulus that is searched, the shift, and the end of the search.</summary>
    private const double Floor = 1e-4, Shift = 0.1, Reach = 10;

    /// <summary>An endless row is searched only from a start that the caller gives.</summary>
    public static bool IsNeeded(EigenProblem problem, SpectrumRequest request) =>
        request.Low < problem.ZeroRadius
        && (problem.NearZero == NearZero.Few || (problem.NearZero == NearZero.Endless && request.Low > 0));

    /// <summary>Whether a search has met, or may have been stopped by, a value that rounding swamps.</summary>
    public static bool IsSpoilt(EigenProblem problem, SpectrumRequest request, Spectrum spectrum) =>
        request.Low < problem.StaticRadius && !spectrum.WasCutShort
        && (spectrum.End is SearchEnd.Inaccurate or SearchEnd.Breakdown
            || spectrum.Real.Concat(spectrum.Other).Any(pair => pair.Value.Magnitude < Floor * problem.StaticRadius));

    /// <summary>Searches near zero and then beyond, with the given means, and joins the two spectra.</summary>
    public static Spectrum Search(
        EigenProblem problem, SpectrumRequest request, Func<EigenProblem, SpectrumRequest, Spectrum> search)
    {
        double radius = problem.ZeroRadius, floor = Math.Max(Floor * radius, request.Low / 2);
        var small = search(
            problem with { ZeroRadius = floor, Ceiling = Reach * Reach * radius },
            request with
            {
                Count = int.MaxValue,
                High = Reach * radius,
                FirstShift = Math.Max(Shift * radius, floor),
            });
        if (small.WasCutShort)
        {
            return small;
        }

        if (request.High <= small.CoveredTo)
        {
            return small with { End = SearchEnd.Complete };
        }

        // Trouble near zero must not cost the rest of the list, which then begins at the zero radius.
        if (small.CoveredTo < Reach * radius)
        {
            return request.High <= radius ? small : search(problem, request) with { FailedNearZero = true };
        }

        double cut = WidestGap(small, radius, Reach * radius);
        bool IsBelow(Eigenpair pair) => pair.Value.Magnitude < cut;
        int found = small.Real.Count(pair => IsBelow(pair) && pair.Value.Real >= request.Low);
        var rest = search(
            problem with { ZeroRadius = cut }, request with { Count = Math.Max(1, request.Count - found) });
        return rest with
        {
            Real = [.. small.Real.Where(IsBelow), .. rest.Real],
            Other = [.. small.Other.Where(IsBelow), .. rest.Other],
            SetAside = [.. small.SetAside.Where(mode => mode.Bound < cut), .. rest.SetAside],
            CoveredFrom = small.CoveredFrom,
            CoveredTo = Math.Max(cut, rest.CoveredTo),
        };
    }

    // The modulus between the bounds that is farthest from any eigenvalue's, so that both searches agree on its sides.
    private static double WidestGap(Spectrum spectrum, double low, double high)
    {
        var moduli = spectrum.Real.Concat(spectrum.Other).Select(pair => pair.Value.Magnitude)
            .Concat(spectrum.SetAside.Select(mode => mode.Bound));
        double[] marks = [low, .. moduli.Where(modulus => modulus > low && modulus < high).Order(), high];
        var (below, above) = marks.Zip(marks.Skip(1)).MaxBy(gap => gap.Second / gap.First);
        return Math.Sqrt(below * above);
    }
}
