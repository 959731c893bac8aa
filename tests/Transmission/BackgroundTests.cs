using MklTE.Assembly;
using MklTE.Problems;
using MklTE.Studies;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

/// <summary>Backgrounds, conductivities and solids through the library, with their parameters.</summary>
internal sealed class BackgroundTests
{
    private static Domain Disk => Domain.BuiltIn("disk", unknowns: 900);

    // Exchanging w and v turns the sign of the whole pencil, with that of η.
    [TestCase("2 + x, 0.3; 0.3, 3", "1 + y^2", "0.5 + x*y/2", "3 - x", 1)]
    [TestCase("2 + x", "9 + y", "2 + x", "2 - x", 3)]
    public void Medium_and_background_may_change_places(string a, string n, string outerA, string outerN, int order)
    {
        var (one, other) = (Medium.Parse(a, n), Medium.Parse(outerA, outerN));
        Solution Solve(Medium medium, Medium background, string eta) =>
            new Problem(Disk, medium) { Background = background, Conductivity = eta, Order = order, Count = 3 }.Solve();
        var (first, second) = (Solve(one, other, "1 + x"), Solve(other, one, "-1 - x"));

        Assert.That(K(second), Is.EqualTo(K(first)).Within(1e-7).Percent);
        Assert.That(
            second.Eigenvalues.Select(value => value.MeshError),
            Is.EqualTo(first.Eigenvalues.Select(value => value.MeshError)).Within(25).Percent);
        Assert.That(
            second.Modes[0].V.ToArray().Select(Math.Abs),
            Is.EqualTo(first.Modes[0].W.ToArray().Select(Math.Abs)).Within(1e-6));
    }

    // The formula 0*x makes the same background one that varies, whose modes are normalized in another way.
    [TestCase("", SolverKind.OutOfCore)]
    [TestCase("", SolverKind.Multigrid)]
    [TestCase(" + 0*x", SolverKind.Multigrid)]
    public void Other_units_scale_k_and_leave_the_modes(string varying, SolverKind solver)
    {
        var square = Domain.BuiltIn("square", unknowns: solver == SolverKind.Multigrid ? 6000 : 500);
        var plain = new Problem(square, Medium.Parse("1/4, 1/3", "2")) { Conductivity = "-1/2", Count = 2 }.Solve();
        var scaled = new Problem(square, Medium.Parse("9e10/4, 9e10/3", "2e4"))
        {
            Background = Medium.Parse($"9e10{varying}", $"1e4{varying}"),
            Conductivity = "-9e10/2",
            Count = 2,
            Solver = solver,
        }.Solve();

        Assert.That(scaled.Warnings, Is.Empty);
        Assert.That(K(scaled), Is.EqualTo(K(plain).Select(k => 3000 * k)).Within(1e-7).Percent);
        Assert.That(scaled.Modes[0].W.ToArray(), Is.EqualTo(plain.Modes[0].W.ToArray()).Within(1e-6));
        Assert.That(scaled.Eigenvalues[1].MeshError, Is.EqualTo(plain.Eigenvalues[1].MeshError).Within(1).Percent);
    }

    // For w = v = 1, xᵀKx = −∫η over the sphere, and xᵀMx = ∫(n − n_b) over the ball.
    [Test]
    public void The_matrices_hold_the_integrals_over_the_curved_shape()
    {
        var pencil = new Problem(Domain.BuiltIn("ball", unknowns: 1500), new Medium(3, index: 4))
        {
            Background = Medium.Parse("1 + x^2", "1 + 5*y^2"),
            Conductivity = "z^2 + x",
            Order = 3,
        }.Assemble();

        Assert.That(pencil.K.Values.ToArray().Sum(), Is.EqualTo(-4 * Math.PI / 3).Within(0.01).Percent);
        Assert.That(pencil.M.Values.ToArray().Sum(), Is.EqualTo(8 * Math.PI / 3).Within(0.01).Percent);
    }

    [TestCase(0.0)]
    [TestCase(1.5)]
    public void Derivatives_by_the_conductivity_and_the_background_are_the_slopes(double eta)
    {
        const double Step = 1e-5;
        Dictionary<string, double> values = new() { ["eta"] = eta, ["a"] = 2, ["n"] = 1.5 };
        var problem = new Problem(Disk, new Medium(0.25, index: 3))
        {
            Background = Medium.Parametric("a", "n + x^2"),
            Conductivity = "eta*(1 + y)",
            Range = (2, 3),
            Order = 2,
        };
        var derivatives = (problem with { Parameters = values, Derivatives = true }).Solve().Eigenvalues[0].Derivatives;

        foreach (var (name, value) in values)
        {
            double At(double moved) =>
                K((problem with { Parameters = new Dictionary<string, double>(values) { [name] = moved } }).Solve())[0];
            double slope = (At(value + Step) - At(value - Step)) / (2 * Step);
            Assert.That(derivatives[name], Is.EqualTo(slope).Within(1e-3).Percent, name);
        }
    }

    // The constants are a false zero at η = 0, and a true eigenvalue on one side of it.
    [Test]
    public void A_sweep_through_no_conductivity_lists_what_single_solves_do()
    {
        var problem = new Problem(Disk, new Medium(0.25, index: 2)) { Conductivity = "eta", Count = 2 };
        var sweep = (problem with { Vary = [("eta", -0.4, 0.2, 4)] }).Sweep();

        foreach (var point in sweep.Points)
        {
            var alone = (problem with { Parameters = point.Parameters }).Solve();
            Assert.That(point.Eigenvalues.Select(value => value.K), Is.EqualTo(K(alone)).Within(1e-7));
        }

        Assert.That(sweep.Points.Select(point => point.Eigenvalues[0].K < 2), Is.EqualTo([true, true, false, false]));
    }

    // The data are Bessel roots: for η = −2, and for n_b = 1.5.
    [TestCase("1", "5", "1", "1", "p", -6, -0.5, -2, new[] { 1.199187, 1.777473, 2.236094 })]
    [TestCase("0.25", "3", "2", "p", "0", 0.5, 2.5, 1.5, new[] { 2.593011, 2.836322, 3.185126 })]
    public void A_fit_finds_a_conductivity_or_a_background(
        string a, string n, string outerA, string outerN, string eta, double low, double high, double truth, double[] k)
    {
        var fit = new Problem(Disk, Medium.Parse(a, n))
        {
            Background = Medium.Parametric(outerA, outerN),
            Conductivity = eta,
            Order = 4,
            Unknown = [("p", low, high)],
            Measured = k,
            Noise = 1e-4,
        }.Fit();
        Assert.That(fit.Solutions.Select(solution => solution.Parameters["p"]), Is.EqualTo([truth]).Within(0.01));
    }

    // In these units the density is a ten-millionth of the stiffness.
    [Test]
    public void Solids_are_sums_of_others_in_every_coefficient()
    {
        var problem = new ProblemDescription().With(
        [
            Setting.Of("domain", "square"), Setting.Of("unknowns", "200"), Setting.Of("physics", "elastic"),
            Setting.Of("lame", "a*1e11, 8e10"), Setting.Of("density", "7800 + b"),
            Setting.Of("background-lame", "5e10, 3e10"), Setting.Of("background-density", "2700 + c"),
        ]);
        var mesh = problem.At(["a", "b", "c"], [1, 0, 0]).BuildUnrefined(new());
        Media At(params double[] values) => problem.At(["a", "b", "c"], values).MaterialsFor(mesh, new());

        var span = new MediaSpan(mesh);
        Assert.That(new[] { At(1, 0, 0), At(2, 0, 0), At(1, 10, 0), At(1, 0, 10) }.Select(span.TryAdd), Is.All.True);
        Assert.That(span.Express(At(1.1, 2, 3)).Weights, Is.EqualTo([0.4, 0.1, 0.2, 0.3]).Within(1e-9));
    }

    [Test]
    public void A_solid_takes_what_is_not_stated_from_around_it_and_its_text_states_it_again()
    {
        using var folder = new TemporaryFolder();
        var stated = Problem.Load(folder.Write("solid.toml", $"""
            mesh = '{Repository.MeshFile("layered-disk.msh")}'
            physics = "elastic"
            lame = [0.25, "1/16"]
            density = 4
            regions.core.density = "rho + x"
            parameters.rho = 6
            """));
        var layered = Domain.FromFile(Repository.MeshFile("layered-disk.msh"));
        var inFull = new Problem(layered, Medium.Solid(0.25, 0.0625, 4))
        {
            Background = Medium.Solid(0.25, 0.0625),
        }.WithRegion("core", Medium.ParametricSolid("1/4, 1/16", "6 + x"));

        var expected = inFull.Assemble();
        Assert.That(inFull.Physics, Is.EqualTo(PhysicsKind.Elastic));
        foreach (var problem in new[] { stated, Problem.Load(folder.Write("again.toml", inFull.ToString())) })
        {
            var pencil = problem.Assemble();
            Assert.That(pencil.K.Values.Span.SequenceEqual(expected.K.Values.Span));
            Assert.That(pencil.M.Values.Span.SequenceEqual(expected.M.Values.Span));
        }
    }

    [Test]
    public void A_solid_and_a_scalar_medium_do_not_mix()
    {
        var solid = new Problem(Disk, Medium.Solid(1, 1, 4)) { Background = new Medium(2) };
        var scalar = new Problem(Disk, new Medium(2)) { Background = Medium.Solid(1, 1) };
        Assert.That(() => solid.Solve(), Throws.TypeOf<InputException>().With.Message.Contains("scalar waves"));
        Assert.That(() => scalar.Assemble(), Throws.TypeOf<InputException>().With.Message.Contains("elastic waves"));
    }

    private static double[] K(Solution solution) => [.. solution.Eigenvalues.Select(value => value.K)];
}
