using System.Diagnostics;
using System.Text.RegularExpressions;
using MklTE.Cli;
using MklTE.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed partial class SolveTests
{
    private static readonly string[] Disk = ["solve", "--mesh", Repository.MeshFile("disk.msh")];

    [Test]
    public void The_json_has_the_eigenvalues_and_every_promised_key()
    {
        var outcome = Mklte
            .Run([.. Disk, "-A", "5,1;1,3", "--json", "--quiet", "--complex", "--verify", "--solver=pardiso"])
            .Succeeded();
        var json = outcome.Json.AsObject();

        Assert.That(outcome.K, Is.EqualTo(DiscreteReference.K("disk.msh", "5,1;1,3")).Within(1e-6).Percent);
        const string Keys = "status mesh pencil order unknowns solver method eigenvalues complexEigenvalues "
            + "searchedUpTo seconds peakMemoryBytes";
        Assert.That(json.Select(member => member.Key), Is.SupersetOf(Keys.Split(' ')));
        Assert.That(
            json["seconds"]!.AsObject().Select(member => member.Key),
            Is.SupersetOf("mesh assembly factorization eigensolve output total".Split(' ')));
        Assert.That(
            ((string?)json["status"], (int)json["unknowns"]!, (bool)json["verified"]!),
            Is.EqualTo(("converged", 759, true)));
        Assert.That(
            json["complexEigenvalues"]!.AsArray().Count(k => (double)k!["kReal"]! < outcome.K[0]),
            Is.GreaterThanOrEqualTo(2));
        Assert.That((double)json["searchedUpTo"]!, Is.GreaterThanOrEqualTo(outcome.K[^1]));
        Assert.That(outcome.Error, Does.Not.Contain("assembly"));
    }

    [Test]
    public void The_table_goes_to_standard_output_and_progress_to_standard_error()
    {
        var outcome = Mklte
            .RunProcess(Mklte.StartInfo([.. Disk, "-A0.25", "--range", "5:7", "--verify"]))
            .Exited(0, "] assembly", "] factorization");
        Assert.That(outcome.Out, Does.Match(@"(?m)^1  5\.8877427  34\.665514 +\d\.\de-\d\d"));
        Assert.That(
            outcome.Out,
            Does.Contain("complete for real k from 5 to 7. The inertia agrees.")
                .And.Contain("759 unknowns")
                .And.Contain("MiB"));
    }

    [Test]
    public void The_ball_shows_its_multiplicities()
    {
        string table = Mklte
            .Run("solve", "--domain", "ball", "-A", "A5", "--count", "26", "--order", "2", "--unknowns", "4000")
            .Succeeded()
            .Out;
        Assert.That(
            Multiplicities(table).Select(label => label.Trim('≈', '+')),
            Is.EqualTo(new[] { "3", "1", "5", "7", "9", "1" }));
    }

    [Test]
    public void Exact_copies_are_shown_as_such_and_a_cut_multiple_is_marked()
    {
        string table = Mklte
            .Run("solve", "--mesh", Repository.MeshFile("cube-symmetric.msh"), "-A", "A6")
            .Succeeded()
            .Out;
        Assert.That(Multiplicities(table), Is.EqualTo(new[] { "1", "3", "2+" }));
    }

    [Test]
    public void Too_few_eigenvalues_are_printed_and_saved_with_the_reason_and_exit_3()
    {
        using var folder = new TemporaryFolder();
        var outcome = Mklte
            .Run(
                "solve", "--domain", "square", "--size", "0.25", "-A", "1/4", "--count", "33", "--json", "--out",
                folder.File("a.h5"))
            .Exited(3, "incomplete: ", "finer mesh");

        Assert.That((string?)outcome.Json["status"], Is.EqualTo("incomplete"));
        Assert.That((string?)outcome.Json["reason"], Does.Contain("real eigenvalues"));
        Assert.That(
            ResultFile.Read(folder.File("a.h5")).Eigenvalues.Select(eigenvalue => eigenvalue.K),
            Is.EqualTo(outcome.K).And.Not.Empty);
    }

    // A cubic result holds the circle's interpolant, not the circle. Straight cells would be off by 1%.
    [TestCase("1", 1e-7)]
    [TestCase("3", 1e-2)]
    public void A_result_serves_as_a_mesh_and_its_problem_text_repeats_the_run(string order, double percent)
    {
        using var folder = new TemporaryFolder();
        string result = folder.File("a.h5");
        double[] k = Mklte
            .Run(
                "solve", "--domain", "disk", "--unknowns", "600", "-n", "16 + x", "--order", order, "--json", "--out",
                result)
            .Succeeded()
            .K;

        Assert.That(
            Mklte.Run("solve", "--mesh", result, "-n", "16 + x", "--order", order, "--json").Succeeded().K,
            Is.EqualTo(k).Within(percent).Percent);
        Assert.That(
            Mklte.Run("solve", folder.Write("again.toml", ResultFile.Read(result).ProblemText), "--json").Succeeded().K,
            Is.EqualTo(k).Within(1e-10));
    }

    [Test]
    public void Options_override_the_file_and_its_paths_start_from_its_folder()
    {
        using var folder = new TemporaryFolder();
        string problem = folder.Write(
            "a.toml", "domain = 'ball'\nunknowns = 1e6\ntensor = 11\nrange = '1:2'\nout = 'a.h5'\njson = true");
        var outcome = Mklte.Run([.. Disk, problem, "-A", "A2", "--count", "2"]).Succeeded();

        Assert.That(outcome.K, Is.EqualTo(DiscreteReference.K("disk.msh", "A2", 2)).Within(1e-6).Percent);
        Assert.That(folder.File("a.h5"), Does.Exist);
    }

    [TestCase("core", "A3")]
    [TestCase("1", "1")]
    public void A_region_is_found_by_name_or_by_number(string region, string tensor)
    {
        using var folder = new TemporaryFolder();
        string problem =
            folder.Write(
                "a.toml",
                $"mesh = '{Repository.MeshFile("layered-disk.msh")}'\ntensor = 'A1'\n"
                + $"[regions.{region}]\ntensor = '{tensor}'");
        Assert.That(
            Mklte.Run("solve", problem, "--json").Succeeded().K,
            Is.EqualTo(DiscreteReference.K("layered-disk.msh", $"core={tensor} shell=A1")).Within(1e-6).Percent);
    }

    [Test]
    public void As_a_process_in_a_German_locale_it_reads_names_with_accents_and_prints_points()
    {
        using var folder = new TemporaryFolder();
        folder.Write("maillé.msh", File.ReadAllText(Repository.MeshFile("layered-disk.msh")).Replace("core", "âme"));
        string problem = folder.Write("a.toml", "mesh = 'maillé.msh'\ntensor = 0.25\n[regions.'âme']\ntensor = 'A3'");
        var start = Mklte.StartInfo("solve", problem, "--count", "1");
        start.Environment["LC_ALL"] = "de_DE.ISO-8859-1";

        Assert.That(Mklte.RunProcess(start).Succeeded().Out, Does.Contain("λ").And.Contain("4.8845273"));
    }

    [Test]
    public void A_signal_ends_the_process_with_130_and_leaves_no_partial_file()
    {
        using var folder = new TemporaryFolder();
        using var process = Process.Start(
            Mklte.StartInfo("solve", "--domain", "disk", "-A", "0.9", "--count", "200", "--out", folder.File("a.h5")))!;
        while (process.StandardError.ReadLine() is { } line && !line.Contains("factorization"))
        {
        }

        Processes.Signal(process.Id, "TERM");
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();

        Assert.That(process.ExitCode, Is.EqualTo(130), errors);
        Assert.That(errors, Does.Contain("interrupted").And.Not.Contain("Exception"));
        Assert.That(Directory.GetFiles(folder.Path).Select(path => ResultFile.Read(path).Interrupted), Is.All.True);
    }

    [Test]
    public void An_interrupt_during_the_search_still_prints_and_saves_an_incomplete_result()
    {
        using var folder = new TemporaryFolder();
        using var cancellation = new CancellationTokenSource();
        using StringWriter output = new(), errors = new CancellingLog("around k", cancellation);
        string[] solve = [.. Disk, "-A", "A1", "--count", "40", "--solver", "pardiso", "--out", folder.File("a.h5")];

        Assert.That(Program.Run(solve, new(output, errors, isTerminal: false, cancellation.Token)), Is.EqualTo(130));
        Assert.That(output.ToString(), Does.Contain("saved"));
        Assert.That(ResultFile.Read(folder.File("a.h5")).Reason, Does.Contain("interrupted"));
    }

    private static IEnumerable<string> Multiplicities(string table) =>
        Label().Matches(table).Select(match => match.Groups[1].Value);

    [GeneratedRegex(@"(?m)e-\d\d +(≈?\d+\+?)$")]
    private static partial Regex Label();

    private sealed class CancellingLog(string cue, CancellationTokenSource cancellation) : StringWriter
    {
        public override void WriteLine(string? value)
        {
            if (value!.Contains(cue))
            {
                cancellation.Cancel();
            }
        }
    }
}
