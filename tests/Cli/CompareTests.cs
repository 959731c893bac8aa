using System.Text.Json.Nodes;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

[NonParallelizable]
internal sealed class CompareTests
{
    [Test]
    public void The_pencils_have_the_papers_size_ratio_and_equal_eigenvalues()
    {
        var level = Mklte
            .Run("compare", "--domain", "ball", "-A", "A5", "--unknowns", "3000", "--json")
            .Succeeded()
            .Json["levels"]![0]!;

        Assert.That(
            Each(level, run => (string)run["pencil"]!), Is.EqualTo(new[] { "undeflated", "deflated", "two-field" }));
        Assert.That(Each(level, run => (string)run["solver"]!), Is.All.EqualTo("pardiso"));
        Assert.That(Each(level, run => run["eigenvalues"]!.AsArray().Count), Is.All.EqualTo(6));
        Assert.That((double)level["ratios"]!["undeflatedToDeflated"]!["unknowns"]!, Is.InRange(9, 11));
        Assert.That((double)level["largestDifference"]!, Is.LessThan(1e-8));

        // In one process the peak could only grow.
        Assert.That((double)level["ratios"]!["undeflatedToTwoField"]!["peakMemoryBytes"]!, Is.GreaterThan(1));
    }

    [Test]
    public void Finished_steps_are_kept_and_shown_again_as_CSV_text_and_picture()
    {
        using var folder = new TemporaryFolder();
        File.Copy(Repository.MeshFile("layered-disk.msh"), folder.File("ü \"1\".msh"));
        string[] compare = ["compare", "--mesh", folder.File("ü \"1\".msh"), "-A", "A1", "--count", "1"];
        var first = Mklte.Run([.. compare, "--json"]).Succeeded().Json["levels"]![0]!;

        var second = Mklte.Run([.. compare, "--levels", "2", "--csv"]).Exited(0, "level 1, two-field: kept");
        var rows = Repository.Table(folder.Write("a.tsv", second.Out.Replace(',', '\t'))).ToList();
        var text = Mklte
            .Run([.. compare, "--levels", "2", "--plot", folder.File("a.svg")])
            .Exited(0, "level 2, two-field: kept");

        Assert.That(rows.Select(row => row["level"]), Is.EqualTo(new[] { "1", "1", "1", "2", "2", "2" }));
        Assert.That(
            rows[..3].Select(row => Repository.Number(row["totalSeconds"])),
            Is.EqualTo(Each(first, run => (double)run["seconds"]!["total"]!)));
        Assert.That(
            Repository.Number(rows[5]["unknowns"]) / Repository.Number(rows[2]["unknowns"]), Is.EqualTo(4).Within(0.1));
        Assert.That(Repository.Number(rows[3]["unknownsRatio"]), Is.EqualTo(3).Within(0.1));
        Assert.That(Repository.Number(rows[3]["largestDifference"]), Is.LessThan(1e-8));
        Assert.That(
            text.Out,
            Does.Contain("Level 2").And.Contain("nonzeros of the factor").And.Contain("Largest relative difference"));
        Assert.That(
            File.ReadAllText(folder.File("a.svg")), Does.Contain("peak memory / MiB").And.Contain(">undeflated<"));
    }

    [Test]
    public void A_pencil_that_would_not_fit_is_reported_with_its_need_and_the_others_run()
    {
        string[] problem =
        [
            "--domain",
            "cube",
            "-A",
            "11",
            "--unknowns",
            "9000",
            "--count",
            "1",
            "--solver",
            "pardiso",
            "--json",
        ];
        double Need(string pencil) =>
            (double)Mklte.Run(["solve", .. problem, "--pencil", pencil, "--dry-run"]).Succeeded().Json[
                    "predictedMemoryBytes"
                ]!;
        double need = Need("undeflated");

        var level = Mklte.Run(["compare", .. problem, "--memory", $"{(long)(0.98 * need) >> 10}K"]).Succeeded().Json[
            "levels"
        ]![0]!;

        Assert.That(
            Each(level, run => (string)run["status"]!), Is.EqualTo(new[] { "skipped", "converged", "converged" }));
        Assert.That((double)level["pencils"]![0]!["predictedMemoryBytes"]!, Is.EqualTo(need).Within(1).Percent);
    }

    [Test]
    public void When_nothing_fits_the_needs_are_shown_and_the_exit_code_says_so()
    {
        var outcome = Mklte
            .Run("compare", "--domain", "ball", "-A", "11", "--refine", "3", "--levels", "5", "--memory", "1G")
            .Exited(4, "no pencil fits at level 1");
        Assert.That(
            outcome.Out,
            Does.Contain("predicted memory")
                .And.Contain("undeflated, skipped: it would need about")
                .And.Not.Contain("Level 2"));
    }

    [Test]
    public void An_interrupt_ends_the_running_solve()
    {
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(300));
        var outcome = Mklte
            .Run(["compare", "--domain", "ball", "-A", "11", "--unknowns", "30000", "--json"], cancellation.Token)
            .Exited(130);
        Assert.That((string)outcome.Json["status"]!, Is.EqualTo("incomplete"));
    }

    [TestCase("--solver multigrid", "direct solver")]
    [TestCase("--solver cluster", "direct solver")]
    [TestCase("--levels 0", "from 1 to")]
    [TestCase("--json --csv", "exclude")]
    [TestCase("--plot a.pdf", ".png or .svg")]
    [TestCase("-n 2", "undeflated")]
    public void What_cannot_be_compared_is_refused(string options, string words) =>
        Mklte.Run(["compare", "--domain", "disk", "-A", "A1", "--size", "0.2", .. options.Split(' ')]).Exited(2, words);

    private static T[] Each<T>(JsonNode level, Func<JsonNode, T> read) =>
        [.. level["pencils"]!.AsArray().Select(run => read(run!))];
}
