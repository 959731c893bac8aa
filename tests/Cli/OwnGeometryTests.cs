using MklTE.Tests.Support;
using static System.FormattableString;

namespace MklTE.Tests.Cli;

/// <summary>An accuracy that is claimed for a user's geometry must be had.</summary>
[Parallelizable(ParallelScope.Children)]
public sealed class OwnGeometryTests
{
    [Test]
    public void A_thin_coat_keeps_its_double_eigenvalues() =>
        Check([Case("coated.toml")], 1e-4, [6.136700993, 6.136700993, 11.353716936, 11.353716936]);

    [Test]
    public void The_point_where_four_regions_meet_is_found() => Check([Case("checker.toml")], 1e-2, [7.953], 2e-4);

    [Test]
    public void Quadratic_elements_approach_the_true_circle() =>
        Check(["--mesh", Case("disk.geo"), "-A", "1/4", "--order", "2"], 1e-6, ExactReference.K("disk", "0.25")[..1]);

    [Test]
    public void Linear_elements_approach_the_true_interface() =>
        Check([Case("inclusion.toml"), "--order", "1"], 1e-3, [3.32661], 1e-5);

    [Test]
    public void An_ellipse_from_STEP_has_its_true_shape() =>
        Check(["--mesh", Case("ellipse.step"), "-A", "1/4"], 1e-6, [5.7892563], 2e-8);

    [TestCase("A2", "1")]
    [TestCase("1", "16")]
    public void An_ungraded_corner_is_graded(string a, string n) =>
        Check(["--mesh", Case("lshape.geo"), "-A", a, "-n", n], 1e-5, SingularReference.K("lshape", a, n)[..2], 3e-7);

    [Explicit("Takes minutes.")]
    [Test]
    public void Sweep_of_the_Fichera_corner() =>
        Check(["--mesh", Case("fichera.geo"), "-A", "1/4"], 1e-4, SingularReference.K("fichera", "0.25"), 1e-5);

    [Explicit("Takes a minute.")]
    [Test]
    public void Sweep_of_a_coated_ball() => Check(
        [Path.Combine(Repository.Root, "examples", "coated-ball.toml"), "--order", "4"], 1e-3, [1.9363193], 1e-7);

    [Test]
    public void Singular_edges_get_layers() =>
        Check(["--mesh", Case("fichera.geo"), "-A", "1/4", "--size", "1", "--order", "3"], 1e-2, SingularReference.K(
            "fichera", "0.25")[..1], 1e-5);

    [Test]
    public void A_plain_solve_gives_its_mesh_error_in_table_JSON_and_file()
    {
        using var folder = new TemporaryFolder();
        string[] solve = ["solve", "--domain", "disk", "-A", "1/4", "--unknowns", "2000"];
        var outcome = Mklte.Run([.. solve, "--json", "--out", folder.File("a.h5")]).Succeeded();
        double[] said = [.. outcome.Json["eigenvalues"]!.AsArray().Select(k => (double)k!["meshError"]!)];

        Assert.That(said, Is.EqualTo(outcome.K.Zip(ExactReference.K("disk", "0.25"), (k, exact) => (k / exact) - 1))
            .Within(25).Percent);
        Assert.That(Solution.Load(folder.File("a.h5")).Eigenvalues.Select(k => k.MeshError), Is.EqualTo(said));
        Assert.That(Mklte.Run(solve).Out, Does.Contain("mesh error").And.Contain(Invariant($"{said[0]:0.0e+00}")));
    }

    [Test]
    public void A_faceted_interface_is_pointed_out()
    {
        using var folder = new TemporaryFolder();
        Mklte.Run("mesh", "--mesh", Case("inclusion.geo"), "--size", "0.05", "--out", folder.File("a.msh")).Succeeded();
        Mklte.Run("solve", "--mesh", folder.File("a.msh"), "-A", "1/4", "--order", "2", "--count", "1")
            .Exited(0, "straight-sided");
    }

    [Test]
    public void A_defective_eigenvalue_is_pointed_out_with_the_mean_of_its_cluster()
    {
        // π is a triple root without angular waves, and an ordinary eigenvalue of the three modes with one.
        var outcome = Mklte.Run("solve", "--domain", "ball", "-n", "4", "--order", "4", "--unknowns", "3500");
        outcome.Exited(0, "k = 3.14", "defective", "multiplicity 3");
    }

    [Explicit("Takes half a minute.")]
    [Test]
    public void Sweep_of_the_triple_root_of_the_ball() => Judge(
        Solve(["--domain", "ball", "-n", "4"], 1e-4, 4).Exited(0, "defective", "multiplicity 3"), 1e-4,
        [Math.PI, Math.PI, Math.PI, Math.PI], 0);

    [Explicit("Takes minutes.")]
    [Test]
    public void Sweep_of_a_long_rod_of_facets() => Check(
        ["--mesh", Repository.DataFile(Path.Combine("files", "longrod.stl")), "-A", "1/4"], 1e-3, [1.975], 2e-3);

    [Explicit("Takes a minute.")]
    [Test]
    public void Sweep_of_a_sphere_from_STEP() => Check(
        ["--mesh", Repository.DataFile(Path.Combine("files", "ball.step")), "-A", "A5"], 1e-6,
        ExactReference.K("ball", "11")[..6]);

    private static string Case(string name) => Repository.DataFile(Path.Combine("accuracy", name));

    private static void Check(string[] problem, double accuracy, double[] expected, double uncertainty = 1e-9) =>
        Judge(Solve(problem, accuracy, expected.Length), accuracy, expected, uncertainty);

    private static Outcome Solve(string[] problem, double accuracy, int count) => Mklte
        .Run(["solve", .. problem, "--count", $"{count}", "--accuracy", Invariant($"{accuracy}"), "--json"])
        .Succeeded();

    private static void Judge(Outcome outcome, double accuracy, double[] expected, double uncertainty)
    {
        double[] estimates = [.. outcome.Json["eigenvalues"]!.AsArray().Select(k => (double)k!["errorEstimate"]!)];
        double[] errors = [.. outcome.K.Zip(expected, (k, exact) => Math.Abs((k / exact) - 1) - uncertainty)];
        double[] shares = [.. errors.Zip(estimates, (error, estimate) => Math.Max(0, error) / estimate)];
        TestContext.Out.WriteLine(
            $"to {accuracy:G2}: {outcome.Json["unknowns"]} unknowns, error over its estimate up to {shares.Max():G2}");

        Assert.That(shares, Has.Length.EqualTo(expected.Length).And.All.LessThan(1));
        Assert.That(estimates, Is.All.LessThan(accuracy));
    }
}
