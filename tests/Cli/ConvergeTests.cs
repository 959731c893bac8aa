using System.Text.Json.Nodes;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class ConvergeTests
{
    private static readonly string[] Disk = ["converge", "--domain", "disk", "-A", "A1", "--count", "3"];

    [TestCase("disk", "0.25", 1, "0.1")]
    [TestCase("disk", "0.25", 2, "0.18")]
    [TestCase("disk", "0.25", 3, "0.27")]
    [TestCase("disk", "0.25", 4, "0.27")]
    [TestCase("ring", "0.25", 2, "0.07")]
    public void The_true_error_falls_at_twice_the_order(string domain, string a, int order, string size)
    {
        var outcome = Mklte.Run(
            "converge", "--domain", domain, "-A", a, "--count", "1", "--order", $"{order}", "--size", size, "--levels",
            "3", "--json");
        var first = outcome.Succeeded().Json["eigenvalues"]![0]!;
        double[] errors = Numbers(first["trueErrors"]);
        Assert.That((double)first["exact"]!, Is.EqualTo(ExactReference.K(domain, a)[0]).Within(1e-9));
        Assert.That(Math.Log2(errors[1] / errors[2]), Is.EqualTo(2 * order).Within(0.5));
        Assert.That((double)first["rate"]!, Is.EqualTo(2 * order).Within(0.7));
        Assert.That((double)first["limitTrueError"]!, Is.LessThan((double)first["errorEstimate"]!));
    }

    [TestCase(1, 5, 8)]
    [TestCase(2, 3, 4)]
    [TestCase(3, 3, 4)]
    [TestCase(4, 2, 3)]
    public void On_the_ball_too(int order, int coarse, int fine)
    {
        double Error(int level) =>
            Mklte
                .Run(
                    "solve", "--domain", "ball", "-A", "11", "--count", "3", "--order", $"{order}", "--size",
                    $"118/{level}00", "--json")
                .Succeeded()
                .K.Average() - ExactReference.K("ball", "11")[0];
        Assert.That(Math.Log(Error(coarse) / Error(fine), (double)fine / coarse), Is.GreaterThan((2 * order) - 0.5));
    }

    // The coarsest mesh has these six in another order.
    [Test]
    public void Eigenvalues_that_change_places_are_followed_by_their_modes()
    {
        var tracks = Mklte
            .Run("converge", "--domain", "ring", "-A", "A2", "--size", "0.028", "--levels", "3", "--json")
            .Succeeded()
            .Json["eigenvalues"]!.AsArray();
        Assert.That(tracks.Select(track => Numbers(track!["k"])[0]), Is.Not.Ordered);
        Assert.That(tracks.Select(track => (double)track!["rate"]!), Is.All.EqualTo(2).Within(0.3));
        Assert.That(
            tracks.Select(track => (double)track!["limit"]!).Order(),
            Is.EqualTo(PaperReference.Of("ring", "A2").K).Within(0.05).Percent);
    }

    [Test]
    public void The_table_and_the_CSV_show_the_same_values()
    {
        string[] command = [.. Disk, "--size", "0.14", "--levels", "3"];
        string table = Mklte.Run(command).Succeeded().Out;
        string[][] csv =
        [
            .. Mklte.Run([.. command, "--csv"]).Succeeded().Out.TrimEnd().Split('\n').Select(line => line.Split(',')),
        ];
        Assert.That(csv, Has.Length.EqualTo(1 + (3 * 3)).And.All.Length.EqualTo(csv[0].Length));
        foreach (string column in (string[])["k", "limit", "exact"])
        {
            Assert.That(
                table,
                Does.Contain(
                    FormattableString.Invariant($"{Repository.Number(csv[^1][Array.IndexOf(csv[0], column)]):F6}")));
        }
    }

    [Test]
    public void Steps_are_reused_only_for_the_same_problem()
    {
        string[] command = [.. Disk, "--size", "0.11", "-n", "1.01", "--json"];
        Assert.That(Reused([.. command, "--levels", "2"]), Is.EqualTo("--"));
        Assert.That(Reused([.. command, "--levels", "3", "--threads", "1"]), Is.EqualTo("++-"));
        Assert.That(Reused([.. command, "--levels", "2", "--fresh"]), Is.EqualTo("--"));
        Assert.That(Reused([.. command, "--levels", "2", "--tolerance", "1e-9"]), Is.EqualTo("--"));
    }

    [Test]
    public void A_changed_mesh_file_is_solved_again()
    {
        using var folder = new TemporaryFolder();
        string[] command =
        [
            "converge",
            "--mesh",
            folder.File("a.msh"),
            "-A",
            "A1",
            "--count",
            "1",
            "--levels",
            "2",
            "--json",
        ];
        Mklte.Run("mesh", "--domain", "square", "--size", "0.1", "--out", folder.File("a.msh")).Succeeded();
        Assert.That(Reused(command) + Reused(command), Is.EqualTo("--++"));
        Mklte.Run("mesh", "--domain", "lshape", "--size", "0.1", "--out", folder.File("a.msh")).Succeeded();
        Assert.That(Reused(command), Is.EqualTo("--"));
    }

    [TestCase(2, "at least 2", "--levels", "1")]
    [TestCase(2, "exclude each other", "--json", "--csv")]
    [TestCase(4, "cells", "--levels", "2000000000")]
    [TestCase(4, "needs about", "--levels", "9", "--memory", "300M")]
    public void What_cannot_work_is_refused_before_any_solve(int code, string phrase, params string[] options) =>
        Assert.That(Mklte.Run([.. Disk, .. options]).Exited(code, phrase).Error, Does.Not.Contain("eigensolve"));

    private static string Reused(string[] command) =>
        string.Concat(
            Mklte.Run(command).Succeeded().Json["levels"]!
                .AsArray()
                .Select(level => (bool)level!["reused"]! ? '+' : '-'));

    private static double[] Numbers(JsonNode? array) => [.. array!.AsArray().GetValues<double>()];
}
