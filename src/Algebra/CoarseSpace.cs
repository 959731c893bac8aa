namespace MklTE.Algebra;

/// <summary>A subspace of the level above it, and how well it resolves waves.</summary>
/// <param name="Prolongation">[unknowns above, unknowns here]. It maps ones to ones.</param>
/// <param name="KernelBodies">The body of each unknown.</param>
/// <param name="MeanPhase">(H · local wavenumber)² / λ for the spacing H, as a mean over the waves.</param>
/// <param name="LargestPhase">The same where it is largest.</param>
internal sealed record CoarseSpace(CsrMatrix Prolongation, int[] KernelBodies, double MeanPhase, double LargestPhase)
{
    public int Size => Prolongation.ColumnCount;
}
