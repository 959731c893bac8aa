namespace MklTE.Eigen;

/// <summary>The number of negative eigenvalues of K − σM.</summary>
internal readonly record struct Inertia(double Shift, int NegativePivots);

/// <summary>
/// Between two shifts, the number of negative pivots of K − σM grows by the sum of sign(xᵀMx) over the real
/// eigenvalues between them. A mismatch proves a miss; a match cannot exclude a missed pair of opposite signs.
/// </summary>
/// <param name="Listed">That sum over the spectrum found.</param>
/// <param name="Counted">The growth; null if no factor could vouch for its inertia.</param>
internal sealed record InertiaCheck(int Listed, int? Counted)
{
    /// <summary>
    /// K itself may be singular, so a search from zero is checked from this share of its first eigenvalue.
    /// </summary>
    private const double NearZero = 0.01;

    /// <summary>
    /// Below an eigenvalue under this share of the range, K − σM may be too nearly singular to count.
    /// </summary>
    private const double Tiny = 1e-3;

    /// <summary>Beyond this multiple of the last eigenvalue, K − σM may be as singular as M.</summary>
    private const double FarthestBeyond = 10;

    /// <summary>Where to try a factor, on the way from a bound to its nearest eigenvalue.</summary>
    private static readonly double[] SharesOfGap = [0, 0.2, 0.45, 0.8];

    public bool Agrees => Listed == Counted;

    /// <param name="spectrum">What a search found.</param>
    /// <param name="inertiaNear">Factors at or near a shift. Null if the factor cannot vouch for its inertia.</param>
    public static InertiaCheck Of(Spectrum spectrum, Func<double, Inertia?> inertiaNear)
    {
        double high = UpperShift(spectrum), start = spectrum.CompleteFrom;
        var inside = spectrum.Real.Where(pair => pair.Value.Real > start).ToList();
        while (true)
        {
            double first = inside.Count > 0 ? inside[0].Value.Real : high, low = Math.Max(start, NearZero * first);
            int? below = NegativePivots(inertiaNear, low, first);
            if (below is not null || first > Tiny * high)
            {
                double last = inside.Count > 0 ? inside[^1].Value.Real : low;
                return new(inside.Sum(pair => pair.Sign), NegativePivots(inertiaNear, high, last) - below);
            }

            start = 2 * first;
            inside = inside.FindAll(pair => pair.Value.Real > start);
        }
    }

    private static double UpperShift(Spectrum spectrum)
    {
        var moduli = spectrum.Real.Concat(spectrum.Other).Select(pair => pair.Value.Magnitude);
        return Math.Min(
            spectrum.CoveredTo,
            spectrum.CompleteFrom + (FarthestBeyond * moduli.DefaultIfEmpty(double.MaxValue).Max()));
    }

    // Any shift in the gap between the bound and the nearest eigenvalue has the same inertia.
    private static int? NegativePivots(Func<double, Inertia?> inertiaNear, double bound, double nearest)
    {
        foreach (double share in SharesOfGap)
        {
            double shift = bound + (share * (nearest - bound));
            if (inertiaNear(shift) is { } inertia && Math.Abs(inertia.Shift - shift) < Math.Abs(nearest - shift) / 2)
            {
                return inertia.NegativePivots;
            }
        }

        return null;
    }
}
