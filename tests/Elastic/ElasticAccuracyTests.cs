using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

internal sealed class ElasticAccuracyTests
{
    private static IEnumerable<TestCaseData> Rows => ElasticReference.All.Select(row => row.Row is 1 or 2
        ? new TestCaseData(row)
        : new TestCaseData(row).Explicit("Tens of thousands of unknowns, or more."));

    [TestCaseSource(nameof(Rows))]
    public void Each_reference_is_met_within_the_estimates(ElasticReference row) =>
        Check(row.Options, row.Domain == "ball" ? 1e-4 : 1e-6, row.K, row.Rounding);

    [Test]
    public void The_determinant_of_these_tests_has_the_reference_roots()
    {
        Assert.That(SolidDisk.Uniform(new(0.25, 0.0625, 4), new(0.25, 0.0625, 1)).Roots(2.3)[..6],
            Is.EqualTo(ElasticReference.All[0].K).Within(1e-9));
        Assert.That(new SolidDisk([(0.2, new(4, 3, 1)), (0.5, new(4, 3, 1))], new(1, 1, 2)).Roots(12)[..6],
            Is.EqualTo(ElasticReference.All[2].K).Within(1e-9));
    }

    // Poisson's ratio is 0.4995, and −0.5.
    [TestCase("1000", 1e-3)]
    [TestCase("1000", 1e-5, Explicit = true)]
    [TestCase("-0.5", 1e-6, Explicit = true)]
    public void Extreme_solids_meet_the_accuracy(string lame, double accuracy) => Check(
        ["--physics", "elastic", "--domain", "disk", "--lame", $"{lame},1", "--density", "4"], accuracy,
        SolidDisk.Uniform(new(Repository.Number(lame), 1, 4), new(Repository.Number(lame), 1, 1)).Roots(8)[..3]);

    // Aluminium with a core of steel, in a background of acrylic, in pascals and kilograms.
    [Test]
    [Explicit("Meshes with gmsh, several times.")]
    public void A_coated_disk_of_real_materials_meets_the_accuracy()
    {
        using var folder = new TemporaryFolder();
        string problem = folder.Write("coated.toml", $"""
            physics = "elastic"
            mesh = '{Path.Combine(Repository.Root, "examples", "coated-disk.geo")}'
            lame = "5.8e10, 2.6e10"
            density = 2700
            background-lame = "4.3e9, 2.2e9"
            background-density = 1180
            [regions.core]
            lame = "1.15e11, 7.7e10"
            density = 7850
            """);
        var disk = new SolidDisk(
            [(0.25, new(1.15e11, 7.7e10, 7850)), (0.5, new(5.8e10, 2.6e10, 2700))], new(4.3e9, 2.2e9, 1180));
        Check([problem], 1e-5, disk.Roots(2e4)[..4]);
    }

    [Test]
    public void The_mesh_error_of_a_plain_solve_is_near_the_true_one([Range(0, 2)] int row, [Range(1, 4)] int order)
    {
        var reference = ElasticReference.All[row];
        var outcome = Mklte.Run(
            ["solve", .. reference.Options, "--order", $"{order}", "--unknowns", "2000", "--count", "3", "--json"]);
        var estimates = outcome.Succeeded().Json["eigenvalues"]!.AsArray().Select(each => (double)each!["meshError"]!);
        var errors = outcome.K.Zip(reference.K, (k, exact) => Math.Abs((k / exact) - 1));
        Assert.That(estimates.Zip(errors, (estimate, error) => estimate / error), Is.All.InRange(0.5, 12));
    }

    [Test]
    public void A_study_of_convergence_finds_the_rate_and_the_limit()
    {
        var reference = ElasticReference.All[1];
        var study = Mklte.Run(
            ["converge", .. reference.Options, "--order", "2", "--unknowns", "700", "--count", "1", "--json"]);
        var track = study.Succeeded().Json["eigenvalues"]![0]!;
        Assert.That((double)track["rate"]!, Is.EqualTo(4).Within(0.3));
        Assert.That((double)track["limit"]!, Is.EqualTo(reference.K[0]).Within(1e-5));
    }

    private static void Check(string[] problem, double accuracy, double[] expected, double rounding = 1e-10)
    {
        var outcome = Mklte.Run(
            ["solve", .. problem, "--count", $"{expected.Length}", "--accuracy", $"{accuracy:0e0}", "--json"]);
        var estimates =
            outcome.Succeeded().Json["eigenvalues"]!.AsArray().Select(each => (double)each!["errorEstimate"]!).ToList();
        double[] shares = [.. outcome.K.Select((k, i) => (Math.Abs(k - expected[i]) - rounding) / k / estimates[i])];
        TestContext.Progress.WriteLine(
            $"{string.Join(' ', problem)}: {outcome.Json["unknowns"]} unknowns, largest estimate "
            + $"{estimates.Max():0.0e0}, error over its estimate {shares.Min():G2} to {shares.Max():G2}");
        Assert.That(estimates, Has.Count.EqualTo(expected.Length).And.All.LessThan(accuracy));
        Assert.That(shares, Is.All.LessThan(1));
        Assert.That(outcome.Error, Does.Not.Contain("warning"));
    }
}
