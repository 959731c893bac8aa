using MklTE.Eigen;

namespace MklTE.Solving;

/// <summary>
/// What was asked of the eigensolver, what it found, which solver finished, and the check of the inertia.
/// </summary>
internal sealed record Findings(SpectrumRequest Request, Spectrum Spectrum, SolverKind Solver, InertiaCheck? Inertia)
{
    /// <summary>After a search around a point: which of the spectrum's eigenvalues are the nearest.</summary>
    public Neighbourhood? Nearest { get; init; }

    public IReadOnlyList<Eigenpair> Wanted => Nearest?.Real ?? Spectrum.Wanted(Request);

    public IReadOnlyList<Eigenpair> WantedComplex => Nearest?.Complex ?? Spectrum.WantedComplex(Request);

    public IEnumerable<Eigenpair> All => Spectrum.Real.Concat(Spectrum.Other);
}
