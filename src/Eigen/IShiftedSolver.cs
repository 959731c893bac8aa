using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>A factorization of K − σM, which is all that the Krylov search knows of a solver.</summary>
internal interface IShiftedSolver : IDisposable
{
    /// <summary>The σ that was factored. It differs slightly from the one asked for if that was singular.</summary>
    double Shift { get; }

    /// <summary>
    /// The number of negative eigenvalues of K − σM, or null if the factorization cannot vouch for it.
    /// </summary>
    int? NegativePivots { get; }

    long FactorNonzeros { get; }

    /// <summary>How many columns a solve takes for the price of four. With PARDISO, eight cost twice that.</summary>
    int CheapColumns => DiscSearch.WideBlock;

    /// <summary>
    /// Factors at another shift, reusing the analysis. False if the matrix is singular there and nearby; there is then
    /// no factor to solve with until a move succeeds.
    /// </summary>
    bool TryMoveTo(double shift);

    /// <summary>Solves (K − σM) X = B for any number of columns. X may be B itself.</summary>
    void Solve(Block rightHandSides, Block solutions);
}

/// <summary>Returns a solver that is ready at the given shift, or null if the pencil is singular there.</summary>
internal delegate IShiftedSolver? ShiftedSolverFactory(SymmetricPencil pencil, double shift);

internal static class ShiftedSolvers
{
    /// <summary>The first move of a solver. Unless it succeeds, nothing is left to free.</summary>
    public static bool TryMoveOrDispose(this IShiftedSolver solver, double shift)
    {
        bool isReady = false;
        try
        {
            return isReady = solver.TryMoveTo(shift);
        }
        finally
        {
            if (!isReady)
            {
                solver.Dispose();
            }
        }
    }
}
