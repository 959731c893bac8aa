using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

/// <summary>Ordinary problems on which an eigenvalue is easily lost or made up.</summary>
[Parallelizable(ParallelScope.Children)]
public sealed class HardSpectrumTests
{
    private const string RadialIndexOfMeanOne = "0.5+4*(x^2+y^2)";

    // The values are PARDISO's. The mesh is coarse in the coat, and the exact ones are 3.65 and 4.03.
    [TestCase("resonator.toml", "2", 3.6839171)]
    [TestCase("small-resonator.toml", "1", 4.2712119)]
    public void Multigrid_itself_finds_the_mode_of_a_heavy_core_in_a_soft_coat(string file, string threads, double k)
    {
        var outcome = Solve(Case(file), "--count", "3", "--solver", "multigrid", "--threads", threads);

        Assert.That((string?)outcome.Json["solver"], Is.EqualTo("multigrid"));
        Assert.That(outcome.K[0], Is.EqualTo(k).Within(1e-7));
    }

    [TestCase(1e-4, 4)]
    [TestCase(1e-4, 6)]
    [TestCase(1e-6, 6)]
    public void The_classical_L_shape_meets_the_accuracy(double accuracy, int count) =>
        Assert.That(
            Solve("--domain", "lshape", "-n", "16", "--accuracy", $"{accuracy:R}", "--count", $"{count}").K,
            Is.EqualTo(SingularReference.K("lshape", "1", "16").Take(count)).Within(100 * accuracy).Percent);

    [Test]
    public void The_classical_L_shape_keeps_its_digits_on_tiny_cells() =>
        Assert.That(
            Solve("--mesh", Case("graded-lshape.geo"), "-n", "16", "--order", "4", "--verify").K,
            Is.EqualTo(SingularReference.K("lshape", "1", "16")).Within(1e-3).Percent);

    [TestCase("pardiso", "10000")]
    [TestCase("multigrid", "20000")]
    public void The_false_zero_is_not_listed_when_the_mesh_moves_it(string solver, string unknowns)
    {
        var outcome = Solve(
            "--domain", "disk", "-A", "1/4", "-n", RadialIndexOfMeanOne, "--count", "3", "--solver", solver,
            "--unknowns", unknowns, "--verify");

        Assert.That((string?)outcome.Json["solver"], Is.EqualTo(solver));
        Assert.That(outcome.K[..2], Is.All.EqualTo(7.814).Within(0.3).Percent);
        Assert.That((double)outcome.Json["searchedFrom"]!, Is.InRange(0.02, 0.1));
    }

    // Refining keeps the facets, and the parabolas, of the mesh that it starts from.
    [Test]
    public void The_false_zero_of_a_refined_CAD_mesh_is_not_listed([Values("1", "2")] string order) =>
        Assert.That(
            Solve(
                "--mesh", Case("two-signs.geo"), "--size", "0.1", "--refine", "2", "--order", order, "-A", "1/4",
                "-n", RadialIndexOfMeanOne, "--count", "1").K[0],
            Is.EqualTo(7.8).Within(1.5).Percent);

    [Test]
    public void A_list_that_begins_above_zero_says_from_where() =>
        Assert.That(
            Mklte.Run("solve", "--domain", "disk", "-A", "1/4", "-n", RadialIndexOfMeanOne).Exited(0, "averages 1").Out,
            Does.Contain("complete for real k from 0.06"));

    // The values are roots of the radial equation, integrated by SciPy.
    [Test]
    public void An_index_of_mean_one_meets_the_accuracy() =>
        Assert.That(
            Solve("--domain", "disk", "-A", "4", "-n", RadialIndexOfMeanOne, "--count", "3", "--accuracy", "1e-4").K,
            Is.EqualTo(new[] { 10.987161, 13.478056, 13.478056 }).Within(1e-2).Percent);

    [TestCase("1", 1)]
    [TestCase("3", 0.02)]
    public void An_index_that_waves_about_one_leaves_the_list_whole(string order, double percent) =>
        Assert.That(
            Solve("--mesh", Case("square.geo"), "-A", "1/4", "-n", "1+0.2*cos(2*pi*x)", "--order", order).K[0],
            Is.EqualTo(5.649).Within(percent).Percent);

    [Explicit("Takes half a minute.")]
    [Test]
    public void Both_solvers_find_every_eigenvalue_of_a_nearly_neutral_ball()
    {
        var (direct, fast) = (
            Solve(Case("neutral-ball.toml"), "--solver", "pardiso"),
            Solve(Case("neutral-ball.toml"), "--solver", "multigrid"));

        Assert.That((string?)fast.Json["solver"], Is.EqualTo("multigrid"));
        Assert.That(direct.K, Has.Length.EqualTo(20).And.EqualTo(fast.K).Within(1e-6).Percent);
    }

    [TestCase("--range", "0.05:0.2")]
    [TestCase("--count", "1")]
    public void A_small_eigenvalue_is_listed_where_the_index_has_both_signs(string option, string value) =>
        Assert.That(
            Solve(Case("two-signs.toml"), "--order", "4", "--size", "0.05", option, value).K,
            Is.EqualTo(new[] { 0.090115009 }).Within(1e-3).Percent);

    // On a disk of radius R, λ → 8 (n − 1) / (R² (1 − 1/a)) as n → 1.
    [TestCase("4", 1e-4)]
    [TestCase("4", 1e-8)]
    [TestCase("0.25", -1e-6)]
    public void The_small_eigenvalue_of_an_index_near_one_is_true_and_listed(string a, double excess)
    {
        var outcome =
            Solve("--domain", "disk", "--order", "2", "-A", a, "-n", $"{1 + excess:R}", "--count", "2", "--verify");

        Assert.That(
            outcome.K[0], Is.EqualTo(Math.Sqrt(32 * excess / (1 - (1 / Repository.Number(a))))).Within(0.02).Percent);
        Assert.That(outcome.K[1], Is.GreaterThan(5));
    }

    // For A = 1 + δ and n > 1, the harmonic of order m gives λ → 2m (m + 1) δ / (R² (n − 1)).
    [Test]
    public void A_very_weak_contrast_keeps_its_small_eigenvalues() =>
        Assert.That(
            Solve("--domain disk -A 1.0000001 -n 4 --order 2 --unknowns 500 --count 3".Split(' ')).K,
            Is.EqualTo(new[] { 1, 1, 2 }.Select(m => Math.Sqrt(8e-7 * m * (m + 1) / 3))).Within(0.01).Percent);

    private static string Case(string name) => Repository.DataFile(Path.Combine("spectrum", name));

    private static Outcome Solve(params string[] arguments) => Mklte.Run(["solve", .. arguments, "--json"]).Succeeded();
}
