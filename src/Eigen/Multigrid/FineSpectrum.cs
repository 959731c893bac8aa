namespace MklTE.Eigen;

/// <summary>Reads the result of a search off the corrected block.</summary>
internal static class FineSpectrum
{
    /// <summary>
    /// How far beyond the wanted values, relative, the list still counts as complete: well within any margin.
    /// </summary>
    private const double Overhang = 0.01;

    public static Spectrum Of(BlockCorrection correction, SpectrumRequest request, Spectrum coarse, bool interrupted)
    {
        var values = correction.Values;
        var region = WantedRegion.Of(request, values.Select(value => value.Value));
        double Lambda(int lane) => values[lane].Value.Real;
        var positive = Enumerable.Range(0, values.Length)
            .Where(lane => values[lane].Value is { Imaginary: 0, Real: > 0 })
            .OrderBy(Lambda)
            .ToList();

        // Copies just beyond the region have converged too. They are kept, so that the upper bound lies in a gap.
        bool IsListed(int lane) => request.Accepts(values[lane]) && Lambda(lane) <= region.High * (1 + Overhang);
        int[] lanes = [.. positive.SkipWhile(lane => Lambda(lane) < region.Low).TakeWhile(IsListed)];
        double last = lanes.Select(Lambda).Append(interrupted ? region.Low : region.High).Max();
        var unlisted = positive.Except(lanes).Select(Lambda).Where(lambda => lambda >= last);
        double next = unlisted.Append(last * (1 + Overhang)).Min();
        return coarse with
        {
            Real =
                [.. lanes.Zip(correction.Vectors(lanes), (lane, vector) => values[lane] with { Vectors = [vector] })],
            Other = [.. Enumerable.Range(0, values.Length)
                .Where(lane => values[lane].Value.Imaginary >= 0 && !lanes.Contains(lane))
                .Select(lane => Unlisted(correction, request, lane))],
            CoveredFrom = region.Low,
            CoveredTo = (last + next) / 2,
            UncheckedFrom = interrupted ? region.Low : double.PositiveInfinity,
            End = interrupted ? SearchEnd.Interrupted : SearchEnd.Complete,
        };
    }

    // The lane after that of a complex value holds the imaginary part of its vector.
    private static Eigenpair Unlisted(BlockCorrection correction, SpectrumRequest request, int lane)
    {
        var pair = correction.Values[lane];
        return request.KeepsAllVectors || (request.Complex && request.Accepts(pair))
            ? pair with { Vectors = [.. correction.Vectors(pair.Value.Imaginary == 0 ? [lane] : [lane, lane + 1])] }
            : pair;
    }
}
