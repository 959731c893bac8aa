using MklTE.Tests.Eigen.Generator;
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
        Check(["--mesh", Case("disk.geo"), "-A", "1/4", "--order", "2"], 1e-5, ExactReference.K("disk", "0.25")[..1]);

    [Test]
    public void Linear_elements_approach_the_true_interface() =>
        Check([Case("inclusion.toml"), "--order", "1"], 1e-2, [3.32661], 1e-5);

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
        Check(["--mesh", Case("fichera.geo"), "-A", "1/4"], 1e-3, SingularReference.K("fichera", "0.25"), 1e-5);

    [Explicit("Takes a minute.")]
    [Test]
    public void Sweep_of_a_coated_ball() => Check(
        [Path.Combine(Repository.Root, "examples", "coated-ball.toml"), "--order", "4"], 1e-3, [1.9363193], 1e-7);

    [Test]
    public void A_faceted_interface_is_pointed_out()
    {
        using var folder = new TemporaryFolder();
        Mklte.Run("mesh", "--mesh", Case("inclusion.geo"), "--size", "0.05", "--out", folder.File("a.msh")).Succeeded();
        Mklte.Run("solve", "--mesh", folder.File("a.msh"), "-A", "1/4", "--order", "2", "--count", "1")
            .Exited(0, "straight-sided");
    }

    [Test]
    public void A_layered_disk_anywhere_meets_its_accuracy([Range(1, 2)] int seed) => CheckLayeredDisk(seed);

    [Explicit("Takes minutes.")]
    [Test]
    public void Sweep_over_layered_disks([Range(3, 40)] int seed) => CheckLayeredDisk(seed);

    private static string Case(string name) => Repository.DataFile(Path.Combine("accuracy", name));

    // Moving and turning a body leaves k as it is, and scaling it divides k.
    private static void CheckLayeredDisk(int seed)
    {
        var random = new Random(seed * 7919);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        double a = random.Next(3) switch { 0 => 1, 1 => Between(0.05, 0.5), _ => Between(2, 20) };
        double n = a == 1 ? Between(4, 20) : a < 1 ? Between(1, 4) : Between(0.25, 1);
        Layer core = new(Between(0.1, 0.47), a == 1 ? 1 : a * Between(0.2, 5), n * Between(0.5, 2));
        double scale = Between(0.01, 100), x = scale * Between(0.1, 10), accuracy = Between(1e-7, 1e-2);

        using var folder = new TemporaryFolder();
        folder.Write("disk.geo", Invariant($$"""
            SetFactory("OpenCASCADE");
            Disk(1) = {{{x}}, 0, 0, {{scale * core.Radius}}};
            Disk(2) = {{{x}}, 0, 0, {{scale * 0.5}}};
            Rotate{ {0, 0, 1}, {0, 0, 0}, {{Between(0.1, 6)}} }{ Surface{1, 2}; }
            BooleanFragments{ Surface{:}; Delete; }{ }
            Physical Surface("core") = {1};
            Physical Surface("shell") = {2};

            """));
        string problem = folder.Write("disk.toml", Invariant($"""
            mesh = "disk.geo"
            tensor = {a}
            index = {n}
            [regions.core]
            tensor = {core.A}
            index = {core.N}
            """));
        var outcome = Solve([problem], accuracy, count: 3);
        double[] exact = LayeredBall.Roots(2, [core, new(0.5, a, n)], 1.05 * scale * outcome.K[^1]);
        Judge(outcome, accuracy, [.. exact.Take(3).Select(k => k / scale)], 1e-9);
    }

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
