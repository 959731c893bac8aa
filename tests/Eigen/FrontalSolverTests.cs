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
        var (k, m) = GridPencil.Laplacian(side);
        using var solver = FrontalSolver.Factory(new(), new(threads))(new(k, m), 1.2345)!;
        Assert.That(GridPencil.ForwardError(solver, k, m, columns), Is.LessThan(1e-7));
        Assert.That(solver.TryMoveTo(0.4321));
        Assert.That(GridPencil.ForwardError(solver, k, m, columns), Is.LessThan(1e-7));
        Assert.That(solver.NegativePivots, Is.Null, "PARDISO, which counts them, was not needed");
    }

    [Test]
    public void The_factor_is_not_much_larger_than_that_of_PARDISO()
    {
        var ((k, m), run) = (GridPencil.Laplacian(20), new Run(threads: 1));
        using var own = FrontalSolver.Factory(new(), run)(new(k, m), -1)!;
        using var other = GridPencil.Factor(k, m, -1, run);
        Assert.That((double)own.FactorNonzeros / other.FactorNonzeros, Is.InRange(0.8, 1.5));
    }

    // On a path with zeros on the diagonal, each piece of odd length is singular.
    [Test]
    public void PARDISO_takes_over_where_a_block_of_pivots_is_singular()
    {
        const int Size = 2000;
        CsrMatrix Path(double diagonal, double beside) => GridPencil.FromRows(Size, row =>
            from column in Enumerable.Range(row - 1, 3)
            where column is >= 0 and < Size
            select (column, column == row ? diagonal : beside));

        var (k, m) = (Path(2, 1), Path(1, 0));
        using var solver = FrontalSolver.Factory(new(), new(threads: 1))(new(k, m), 2)!;
        Assert.That(solver.NegativePivots, Is.EqualTo(Size / 2));
        Assert.That(GridPencil.ForwardError(solver, k, m), Is.LessThan(1e-7));
    }
}
