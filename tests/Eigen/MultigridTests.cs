using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>Multigrid against PARDISO. The explicit tests take minutes: scripts/test --filter Name~Large.</summary>
[Parallelizable(ParallelScope.Children)]
public sealed class MultigridTests
{
    private static readonly Workers One = new(1);

    [TestCase("disk", "A1", 12_000, 1)]
    [TestCase("square", "A2", 12_000, 1)]
    [TestCase("lshape", "A4", 12_000, 1)]
    [TestCase("ring", "A3", 16_000, 1)]
    [TestCase("disk", "5,1;1,3", 12_000, 4)]
    [TestCase("ball", "A5", 12_000, 1)]
    [TestCase("ball", "A8", 22_000, 2, Explicit = true)]
    [TestCase("cube", "A6", 45_000, 1, Explicit = true)]
    [TestCase("ball", "A5", 20_000, 2)]
    public void The_built_in_domains_agree(string domain, string tensor, int unknowns, int order) =>
        Agree(
            BuiltInDomain.Find(domain).MeshWithUnknowns(unknowns, order, One),
            ReferenceMedia.Uniform(tensor),
            new() { Order = order });

    [TestCase("square", 12_000, 1, 16)]
    [TestCase("lshape", 12_000, 2, 0.25)]
    [TestCase("ball", 12_000, 1, 16)]
    public void With_A_equal_to_I_the_strip_along_the_boundary_makes_it_agree(
        string domain, int unknowns, int order, double index) =>
        Agree(
            BuiltInDomain.Find(domain).MeshWithUnknowns(unknowns, order, One),
            new(new(SymmetricTensor.Identity, index)),
            new() { Order = order, Count = 3 });

    [Test]
    public void A_void_in_a_medium_with_A_equal_to_I_agrees() =>
        Agree(GridMesh.UnitBox(2, 80), Varying((x, y) => (1, double.Hypot(x - 0.4, y - 0.5) < 0.2 ? 1 : 9)), new());

    [Explicit]
    [TestCase("cube-cavity", "A6", 200_000)]
    [TestCase("cube-cavity", "A8", 150_000)]
    [TestCase("cube-drilled", "A7", 150_000)]
    public void Large_domains_with_dozens_of_complex_eigenvalues_agree(string domain, string tensor, int unknowns) =>
        Agree(BuiltInDomain.Find(domain).MeshWithUnknowns(unknowns, 1, One), ReferenceMedia.Uniform(tensor), new());

    // The coarse level barely resolves these waves.
    [Explicit]
    [Test]
    public void Large_drift_loses_no_eigenvalue() =>
        Agree(
            BuiltInDomain.Find("cube-cavity").PlanOfSize(0.0357).Build(One),
            ReferenceMedia.Uniform("A7"),
            new() { Count = 9 });

    [TestCase(1e-6)]
    [TestCase(1e6)]
    public void Equal_symmetric_bodies_give_every_copy_in_any_unit(double scale)
    {
        var square = GridMesh.UnitBox(2, 48);
        var mesh = square.Beside(square, 2).Beside(square, 4).Moved((x, _) => scale * x);
        Agree(mesh, ReferenceMedia.Uniform("A1"), new() { Count = 20, Verify = true });
    }

    [Test]
    public void A_graded_mesh_agrees() =>
        Agree(GridMesh.UnitBox(2, 100).Moved((x, _) => (0.1 * x) + (0.9 * x * x)), ReferenceMedia.Uniform("A3"), new());

    [Test]
    public void A_medium_that_jumps_agrees() =>
        Agree(
            GridMesh.UnitBox(2, 100),
            Varying((x, y) => Math.Abs(x - 0.4) + Math.Abs(y - 0.5) < 0.2 ? (5, 2) : (0.25, 1)),
            new());

    [Test]
    public void A_medium_that_varies_agrees() =>
        Agree(GridMesh.UnitBox(2, 100), Varying((x, y) => (3 + Math.Sin(5 * x), 1.5 + (x * y))), new());

    [Test]
    public void Complex_eigenvalues_agree() =>
        Agree(GridMesh.UnitBox(2, 100), ReferenceMedia.Uniform("A1"), new() { Complex = true, Count = 10 });

    [TestCase(6.2, 7.1)]
    [TestCase(1, 2)]
    [TestCase(6.41, 6.43)]
    public void A_range_agrees(double low, double high) =>
        Agree(GridMesh.UnitBox(2, 100), ReferenceMedia.Uniform("A1"), new() { Range = (low, high), Verify = true });

    // The lowest modes live in a few cells, where no coarse level can see them.
    [Test]
    public void Modes_in_a_tiny_slow_inclusion_are_not_missed()
    {
        var media = Varying((x, y) => Math.Abs(x - 0.41) < 0.011 && Math.Abs(y - 0.53) < 0.011 ? (1e-4, 1) : (0.25, 1));

        Assert.That(Agree(GridMesh.UnitBox(2, 100), media, new()).Eigenvalues[0].K, Is.LessThan(3));
    }

    // All its vertices belong to the body or the core too, so linear elements have none of its modes.
    [Test]
    public void Modes_in_a_soft_coat_of_one_quadratic_cell_are_not_missed()
    {
        var media = Varying((x, y) =>
            Math.Max(Math.Abs(x - 0.4), Math.Abs(y - 0.5)) is > 0.02 and < 0.04 ? (2e-4, 1) : (0.25, 1));

        var result = Agree(GridMesh.UnitBox(2, 50), media, new() { Order = 2, Count = 3 });

        // A layer of thickness t between stiff walls has k = π √A / t.
        Assert.That(result.Eigenvalues[^1].K, Is.EqualTo(Math.PI * Math.Sqrt(2e-4) / 0.02).Within(15).Percent);
    }

    [TestCase("disk", "A2", 20_000, 2)]
    [TestCase("ball", "A5", 12_000, 5)]
    public void Several_threads_agree(string domain, string tensor, int unknowns, int threads) =>
        Agree(
            BuiltInDomain.Find(domain).MeshWithUnknowns(unknowns, 1, One),
            ReferenceMedia.Uniform(tensor),
            new(),
            threads: threads);

    // Waves along the stiff axis drift more than the mean wavelength suggests.
    [Test]
    public void A_margin_that_proves_too_narrow_is_widened()
    {
        var mesh = BuiltInDomain.Find("disk").MeshWithUnknowns(5000, 1, One);
        var steps = new StepLog();
        var result = Agree(mesh, ReferenceMedia.Uniform("A2"), new(), progress: steps);

        Assert.That(result.Warnings, Is.Empty);
        Assert.That(steps.Details, Has.Some.StartWith("widening the margin"));
    }

    [Test]
    public void Waves_too_short_for_any_coarse_level_are_left_to_PARDISO()
    {
        var result =
            Agree(GridMesh.UnitBox(2, 16), ReferenceMedia.Uniform("A1"), new() { Count = 30 }, SolverKind.Pardiso);

        Assert.That(result.Warnings, Has.Some.Contains("gave way to PARDISO"));
    }

    [Test]
    public void Random_plane_problems_agree()
    {
        const int Cases = 6;
        Parallel.For(1, Cases + 1, seed =>
        {
            var random = new Random(seed);
            var domain = BuiltInDomain.Find(random.GetItems(["disk", "square", "lshape", "ring"], 1)[0]);
            var tensor = new SymmetricTensor(
                0.1 + (0.5 * random.NextDouble()), 0.1 + (0.5 * random.NextDouble()), 1,
                Xy: 0.08 * random.NextDouble());
            double index = seed % 3 == 0 ? 0.3 + (3 * random.NextDouble()) : 1;
            var media = new Media(new Material(seed % 2 == 0 ? tensor : tensor.Inverse(2), index));
            var mesh = domain.MeshWithUnknowns(random.Next(4000, 20_000), 1, One);
            Agree(mesh, media, new() { Count = random.Next(1, 12) }, label: $"seed {seed}");
        });
    }

    private static Media Varying(Func<double, double, (double Tensor, double Index)> medium) =>
        new(new Material((x, y, _) => new(SymmetricTensor.Isotropic(medium(x, y).Tensor), medium(x, y).Index)));

    // The solver that must finish is always named, so that PARDISO is never taken for multigrid.
    private static Result Agree(
        Mesh mesh, Media media, SolveSettings settings, SolverKind finisher = SolverKind.Multigrid, string label = "",
        int threads = 1, StepLog? progress = null)
    {
        var direct = Solver.Solve(mesh, media, settings with { Solver = SolverKind.Pardiso }, new Run(threads: 1));
        var result =
            Solver.Solve(mesh, media, settings with { Solver = SolverKind.Multigrid }, new Run(threads, progress));

        Assert.That(
            (result.Solver, result.Reason),
            Is.EqualTo((finisher, (string?)null)),
            $"{label} {string.Join(' ', result.Warnings)}");
        Assert.That(
            result.Eigenvalues.Select(value => value.K),
            Is.EqualTo(direct.Eigenvalues.Select(value => value.K)).Within(1e-6).Percent,
            label);
        Assert.That(
            result.Eigenvalues.Select(value => value.Residual), Has.All.LessThanOrEqualTo(settings.Tolerance), label);
        Assert.That(
            result.ComplexEigenvalues.SelectMany(value => new[] { value.K.Real, value.K.Imaginary }),
            Is.EqualTo(direct.ComplexEigenvalues.SelectMany(value => new[] { value.K.Real, value.K.Imaginary }))
                .Within(1e-6)
                .Percent,
            label);
        return result;
    }

    private sealed class StepLog : IProgress<SolveProgress>
    {
        public List<string> Details { get; } = [];

        public void Report(SolveProgress value) => Details.Add(value.Detail);
    }
}
