using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// A direct solver that survives shifts near a Jordan block at zero, where K − σM is singular like σ². A body far
/// smaller than its neighbours is in that state at every useful shift. It has no factor until a move succeeds.
/// </summary>
/// <remarks>
/// Once a factorization fails, one diagonal entry is raised for each such block, which fixes the multiple of its e,
/// and the condition eᵀMx = 0 is imposed by a border. Modulo e that gives the same solutions and the same inertia.
/// </remarks>
internal sealed class PinningSolver(EigenProblem problem, ShiftedSolverFactory factory) : IShiftedSolver
{
    private IShiftedSolver? inner;
    private bool isPinned;

    /// <summary>Meets the conditions with multiples of the pinned matrix's solutions G for M E.</summary>
    private BodyProjection? border;

    public double Shift => Inner.Shift;

    public int? NegativePivots
    {
        get
        {
            // The border adds the negative pivots of its Schur complement −EᵀM G.
            var complements = border?.Grams.Where(gram => gram.Rows > 0) ?? [];
            return Inner.NegativePivots
                + complements.Sum(gram => gram.Symmetrized().SymmetricEigen().Values.Count(value => value > 0));
        }
    }

    public long FactorNonzeros => inner?.FactorNonzeros ?? 0;

    private bool CanPin => !isPinned && problem.Kernel.HasJordanBlock;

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
        for (int column = 0; border is not null && column < solutions.Columns; column++)
        {
            border.Remove(solutions[column]);
        }
    }

    /// <summary>Frees the factor. A later move makes a new one.</summary>
    public void Dispose()
    {
        inner?.Dispose();
        (inner, border, isPinned) = (null, null, false);
    }

    private bool TryPin(double shift)
    {
        Dispose();
        isPinned = true;
        return TryFactor(shift);
    }

    private bool TryFactor(double shift)
    {
        SymmetricPencil Pencil() =>
            isPinned ? problem.Kernel.Pin(problem.Pencil, onlyJordanBlocks: true) : problem.Pencil;

        bool factored = inner?.TryMoveTo(shift) ?? (inner = factory(Pencil(), shift)) is not null;
        if (factored && isPinned)
        {
            var conditions = problem.Kernel.JordanConditions;
            using var responses = BlockBuffer.Of(conditions.Columns);
            Inner.Solve(responses.Block, responses.Block);
            double[][] columns = [.. conditions.Columns.Select((_, place) => responses.Block[place].ToArray())];
            border = new(conditions with { Columns = columns }, conditions, new(1));
        }

        return factored;
    }
}
