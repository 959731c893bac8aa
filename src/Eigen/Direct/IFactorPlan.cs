namespace MklTE.Eigen.Direct;

/// <summary>
/// What PARDISO's analysis says of a factor. Over several ranks, the bytes are those of the largest part.
/// </summary>
/// <param name="Nonzeros">Entries of L.</param>
/// <param name="AnalysisBytes">The peak of the analysis.</param>
/// <param name="TableBytes">What the analysis keeps.</param>
/// <param name="FactorBytes">What the factorization adds to that, in core.</param>
internal sealed record FactorSize(double Nonzeros, double AnalysisBytes, double TableBytes, double FactorBytes);

/// <summary>
/// Where a factor is kept: in memory, over the ranks, or in a folder with so many bytes of it in memory.
/// </summary>
internal sealed record FactorPlace(SolverKind Kind, string Scratch = "", long CoreBytes = 0);

/// <summary>Decides where a factor goes: before its analysis, and again when its size is known.</summary>
internal interface IFactorPlan
{
    FactorPlace Place { get; }

    /// <summary>May change the place, or refuse the factor with a <see cref="ResourceException"/>.</summary>
    void Review(FactorSize size);
}
