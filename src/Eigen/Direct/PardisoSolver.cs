using MklTE.Algebra;

namespace MklTE.Eigen.Direct;

/// <summary>
/// The sparse LDLᵀ factorization of K − σM, with its scaling and its retries. Each factor is tested on a system before
/// it is used. <see cref="PardisoAnalysis"/> makes one.
/// </summary>
internal sealed class PardisoSolver : IShiftedSolver
{
    /// <summary>A larger backward error would show in the residuals of the eigenpairs.</summary>
    private const double AcceptedError = 3e-13;

    /// <summary>
    /// A solution this much larger than its right-hand side shows a matrix singular to working precision.
    /// </summary>
    private const double SingularGrowth = 1e13;

    /// <summary>
    /// Relative moves of a singular shift: they clear an eigenvalue, and leave the search where it was.
    /// </summary>
    private static readonly double[] Nudges = [0, 1e-4, -1e-3, 1e-2];

    /// <summary>PARDISO's work space grows with the columns of one call, while its speed no longer does.</summary>
    private const int ColumnsPerCall = 32;

    /// <summary>PARDISO takes longer for fewer columns than this at once than for each of them alone.</summary>
    private const int FewestAtOnce = 4;

    private const int RowsPerChunk = 32768;

    private readonly ShiftedMatrix matrix;
    private readonly Run run;

    // Solves ignore cancellation: the search stops between them, where what has converged can be saved.
    private readonly Workers steadyWorkers;
    private PardisoFactor factor;
    private BlockBuffer? scaledColumns;

    public PardisoSolver(ShiftedMatrix matrix, PardisoFactor analysed, Run run) =>
        (this.matrix, factor, this.run, steadyWorkers) = (matrix, analysed, run, new(run.Workers.Threads));

    private enum Verdict
    {
        Accurate,
        Inaccurate,
        Singular,
    }

    public double Shift => matrix.Shift;

    public int? NegativePivots => factor.NegativePivots;

    public long FactorNonzeros => (long)factor.Size.Nonzeros;

    public bool TryMoveTo(double shift)
    {
        using var phase = run.Enter(Phase.Factorization, "LDLᵀ");
        foreach (double nudge in Nudges)
        {
            // Zero has no size to be relative to; the smallest eigenvalues lie far below the natural shift.
            double moved =
                shift != 0 || nudge == 0 ? shift * (1 + nudge) : Math.Abs(nudge) * nudge * matrix.NaturalShift;
            if (moved != matrix.Shift)
            {
                matrix.MoveTo(moved);
            }

            if (TryFactor())
            {
                return true;
            }
        }

        return false;
    }

    public void Solve(Block rightHandSides, Block solutions)
    {
        for (int start = 0, count; start < rightHandSides.Columns; start += count)
        {
            int left = rightHandSides.Columns - start;
            count = left < FewestAtOnce ? 1 : Math.Min(left, ColumnsPerCall);
            scaledColumns ??= new(matrix.Size, ColumnsPerCall);
            Block scaled = scaledColumns.Block.Slice(0, count), solved = solutions.Slice(start, count);
            Scale(rightHandSides.Slice(start, count), scaled);
            factor.Solve(scaled, solved).ThrowIfFailed();
            Scale(solved, solved);
        }
    }

    public void Dispose()
    {
        factor.Dispose();
        matrix.Dispose();
        scaledColumns?.Dispose();
    }

    private bool TryFactor()
    {
        var verdict = FactorAndTest();
        // Perturbed pivots leave no inertia, and make every solve refine.
        if ((verdict == Verdict.Inaccurate || (verdict == Verdict.Accurate && factor.NegativePivots is null))
            && !factor.Careful)
        {
            factor.Dispose();
            factor = PardisoFactor.Analyse(matrix.Upper, careful: true, factor.Place, orderings: null, run);
            verdict = FactorAndTest();
        }

        return verdict == Verdict.Accurate;
    }

    private Verdict FactorAndTest()
    {
        if (!factor.TryFactor())
        {
            return Verdict.Inaccurate;
        }

        factor.Refines = false;
        var verdict = Test();
        factor.Refines = verdict == Verdict.Inaccurate;
        return factor.Refines ? Test() : verdict;
    }

    private Verdict Test()
    {
        var random = new Random(1);
        double[] b = new double[matrix.Size], x = new double[matrix.Size];
        foreach (ref double entry in b.AsSpan())
        {
            entry = (2 * random.NextDouble()) - 1;
        }

        if (!factor.TrySolve(b, x) || !(matrix.BackwardError(b, x) <= AcceptedError))
        {
            return Verdict.Inaccurate;
        }

        return ShiftedMatrix.Largest(x) > SingularGrowth ? Verdict.Singular : Verdict.Accurate;
    }

    private void Scale(Block source, Block target) => steadyWorkers.For(matrix.Size, RowsPerChunk, (start, end) =>
    {
        var scale = matrix.Scale.AsSpan(start..end);
        for (int column = 0; column < source.Columns; column++)
        {
            Span<double> from = source[column][start..end], to = target[column][start..end];
            for (int i = 0; i < scale.Length; i++)
            {
                to[i] = scale[i] * from[i];
            }
        }
    });
}
