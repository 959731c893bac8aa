using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>
/// What PARDISO's analysis says of a factor. Over several ranks, the bytes are those of the largest part.
/// </summary>
/// <param name="Nonzeros">Entries of L.</param>
/// <param name="AnalysisBytes">The peak of the analysis.</param>
/// <param name="TableBytes">What the analysis keeps.</param>
/// <param name="FactorBytes">What the factorization adds to that, in core.</param>
/// <param name="LeastCoreBytes">What it adds out of core, which grows with the threads; 0 if it is not known.</param>
internal sealed record FactorSize(
    double Nonzeros, double AnalysisBytes, double TableBytes, double FactorBytes, double LeastCoreBytes);

/// <summary>Where a factor is kept. Each place is one form of PARDISO.</summary>
internal abstract record FactorPlace
{
    public abstract PardisoHandle Open(UpperTriangle matrix, int threads);

    public sealed record InMemory : FactorPlace
    {
        public override PardisoHandle Open(UpperTriangle matrix, int threads) => new(matrix, threads);
    }

    /// <summary>In a private folder under the given one, with so many bytes of it in memory.</summary>
    public sealed record OnDisk(string Folder, long CoreBytes) : FactorPlace
    {
        public override PardisoHandle Open(UpperTriangle matrix, int threads) =>
            new OutOfCoreHandle(matrix, threads, new(Folder)) { CoreBytes = CoreBytes };
    }

    public sealed record OverRanks(ClusterJob Job) : FactorPlace
    {
        public override PardisoHandle Open(UpperTriangle matrix, int threads) =>
            new ClusterHandle(matrix, threads, Job);
    }
}
