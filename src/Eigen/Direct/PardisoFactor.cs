using MklTE.Algebra;
using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>One analysis of a matrix and its latest factor, with the settings that suit the pencils.</summary>
internal sealed unsafe class PardisoFactor : IDisposable
{
    private const int MinimumDegree = 0, ParallelDissection = 3;
    private const int Report = -1;
    private const int MaxRefinementSteps = 4;

    /// <summary>Below this many rows for each thread, waking the threads costs more than they save.</summary>
    private const int RowsPerThread = 1000;

    /// <summary>Intel advises the two-level factorization for more threads than this.</summary>
    private const int MostThreadsOfClassic = 8;

    /// <summary>Up to this size, nested dissection takes longer than the fill that it would save.</summary>
    private const int SmallSize = 500;

    /// <summary>From this size on, a factor may fill huge pages and take long enough to be watched.</summary>
    private const int LargeSize = 5000;

    private readonly PardisoHandle handle;
    private readonly int size;
    private readonly Run run;

    private PardisoFactor(UpperTriangle matrix, bool careful, FactorPlace place, Run run)
    {
        (size, Careful, Place, this.run) = (matrix.Size, careful, place, run);
        handle = place.Open(matrix, threads: Math.Clamp(size / RowsPerThread, 1, run.Workers.Threads));
        Configure(handle, size, careful);
    }

    public FactorPlace Place { get; private set; }

    /// <summary>A careful factor pairs large entries into pivots beforehand, which costs a fifth more time.</summary>
    public bool Careful { get; }

    public FactorSize Size { get; private set; } = new(0, 0, 0, 0, 0);

    /// <summary>Null if a pivot was perturbed, since that may have changed its sign.</summary>
    public int? NegativePivots { get; private set; }

    /// <summary>Whether solves go on with iterative refinement.</summary>
    public bool Refines
    {
        get => handle[Iparm.RefinementSteps] > 0;
        set => handle[Iparm.RefinementSteps] = value ? MaxRefinementSteps : 0;
    }

    public static PardisoFactor Analyse(
        UpperTriangle matrix, bool careful, FactorPlace place, Orderings? orderings, Run run)
    {
        using var phase = run.Enter(Phase.Analysis, "ordering");
        var factor = new PardisoFactor(matrix, careful, place, run);
        try
        {
            // A careful analysis orders pairs of rows, and the cluster solver takes no ordering.
            factor.Analyse(matrix, careful || place is FactorPlace.OverRanks ? null : orderings);
            return factor;
        }
        catch
        {
            factor.Dispose();
            throw;
        }
    }

    public static void Configure(PardisoHandle handle, int size, bool careful)
    {
        handle[Iparm.Ordering] = size <= SmallSize && handle is not ClusterHandle ? MinimumDegree : ParallelDissection;
        handle[Iparm.PerturbationExponent] = 8;
        handle[Iparm.BunchKaufmanPivoting] = 1;
        handle[Iparm.Scaling] = handle[Iparm.Matching] = careful ? 1 : 0;
        handle[Iparm.FactorNonzeros] = Report;

        // The two-level factorization goes with neither matching nor files.
        bool isPlain = !careful && handle is not (ClusterHandle or OutOfCoreHandle);
        handle[Iparm.TwoLevelFactorization] = isPlain && handle.Threads > MostThreadsOfClassic ? 1 : 0;
    }

    /// <summary>Takes on a place that needs no new analysis. False for any other.</summary>
    public bool TrySettle(FactorPlace place)
    {
        if (handle is OutOfCoreHandle outOfCore && place is FactorPlace.OnDisk disk)
        {
            (outOfCore.CoreBytes, Place) = (disk.CoreBytes, place);
        }

        return place == Place;
    }

    /// <summary>Factors the present values of the matrix. False if it met a zero pivot.</summary>
    public bool TryFactor()
    {
        run.Cancellation.ThrowIfCancellationRequested();
        bool factored = IsRegular(size < LargeSize
            ? handle.Factor()
            : FactorProgress.Factor(handle, share => run.Report("LDLᵀ", share), run.Cancellation));
        long negative = handle[Iparm.NegativePivots];
        bool counted = handle[Iparm.PerturbedPivots] == 0 && negative + handle[Iparm.PositivePivots] == size;
        NegativePivots = factored && counted ? (int)negative : null;
        return factored;
    }

    public PardisoStatus Solve(Block rightHandSides, Block solutions) =>
        handle.Solve(rightHandSides.Columns, rightHandSides.Data, solutions.Data);

    public bool TrySolve(double[] rightHandSide, double[] solution)
    {
        fixed (double* b = rightHandSide, x = solution)
        {
            return IsRegular(handle.Solve(1, b, x));
        }
    }

    public void Dispose() => handle.Dispose();

    private static bool IsRegular(PardisoStatus status)
    {
        if (status is PardisoStatus.ZeroPivot or PardisoStatus.SingularDiagonal)
        {
            return false;
        }

        status.ThrowIfFailed();
        return true;
    }

    private void Analyse(UpperTriangle matrix, Orderings? orderings)
    {
        double Bytes(Iparm kibibytes) => 1024.0 * handle[kibibytes];

        if (size >= LargeSize)
        {
            MklAllocator.PreferHugePages();
        }

        (orderings?.Analyse(handle, matrix) ?? handle.Analyse()).ThrowIfFailed();
        Size = new(
            handle[Iparm.FactorNonzeros], Bytes(Iparm.AnalysisPeakKibibytes), Bytes(Iparm.PermanentKibibytes),
            Bytes(Iparm.FactorKibibytes), Bytes(Iparm.LeastCoreKibibytes));
    }
}
