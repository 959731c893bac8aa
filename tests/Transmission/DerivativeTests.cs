using System.Numerics;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class DerivativeTests
{
    [TestCase(0.25, 1, 5.5, 0, 9000)]
    [TestCase(1, 16, 3.9, 2, 36_000, Explicit = true)]
    public void Simple_double_and_complex_derivatives_match_those_of_the_Bessel_roots(
        double a, double n, double real, double imaginary, int unknowns)
    {
        var near = new Complex(real, imaginary);
        var problem = Disk("a", "n", unknowns, ("a", a), ("n", n)) with { Order = 4, Near = near, Count = 9 };
        var solution = problem.Solve();
        var found = solution.Eigenvalues
            .Select(value => ((Complex)value.K, (Complex)value.Derivatives["a"], (Complex)value.Derivatives["n"]))
            .Concat(solution.ComplexEigenvalues.Select(each => (each.K, each.Derivatives["a"], each.Derivatives["n"])));

        var (roots, kinds) = (new DiskRoots(a, n), new HashSet<(bool IsSimple, bool IsReal)>());
        foreach (var (k, byA, byN) in found)
        {
            var (root, order) = roots.Nearest(k);
            var exact = roots.Derivatives(order, root);
            Assert.That(((byA / exact.ByA) - 1).Magnitude, Is.LessThan(1e-6), $"dk/da at {k}");
            Assert.That(((byN / exact.ByN) - 1).Magnitude, Is.LessThan(1e-6), $"dk/dn at {k}");
            kinds.Add((order == 0, k.Imaginary == 0));
        }

        Assert.That(kinds, Is.SupersetOf(new[] { (true, true), (false, true) }));
        Assert.That(solution.ComplexEigenvalues, Is.Not.Empty);
    }

    // The list ends between the two copies, and the second must count all the same.
    [TestCase(2)]
    [TestCase(3)]
    public void A_double_eigenvalue_splits_as_its_derivatives_say(int count)
    {
        const double Step = 1e-7;
        var problem = Disk("0.25, b; b, 0.25", "1", 500, ("b", 0)) with { Order = 2, Count = count };
        var before = problem.Solve().Eigenvalues;
        var after = (problem with { Parameters = Values(("b", Step)) }).Solve();

        double[] differences = [.. before.Zip(after.Eigenvalues, (from, to) => (to.K - from.K) / Step)];
        Assert.That(before.Select(value => value.Derivatives["b"]), Is.EqualTo(differences).Within(1e-3));
        Assert.That(differences[1], Is.LessThan(-1));
    }

    [TestCase(PencilKind.TwoField, SolverKind.Multigrid)]
    [TestCase(PencilKind.Deflated, SolverKind.Pardiso)]
    [TestCase(PencilKind.Undeflated, SolverKind.Pardiso)]
    public void Every_pencil_and_solver_gives_the_same_slopes_and_complex_modes(PencilKind kind, SolverKind solver)
    {
        const double Value = 1e-3, Step = 1e-7;
        var square = Domain.BuiltIn("square", unknowns: solver == SolverKind.Multigrid ? 6000 : 500);
        var problem = new Problem(square, Medium.Parametric("0.2 + sqrt(c)*x*y, 0.3")) { Count = 1, Complex = true };
        Solution At(double c) => (problem with { Parameters = Values(("c", c)), Solver = SolverKind.Pardiso }).Solve();
        var (below, above) = (At(Value - Step), At(Value + Step));
        var solution = (problem with
        {
            Parameters = Values(("c", Value)),
            Derivatives = true,
            Pencil = kind,
            Solver = solver,
        }).Solve();

        var ofReal = (above.Eigenvalues[0].K - below.Eigenvalues[0].K) / (2 * Step);
        var ofComplex = (above.ComplexEigenvalues[0].K - below.ComplexEigenvalues[0].K) / (2 * Step);
        Assert.That(solution.Eigenvalues[0].Derivatives["c"], Is.EqualTo(ofReal).Within(1e-3).Percent);
        Assert.That(((solution.ComplexEigenvalues[0].Derivatives["c"] / ofComplex) - 1).Magnitude, Is.LessThan(1e-5));
        var gaps = solution.ComplexModes[0].V.ToArray().Zip(above.ComplexModes[0].V.ToArray(), (x, y) => x - y);
        Assert.That(gaps.Max(gap => gap.Magnitude), Is.LessThan(1e-4));
    }

    [Test]
    public void A_parameter_that_moves_a_jump_gets_a_warning_in_place_of_a_derivative()
    {
        var solution = Disk("1", "if(r < R, m, 9)", 300, ("R", 0.3), ("m", 16)).Solve();
        Assert.That(solution.Eigenvalues[0].Derivatives.Keys, Is.EqualTo(new[] { "m" }));
        Assert.That(solution.Warnings, Has.One.Contains("'R' moves a boundary or a jump"));
    }

    private static Dictionary<string, double> Values(params (string Name, double Value)[] values) =>
        values.ToDictionary();

    private static Problem Disk(string tensor, string index, int unknowns, params (string, double)[] values) =>
        new(Domain.BuiltIn("disk", unknowns), Medium.Parametric(tensor, index))
        {
            Parameters = Values(values),
            Derivatives = true,
        };
}
