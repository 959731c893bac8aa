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

    /// <summary>Up to this size, nested dissection takes longer than the fill that it would save.</summary>
    private const int SmallSize = 500;

    /// <summary>From this size on, a factor may fill huge pages and take long enough to be watched.</summary>
    private const int LargeSize = 5000;

    private readonly PardisoHandle handle;
    private readonly int size;
    private readonly Run run;

    private PardisoFactor(UpperTriangle matrix, bool careful, FactorPlace? place, Run run)
    {
        (size, Careful, this.run) = (matrix.Size, careful, run);
        int threads = Math.Clamp(size / RowsPerThread, 1, run.Workers.Threads);
        handle = place?.Kind switch
        {
            SolverKind.OutOfCore =>
                new OutOfCoreHandle(matrix, threads, new(place.Scratch)) { CoreBytes = place.CoreBytes },
            SolverKind.Cluster => new ClusterHandle(matrix, threads, ClusterJob.Current!),
            _ => new PardisoHandle(matrix, threads),
        };
        Configure(handle, size, careful);
    }

    /// <summary>A careful factor pairs large entries into pivots beforehand, which costs a fifth more time.</summary>
    public bool Careful { get; }

    public long Nonzeros { get; private set; }

    /// <summary>Null if a pivot was perturbed, since that may have changed its sign.</summary>
    public int? NegativePivots { get; private set; }

    /// <summary>Whether solves go on with iterative refinement.</summary>
    public bool Refines
    {
        get => handle[Iparm.RefinementSteps] > 0;
        set => handle[Iparm.RefinementSteps] = value ? MaxRefinementSteps : 0;
    }

    /// <summary>Analyses the matrix for the place that the plan settles on; without a plan, for memory.</summary>
    public static PardisoFactor Analyse(UpperTriangle matrix, bool careful, IFactorPlan? plan, Run run)
    {
        using var phase = run.Enter(Phase.Analysis, "ordering");
        var place = plan?.Place;
        var factor = new PardisoFactor(matrix, careful, place, run);
        try
        {
            factor.Analyse(plan);
        }
        catch
        {
            factor.Dispose();
            throw;
        }

        if (plan?.Place.Kind == place?.Kind)
        {
            return factor;
        }

        factor.Dispose();
        return Analyse(matrix, careful, plan, run);
    }

    public static void Configure(PardisoHandle handle, int size, bool careful)
    {
        handle[Iparm.Ordering] = size <= SmallSize && handle is not ClusterHandle ? MinimumDegree : ParallelDissection;
        handle[Iparm.PerturbationExponent] = 8;
        handle[Iparm.BunchKaufmanPivoting] = 1;
        handle[Iparm.Scaling] = handle[Iparm.Matching] = careful ? 1 : 0;
        handle[Iparm.FactorNonzeros] = Report;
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

    private void Analyse(IFactorPlan? plan)
    {
        double Bytes(Iparm kibibytes) => 1024.0 * handle[kibibytes];

        if (size >= LargeSize)
        {
            MklAllocator.PreferHugePages();
        }

        handle.Analyse().ThrowIfFailed();
        Nonzeros = handle[Iparm.FactorNonzeros];
        plan?.Review(new(Nonzeros, Bytes(Iparm.AnalysisPeakKibibytes), Bytes(Iparm.PermanentKibibytes),
            Bytes(Iparm.FactorKibibytes)));
        if (handle is OutOfCoreHandle outOfCore)
        {
            outOfCore.CoreBytes = plan!.Place.CoreBytes;
        }
    }
}
