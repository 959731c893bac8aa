namespace MklTE.Algebra;

/// <summary>A subspace of the level above it, and how well it resolves waves.</summary>
/// <param name="Prolongation">Builds the matrix [unknowns above, unknowns here], which maps ones to ones.</param>
/// <param name="KernelBodies">The body of each unknown.</param>
/// <param name="Signs">See <see cref="DefiniteRows"/>. Shared unknowns have only shared parents.</param>
/// <param name="MeanPhase">(H · local wavenumber)² / λ for the spacing H, as a mean over the waves.</param>
internal sealed record CoarseSpace(Func<CsrMatrix> Prolongation, int[] KernelBodies, sbyte[] Signs, double MeanPhase)
{
    public int Size => Signs.Length;
}

/// <summary>
/// Functions of low energy that a hierarchy of coarse spaces lacked, and that the next one must hold.
/// </summary>
/// <param name="Values">[unknowns, <see cref="Count"/>]. The energies of the functions add up to 1.</param>
/// <param name="Stiffness">The energy of each basis function.</param>
/// <param name="Mass">The mass of each basis function, times the Rayleigh quotient that they fell short of.</param>
internal sealed record LackingFunctions(LongArray<float> Values, float[] Stiffness, double[] Mass)
{
    public const int Count = LaneBlock.Lanes;
}

/// <summary>What multigrid needs to know of a pencil beyond its matrices.</summary>
/// <param name="Definite">The definite twin of the pencil.</param>
/// <param name="Spaces">The levels below its own that hold the given functions, each built on demand.</param>
/// <param name="IsSmooth">Whether every mode is smooth on the scale of the mesh.</param>
/// <param name="Cancellation">The waves of the pencil's two parts added up, over their difference.</param>
/// <param name="HasThinCells">Whether some cells are stretched, as either part sees them.</param>
internal sealed record Coarsening(
    DefiniteRows Definite, Func<IReadOnlyList<LackingFunctions>, IEnumerable<CoarseSpace>> Spaces, bool IsSmooth,
    double Cancellation, bool HasThinCells)
{
    /// <summary>So many consecutive unknowns belong to one node. Their rows have the same columns.</summary>
    public int Components { get; init; } = 1;

    /// <summary>
    /// For the modes along the boundary at a λ of either sign, the λ at which a mode inside is as short; else 0.
    /// </summary>
    public Func<double, double> BoundaryWave { get; init; } = _ => 0;

    /// <summary>The λ of a mode inside that drifts as much from level to level, relative, as any up to a λ.</summary>
    public double Hardest(double lambda, bool withNegative)
    {
        // A wave that the boundary carries even at λ = 0 drifts by a share of its own scale, however small λ is.
        double atRest = BoundaryWave(0), ofStatic = atRest > 0 ? atRest * Math.Max(1, atRest / lambda) : 0;
        double moving = Math.Max(BoundaryWave(lambda), withNegative ? BoundaryWave(-lambda) : 0);
        return Math.Max(lambda, Math.Max(ofStatic, moving));
    }
}
