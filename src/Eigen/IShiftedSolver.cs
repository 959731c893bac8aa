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

    /// <summary>Factors at another shift, reusing the analysis.</summary>
    void MoveTo(double shift);

    /// <summary>Solves (K − σM) X = B for any number of columns. X may be B itself.</summary>
    void Solve(Block rightHandSides, Block solutions);
}

/// <summary>Returns a solver that is ready at the given shift.</summary>
internal delegate IShiftedSolver ShiftedSolverFactory(CsrMatrix stiffness, CsrMatrix mass, double shift, Run run);
