namespace MklTE.Eigen;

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

    public bool Agrees => Listed == Counted;

    /// <summary>A shift above zero and below every real eigenvalue of the spectrum.</summary>
    public static double LowerShift(Spectrum spectrum) =>
        Math.Max(
            spectrum.CoveredFrom,
            NearZero * (spectrum.Real.Count > 0 ? spectrum.Real[0].Value.Real : UpperShift(spectrum)));

    public static InertiaCheck Of(Spectrum spectrum, IShiftedSolver solver)
    {
        double low = LowerShift(spectrum), high = UpperShift(spectrum);
        var (first, last) =
            spectrum.Real.Count > 0 ? (spectrum.Real[0].Value.Real, spectrum.Real[^1].Value.Real) : (high, low);
        int? below = NegativePivots(solver, low, first);
        return new(spectrum.Real.Sum(pair => pair.Sign), NegativePivots(solver, high, last) - below);
    }

    // Far beyond the last eigenvalue, K − σM is as singular as M.
    private static double UpperShift(Spectrum spectrum) =>
        Math.Min(
            spectrum.CoveredTo,
            spectrum
                .Real.Concat(spectrum.Other)
                .Select(pair => spectrum.CoveredFrom + (10 * pair.Value.Magnitude))
                .DefaultIfEmpty(double.MaxValue)
                .Max());

    // Any shift in the gap between the bound and the nearest eigenvalue has the same inertia.
    private static int? NegativePivots(IShiftedSolver solver, double bound, double nearest)
    {
        foreach (double share in (ReadOnlySpan<double>)[0, 0.2, 0.45, 0.8])
        {
            double shift = bound + (share * (nearest - bound));
            try
            {
                solver.MoveTo(shift);
            }
            catch (InputException)
            {
                continue;
            }

            if (solver.NegativePivots is { } count && Math.Abs(solver.Shift - shift) < Math.Abs(nearest - shift) / 2)
            {
                return count;
            }
        }

        return null;
    }
}
