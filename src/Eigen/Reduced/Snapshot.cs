using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>What one complete search gives to a <see cref="ReducedModel"/> or a <see cref="WindowModel"/>.</summary>
/// <param name="Problem">The pencil that was searched.</param>
/// <param name="Pairs">All that it met, converged or not, with their vectors.</param>
/// <param name="Region">Where the wanted ones lie.</param>
internal sealed record Snapshot(EigenProblem Problem, Eigenpair[] Pairs, WantedRegion Region)
{
    /// <summary>How far beyond and above the wanted values, relative, the search is to look for others.</summary>
    private const double Guard = 0.1, GuardHeight = 0.2;

    /// <summary>The errors of several snapshots add up in a vector between them.</summary>
    private const double ToleranceShare = 0.05;

    /// <summary>The request for a search that is to give a snapshot.</summary>
    public static SpectrumRequest Widen(SpectrumRequest request) => request with
    {
        Tolerance = ToleranceShare * request.Tolerance,
        KeepsAllVectors = true,
        IsWidened = true,
        ReachFor = lambda => (1 + Guard) * lambda,
        HeightFor = lambda => GuardHeight * lambda,
    };

    /// <summary>Null if something near zero has kept the search from vouching for all that was wanted.</summary>
    public static Snapshot? Of(EigenProblem problem, Spectrum spectrum, SpectrumRequest wanted)
    {
        Eigenpair[] pairs = [.. spectrum.Real.Concat(spectrum.Other).Where(pair => pair.Vectors.Length > 0)];
        bool hasTroubleNearZero = spectrum.CompleteFrom > wanted.Low || problem.NearZero != NearZero.Nothing
            || problem.Kernel.NearlyNeutral.Sum() > 0;
        return pairs.Length == 0 || hasTroubleNearZero
            ? null
            : new(problem, pairs, WantedRegion.Of(wanted, spectrum.Real.Select(pair => pair.Value)));
    }
}
