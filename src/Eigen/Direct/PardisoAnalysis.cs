using MklTE.Algebra;
using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>
/// A pencil that is ordered but not yet factored. The caller looks at its size, decides where the factor goes, and
/// turns it into a solver.
/// </summary>
internal sealed class PardisoAnalysis : IDisposable
{
    private readonly Orderings? orderings;
    private readonly Run run;
    private ShiftedMatrix? matrix;
    private PardisoFactor? factor;

    public PardisoAnalysis(SymmetricPencil pencil, double shift, FactorPlace place, Orderings? orderings, Run run)
    {
        Mkl.EnsureLoaded();
        using var phase = run.Enter(Phase.Analysis, "ordering");
        (this.orderings, this.run, matrix) = (orderings, run, new(pencil, shift, run.Workers));
        try
        {
            factor = PardisoFactor.Analyse(matrix.Upper, careful: false, place, orderings, run);
            Size = factor.Size;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public FactorSize Size { get; }

    /// <summary>Factors in memory, for a pencil that is sure to fit.</summary>
    public static ShiftedSolverFactory InMemory(Run run, Orderings? orderings = null) => (pencil, shift) =>
    {
        using var analysis = new PardisoAnalysis(pencil, shift, new FactorPlace.InMemory(), orderings, run);
        return analysis.TryFactor(new FactorPlace.InMemory());
    };

    /// <summary>Null if the pencil is singular at the shift and nearby. It can be called once.</summary>
    public IShiftedSolver? TryFactor(FactorPlace place)
    {
        ObjectDisposedException.ThrowIf(factor is null || matrix is null, this);
        if (!factor.TrySettle(place))
        {
            factor.Dispose();
            factor = PardisoFactor.Analyse(matrix.Upper, careful: false, place, orderings, run);
        }

        var solver = new PardisoSolver(matrix, factor, run);
        if (!solver.TryMoveOrDispose(matrix.Shift))
        {
            return null;
        }

        (matrix, factor) = (null, null);
        return solver;
    }

    public void Dispose()
    {
        factor?.Dispose();
        matrix?.Dispose();
    }
}
