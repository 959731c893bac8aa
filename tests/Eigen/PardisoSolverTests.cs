using MklTE.Eigen;
using MklTE.Eigen.Direct;
using static MklTE.Tests.Eigen.GridPencil;

namespace MklTE.Tests.Eigen;

internal sealed class PardisoSolverTests
{
    [TestCase(1)]
    [TestCase(2)]
    [TestCase(5)]
    [TestCase(14)]
    public void SolvesAndCountsEigenvaluesAtEachShift(int side)
    {
        var (k, m) = Laplacian(side);
        using var solver = Factor(k, m, 0.3, new Run(2));
        foreach (double shift in new[] { 0.3, 2.71, 7.9, -1 })
        {
            Assert.That(solver.TryMoveTo(shift));
            Assert.That(solver.Shift, Is.EqualTo(shift));
            Assert.That(solver.NegativePivots, Is.EqualTo(Eigenvalues(side).Count(lambda => lambda < shift)));
            Assert.That(ForwardError(solver, k, m, columns: 35), Is.LessThan(1e-8));
        }
    }

    [TestCase(1)]
    [TestCase(3)]
    [TestCase(12)]
    public void MovesOffAShiftThatIsAnEigenvalue(int side)
    {
        var (k, m) = Laplacian(side);
        double singular = side == 1 ? 6 : Eigenvalues(side).Order().ElementAt(1);
        using var solver = Factor(k, m, singular, new Run(2));
        Assert.That(solver.Shift, Is.Not.EqualTo(singular).And.EqualTo(singular).Within(0.2).Percent);
        Assert.That(ForwardError(solver, k, m), Is.LessThan(1e-7));
    }

    [Test]
    public void SolvesABadlyScaledSaddlePointWithADenseRow(
        [Values(1e-18, 1, 1e18)] double block, [Values(1e-18, 1e18)] double border)
    {
        var (grid, _) = Laplacian(9);
        int n = grid.RowCount;
        var k = FromRows(n + 1, row => row == n
            ? Enumerable.Range(0, n).Select(column => (column, border))
            : grid.ColumnsOf(row).ToArray().Select(column => (column, block * grid[row, column])).Append((n, border)));
        var m = FromRows(n + 1, row => row == n ? [] : [(row, block)]);
        using var solver = Factor(k, m, 0.01, new Run(2));
        Assert.That((solver.Shift, solver.NegativePivots), Is.EqualTo((0.01, 1)));
        Assert.That(ForwardError(solver, k, m, unit: row => row == n ? block / border : 1), Is.LessThan(1e-10));
    }

    [Test]
    public void SolvesAMatrixWithNoDiagonal()
    {
        const int Size = 2000;
        var k = FromRows(
            Size, row => new[] { row - 1, row + 1 }.Where(j => j is >= 0 and < Size).Select(j => (j, 1.0)));
        var m = FromRows(Size, _ => []);
        using var solver = Factor(k, m, 1, new Run(2));
        Assert.That(ForwardError(solver, k, m), Is.LessThan(1e-9));
    }

    [Test]
    public void RefusesAPencilThatIsSingularEverywhere()
    {
        var ones = FromRows(2, _ => [(0, 1.0), (1, 1.0)]);
        Assert.That(PardisoAnalysis.InMemory(new())(new(ones, ones), 3), Is.Null);
    }

    [Test]
    public void TwoThreadsFactorAtOnce()
    {
        double[] errors = [.. new[] { 13, 15 }.AsParallel().Select(side =>
        {
            var (k, m) = Laplacian(side);
            using IShiftedSolver solver = Factor(k, m, 1.1, new Run(2));
            return ForwardError(solver, k, m);
        })];
        Assert.That(errors, Has.All.LessThan(1e-8));
    }
}
