using MklTE.Algebra;
using MklTE.Eigen.Direct;

namespace MklTE.Tests.Eigen;

public sealed class FrontalSolverTests
{
    [TestCase(2, 1, 1)]
    [TestCase(7, 9, 1)]
    [TestCase(20, 19, 3)]
    public void An_indefinite_system_is_solved_at_each_shift(int side, int columns, int threads)
    {
        var (k, m) = OnOnePattern(side);
        using var solver = FrontalSolver.Factory(new(), new(threads))(new(k, m), 1.2345)!;
        Assert.That(GridPencil.ForwardError(solver, k, m, columns), Is.LessThan(1e-7));
        Assert.That(solver.TryMoveTo(0.4321));
        Assert.That(GridPencil.ForwardError(solver, k, m, columns), Is.LessThan(1e-7));
        Assert.That(solver.NegativePivots, Is.Null, "PARDISO, which counts them, was not needed");
    }

    [Test]
    public void The_factor_is_not_much_larger_than_that_of_PARDISO()
    {
        var ((k, m), run) = (OnOnePattern(20), new Run(threads: 1));
        using var own = FrontalSolver.Factory(new(), run)(new(k, m), -1)!;
        using var other = GridPencil.Factor(k, m, -1, run);
        Assert.That((double)own.FactorNonzeros / other.FactorNonzeros, Is.InRange(0.8, 1.5));
    }

    // At this shift the diagonal vanishes, and any piece of the grid with more odd points than even ones is singular.
    [Test]
    public void PARDISO_takes_over_where_a_block_of_pivots_is_singular()
    {
        var (k, m) = OnOnePattern(10);
        using var solver = FrontalSolver.Factory(new(), new(threads: 1))(new(k, m), 6)!;
        Assert.That(solver.NegativePivots, Is.EqualTo(GridPencil.Eigenvalues(10).Count(value => value < solver.Shift)));
        Assert.That(GridPencil.ForwardError(solver, k, m), Is.LessThan(1e-7));
    }

    private static (CsrMatrix K, CsrMatrix M) OnOnePattern(int side)
    {
        var (k, m) = GridPencil.Laplacian(side);
        return (k, GridPencil.FromRows(k.RowCount, row => k.ColumnsOf(row).ToArray().Select(at => (at, m[row, at]))));
    }
}
