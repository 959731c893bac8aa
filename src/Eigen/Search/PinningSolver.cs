using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// A direct solver that survives shifts near a Jordan block at zero, where K − σM is singular like σ². A body far
/// smaller than its neighbours is in that state at every useful shift.
/// </summary>
/// <remarks>
/// Once a factorization fails, one diagonal entry of each such body is raised, which fixes the free constant, and the
/// condition eᵀMx = 0 is imposed by a border. Modulo the constants that gives the same solutions and the same inertia.
/// </remarks>
internal sealed class PinningSolver : IShiftedSolver
{
    private readonly EigenProblem problem;
    private readonly Func<CsrMatrix, double, IShiftedSolver> factor;
    private IShiftedSolver? inner;

    /// <summary>The pinned matrix's solution for M e, or null while nothing is pinned.</summary>
    private BlockBuffer? response;

    /// <param name="problem">The pencil.</param>
    /// <param name="shift">The first shift.</param>
    /// <param name="factor">Factors the given stiffness matrix less a shift times the pencil's M.</param>
    public PinningSolver(EigenProblem problem, double shift, Func<CsrMatrix, double, IShiftedSolver> factor)
    {
        (this.problem, this.factor) = (problem, factor);
        Attempt(shift, () => inner = factor(problem.K, shift));
    }

    public double Shift => Inner.Shift;

    /// <summary>
    /// A pivot that PARDISO had to perturb may be the Jordan block's, so that too is a reason to pin.
    /// </summary>
    public int? NegativePivots
    {
        get
        {
            if (Inner.NegativePivots is null && CanPin)
            {
                Pin(Shift);
            }

            // Each border adds a negative pivot where its Schur complement −eᵀM g is negative.
            int borders = response is null
                ? 0
                : problem.Kernel.JordanComponents(response.Block[0]).Count(part => part > 0);
            return Inner.NegativePivots + borders;
        }
    }

    public long FactorNonzeros => inner?.FactorNonzeros ?? 0;

    private bool CanPin => response is null && problem.Kernel.HasJordanBlock;

    private IShiftedSolver Inner => inner ?? throw new ArithmeticException("the pinned matrix was singular too");

    public void MoveTo(double shift) => Attempt(shift, () => Inner.MoveTo(shift));

    public void Solve(Block rightHandSides, Block solutions)
    {
        Inner.Solve(rightHandSides, solutions);
        for (int column = 0; response is not null && column < solutions.Columns; column++)
        {
            problem.Kernel.ProjectAlong(response.Block[0], solutions[column]);
        }
    }

    public void Dispose()
    {
        inner?.Dispose();
        response?.Dispose();
    }

    private void Attempt(double shift, Action plainly)
    {
        try
        {
            plainly();
            SolveBorder();
        }
        catch (InputException) when (CanPin)
        {
            Pin(shift);
        }
    }

    private void Pin(double shift)
    {
        inner?.Dispose();
        inner = null;
        inner = factor(problem.Kernel.Pin(problem.K), shift);
        response = new(problem.Size, 1);
        SolveBorder();
    }

    private void SolveBorder()
    {
        if (response is not null)
        {
            problem.Kernel.MassOfOnes.CopyTo(response.Block[0]);
            Inner.Solve(response.Block, response.Block);
        }
    }
}
