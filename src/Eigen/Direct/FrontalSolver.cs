using MklTE.Algebra;

namespace MklTE.Eigen.Direct;

/// <summary>
/// The direct solver of multigrid, for its coarsest level and its strips. Those factors are small and serve hundreds of
/// solves, which a <see cref="FrontalFactor"/> does several times as fast as PARDISO. It pivots less, so each one is
/// tested, and PARDISO takes over from the first that fails.
/// </summary>
internal sealed class FrontalSolver : IShiftedSolver
{
    /// <summary>Multigrid asks six digits of its coarse eigenvectors, and far fewer of its cycles.</summary>
    private const double AcceptedError = 1e-8;

    /// <summary>A solution this much larger than its right-hand side is for PARDISO to judge.</summary>
    private const double SuspectGrowth = 1e11;

    private const int RowsPerChunk = 1024;

    private readonly SymmetricPencil pencil;
    private readonly FrontalFactor factor;
    private readonly ShiftedSolverFactory fallback;
    private readonly Run run;
    private IShiftedSolver? successor;
    private bool hasFailed;
    private double shift = double.NaN;

    private FrontalSolver(SymmetricPencil pencil, FrontalPlan plan, ShiftedSolverFactory fallback, Run run)
    {
        // Solves ignore cancellation: the search stops between them, where what has converged can be saved.
        factor = new(plan, new(run.Workers.Threads));
        (this.pencil, this.fallback, this.run) = (pencil, fallback, run);
    }

    public double Shift => successor?.Shift ?? shift;

    public int? NegativePivots => successor?.NegativePivots;

    public long FactorNonzeros => factor.Entries;

    public int CheapColumns => successor?.CheapColumns ?? FrontalFactor.Lanes;

    /// <summary>For pencils whose K and M share one pattern.</summary>
    public static ShiftedSolverFactory Factory(Orderings orderings, Run run) => (pencil, shift) =>
    {
        var solver = new FrontalSolver(
            pencil, orderings.FrontsOf(pencil.K, run), PardisoAnalysis.InMemory(run, orderings), run);
        return solver.TryMoveOrDispose(shift) ? solver : null;
    };

    public bool TryMoveTo(double shift)
    {
        if (successor is not null)
        {
            return successor.TryMoveTo(shift);
        }

        if (!hasFailed && (shift == this.shift || TryFactor(shift)))
        {
            return true;
        }

        hasFailed = true;
        factor.Dispose();
        return (successor = fallback(pencil, shift)) is not null;
    }

    public void Solve(Block rightHandSides, Block solutions)
    {
        if (successor is null)
        {
            factor.Solve(rightHandSides, solutions);
        }
        else
        {
            successor.Solve(rightHandSides, solutions);
        }
    }

    public void Dispose()
    {
        factor.Dispose();
        successor?.Dispose();
    }

    private bool TryFactor(double newShift)
    {
        using var phase = run.Enter(Phase.Factorization, "LDLᵀ");
        try
        {
            factor.Compute(pencil, shift = newShift, run.Workers);
        }
        catch (ArithmeticException)
        {
            return false;
        }

        // Each row of the test is in the unit of its own entries.
        var (random, size) = (new Random(1), pencil.Size);
        double[] units = run.Workers.Tabulate(size, row => Math.Sqrt(Terms(row, []).Size), RowsPerChunk);
        double[] b = Array.ConvertAll(units, unit => unit * (random.NextDouble() - 0.5));
        using var solution = BlockBuffer.Of([b]);
        factor.Solve(solution.Block, solution.Block);
        double[] x = [.. solution.Block[0]];
        double largest = ShiftedMatrix.Largest(run.Workers.Tabulate(size, row => units[row] * x[row]));
        double Error(int row) => (b[row] - Terms(row, x).Sum) / (units[row] * largest);
        double error = ShiftedMatrix.Largest(run.Workers.Tabulate(size, Error, RowsPerChunk));
        return error <= AcceptedError && largest < SuspectGrowth;
    }

    // A row of K − σM: its product with x, if that is given, and its 1-norm.
    private (double Sum, double Size) Terms(int row, double[] x)
    {
        var columns = pencil.K.ColumnsOf(row);
        ReadOnlySpan<double> k = pencil.K.ValuesOf(row), m = pencil.M.ValuesOf(row);
        double sum = 0, size = 0;
        for (int j = 0; j < columns.Length; j++)
        {
            double entry = k[j] - (shift * m[j]);
            (sum, size) = (sum + (x.Length > 0 ? entry * x[columns[j]] : 0), size + Math.Abs(entry));
        }

        return (sum, size);
    }
}
