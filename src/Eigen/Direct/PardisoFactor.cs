using MklTE.Algebra;
using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>One analysis of a matrix and its latest factor, with the settings that suit the pencils.</summary>
internal sealed unsafe class PardisoFactor : IDisposable
{
    private const int MinimumDegree = 0, ParallelDissection = 3;
    private const int Report = -1;

    /// <summary>Below this many rows for each thread, waking the threads costs more than they save.</summary>
    private const int RowsPerThread = 1000;

    /// <summary>Up to this size, nested dissection takes longer than the fill that it would save.</summary>
    private const int SmallSize = 500;

    private const int MaxRefinementSteps = 4;

    private readonly PardisoHandle handle;
    private readonly int size;
    private readonly Run run;

    /// <summary>A careful factor pairs large entries into pivots beforehand, which costs a fifth more time.</summary>
    public PardisoFactor(UpperTriangle matrix, bool careful, Run run)
    {
        (size, Careful, this.run) = (matrix.Size, careful, run);
        handle = new(matrix, Math.Clamp(size / RowsPerThread, 1, run.Workers.Threads))
        {
            [Iparm.Ordering] = size <= SmallSize ? MinimumDegree : ParallelDissection,
            [Iparm.PerturbationExponent] = 8,
            [Iparm.BunchKaufmanPivoting] = 1,
            [Iparm.Scaling] = careful ? 1 : 0,
            [Iparm.Matching] = careful ? 1 : 0,
            [Iparm.FactorNonzeros] = Report,
            [Iparm.FactorMegaflops] = Report,
        };
    }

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

    public void Analyse()
    {
        using var phase = run.Enter(Phase.Analysis, "ordering");
        handle.Analyse().ThrowIfFailed();
        Nonzeros = handle[Iparm.FactorNonzeros];
    }

    /// <summary>Factors the present values of the matrix. False if it met a zero pivot.</summary>
    public bool TryFactor()
    {
        run.Cancellation.ThrowIfCancellationRequested();
        bool factored = IsRegular(handle.Factor());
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
}
