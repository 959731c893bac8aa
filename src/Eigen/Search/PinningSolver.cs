using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// A direct solver that survives shifts near a Jordan block at zero, where K − σM is singular like σ². A body far
/// smaller than its neighbours is in that state at every useful shift. It has no factor until a move succeeds.
/// </summary>
/// <remarks>
/// Once a factorization fails, one diagonal entry of each such body is raised, which fixes the free constant, and the
/// condition eᵀMx = 0 is imposed by a border. Modulo the constants that gives the same solutions and the same inertia.
/// </remarks>
internal sealed class PinningSolver(EigenProblem problem, ShiftedSolverFactory factory) : IShiftedSolver
{
    private IShiftedSolver? inner;

    /// <summary>The pinned matrix's solution for M e, or null while nothing is pinned.</summary>
    private BlockBuffer? response;

    public double Shift => Inner.Shift;

    public int? NegativePivots
    {
        get
        {
            // Each border adds a negative pivot where its Schur complement −eᵀM g is negative.
            int borders = response is null
                ? 0
                : problem.Kernel.JordanComponents(response.Block[0]).Count(part => part > 0);
            return Inner.NegativePivots + borders;
        }
    }

    public long FactorNonzeros => inner?.FactorNonzeros ?? 0;

    private bool CanPin => response is null && problem.Kernel.HasJordanBlock;

    private IShiftedSolver Inner => inner ?? throw new InvalidOperationException("Nothing has been factored.");

    public bool TryMoveTo(double shift) => TryFactor(shift) || (CanPin && TryPin(shift));

    /// <summary>
    /// Factors near a shift and counts. A perturbed pivot may be the Jordan block's, so that too is a reason to pin.
    /// </summary>
    public Inertia? Inertia(double shift)
    {
        bool factored = TryMoveTo(shift) && (NegativePivots is not null || (CanPin && TryPin(shift)));
        return factored && NegativePivots is { } count ? new(Shift, count) : null;
    }

    public void Solve(Block rightHandSides, Block solutions)
    {
        Inner.Solve(rightHandSides, solutions);
        for (int column = 0; response is not null && column < solutions.Columns; column++)
        {
            problem.Kernel.ProjectAlong(response.Block[0], solutions[column]);
        }
    }

    /// <summary>Frees the factor. A later move makes a new one.</summary>
    public void Dispose()
    {
        inner?.Dispose();
        response?.Dispose();
        (inner, response) = (null, null);
    }

    private bool TryPin(double shift)
    {
        Dispose();
        response = new(problem.Size, 1);
        return TryFactor(shift);
    }

    private bool TryFactor(double shift)
    {
        SymmetricPencil Pencil() => response is null
            ? problem.Pencil
            : problem.Kernel.Pin(problem.Pencil, neutrality => neutrality == Neutrality.Exact);

        bool factored = inner?.TryMoveTo(shift) ?? (inner = factory(Pencil(), shift)) is not null;
        if (factored && response is not null)
        {
            problem.Kernel.MassOfOnes.CopyTo(response.Block[0]);
            Inner.Solve(response.Block, response.Block);
        }

        return factored;
    }
}
