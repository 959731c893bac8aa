using System.Diagnostics;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class LargeRunTests
{
    private static readonly string[] Ball = ["solve", "--domain", "ball", "-A", "11"];

    [TestCase("solve --domain ball -A 11 --unknowns 2000000000", "a mesh of up to")]
    [TestCase("solve --domain ball -A 11 --refine 30", "a mesh of up to")]
    [TestCase("solve --domain disk -A A1 --count 100000000", "--count")]
    [TestCase("solve --domain disk -A A1 --unknowns 2000000000 --dry-run", "a mesh of up to")]
    [TestCase("solve --domain ball -A 11 --unknowns 3000000 --memory 1G", "--memory allows 1 GiB")]
    [TestCase("mesh --domain ball --unknowns 50000000 --memory 1G", "coarser mesh")]
    public void What_cannot_fit_is_refused_before_a_mesh_is_built(string command, string phrase)
    {
        long before = GC.GetTotalAllocatedBytes();
        var outcome = Mklte.Run(command.Split(' ')).Exited(4, "needs about", phrase);
        Assert.That(GC.GetTotalAllocatedBytes() - before, Is.LessThan(50 << 20));
        Assert.That(outcome.Error, Does.Not.Contain("] mesh"));
    }

    [Test]
    public void A_mesh_file_is_not_refined_beyond_what_fits() =>
        Mklte.Run(
            "solve", "--mesh", Repository.MeshFile("ball.msh"), "-A", "11", "--refine", "30").Exited(4, "needs about");

    [TestCase("--solver cluster", "mpirun")]
    [TestCase("--solver multigrid --pencil deflated --dry-run", "--pencil two-field")]
    [TestCase("--scratch no-such-folder", "does not exist")]
    public void A_solver_that_cannot_run_is_bad_input(string options, string phrase) =>
        Mklte.Run([.. Ball, .. options.Split(' ')]).Exited(2, phrase);

    [TestCase("solve --domain disk -A A1 --unknowns 50000 --solver pardiso --json")]
    [TestCase("solve --domain ball -A 11 --unknowns 6000 --pencil undeflated --json")]
    public void The_dry_run_foretells_unknowns_solver_and_peak_memory(string command)
    {
        var said = Mklte.Run([.. command.Split(' '), "--threads", "2", "--dry-run"]).Succeeded().Json;
        var used = Mklte.RunProcess(Mklte.StartInfo([.. command.Split(' '), "--threads", "2"])).Succeeded().Json;
        Assert.That(((long)said["unknowns"]!, (string)said["solver"]!),
            Is.EqualTo(((long)used["unknowns"]!, (string)used["solver"]!)));
        Assert.That(
            (double)said["predictedMemoryBytes"]!, Is.EqualTo((double)used["peakMemoryBytes"]!).Within(25).Percent);
    }

    // The runtime then lays each vector of sixteen lanes over narrower registers.
    [TestCase("DOTNET_EnableAVX512")]
    [TestCase("DOTNET_EnableAVX2")]
    public void Multigrid_gives_the_same_values_without_wide_registers(string setting)
    {
        string[] problem = ["solve", "--domain", "disk", "-A", "A2", "--unknowns", "5000", "--complex", "--json"];
        var start = Mklte.StartInfo([.. problem, "--solver", "multigrid"]);
        start.Environment[setting] = "0";
        var narrow = Mklte.RunProcess(start).Succeeded();

        Assert.That((string)narrow.Json["solver"]!, Is.EqualTo("multigrid"));
        Assert.That(narrow.K, Is.EqualTo(Mklte.Run([.. problem, "--solver", "pardiso"]).K).Within(1e-6).Percent);
    }

    [Test]
    public void Out_of_core_matches_the_reference_and_verifies()
    {
        using var scratch = new TemporaryFolder();
        var outcome = Mklte.Run(
            "solve", "--mesh", Repository.MeshFile("ball.msh"), "-A", "A5", "--solver", "out-of-core", "--scratch",
                scratch.Path, "--threads", "2", "--verify", "--json").Succeeded();
        Assert.That((string)outcome.Json["solver"]!, Is.EqualTo("out-of-core"));
        Assert.That(outcome.K, Is.EqualTo(DiscreteReference.K("ball.msh", "A5")).Within(1e-6).Percent);
        Assert.That(Directory.GetFileSystemEntries(scratch.Path), Is.Empty);
    }

    [Explicit("Takes half a minute.")]
    [Test]
    public void Auto_goes_out_of_core_when_nothing_else_fits_and_keeps_to_the_budget()
    {
        string[] problem =
            [.. Ball, "--unknowns", "40000", "--pencil", "deflated", "--count", "1", "--threads", "1", "--json"];
        long budget = (long)Mklte.Run([.. problem, "--dry-run"]).Json["predictedMemoryBytes"]! - (20 << 20);
        var outcome =
            Mklte.RunProcess(Mklte.StartInfo([.. problem, "--memory", $"{budget >> 10}K"])).Exited(0, "goes to files");
        Assert.That((string)outcome.Json["solver"]!, Is.EqualTo("out-of-core"));
        Assert.That((long)outcome.Json["peakMemoryBytes"]!, Is.LessThan(budget));
        Assert.That(outcome.K, Is.EqualTo(Mklte.Run(problem).K).Within(1e-6).Percent);
    }

    [Test]
    public void A_search_that_outgrows_its_forecast_is_stopped()
    {
        var start = Mklte.StartInfo(
            "solve", "--domain", "disk", "-A", "A1", "--unknowns", "20000", "--range", "0:150", "--complex",
            "--solver", "pardiso", "--threads", "2", "--memory", "223M");
        Mklte.RunProcess(start).Exited(4, "beyond its forecast", "shorter --range");
    }

    [Test]
    public void A_scratch_disk_that_fills_up_gives_a_message_and_leaves_nothing()
    {
        // A limit on the size of files makes writes fail as they do on a full disk. The runtime needs a large file
        // of its own unless its code pages may stay writable.
        using var scratch = new TemporaryFolder();
        var start = OutOfCore(scratch).Under("bash", "-c", "trap '' XFSZ; ulimit -f 1000; exec \"$@\"", "-");
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        Mklte.RunProcess(start).Exited(4, "the disk may be full", "--scratch");
        Assert.That(Directory.GetFileSystemEntries(scratch.Path), Is.Empty);
    }

    [TestCase("TERM", 130)]
    [TestCase("KILL", 137)]
    public void A_signal_during_the_factorization_leaves_no_scratch_files(string signal, int code)
    {
        using var scratch = new TemporaryFolder();
        using var process = Process.Start(OutOfCore(scratch))!;
        Processes.WaitUntil(
            () => process.HasExited || Directory.EnumerateFiles(scratch.Path, "*", SearchOption.AllDirectories).Any());
        Processes.Signal(process.Id, signal);

        // The process that removes the folder after a kill holds the output open until it is done.
        Assert.That(process.StandardOutput.ReadToEnd(), Is.Empty);
        process.WaitForExit();
        Assert.That(process.ExitCode, Is.EqualTo(code));
        Assert.That(Directory.GetFileSystemEntries(scratch.Path), Is.Empty);
    }

    private static ProcessStartInfo OutOfCore(TemporaryFolder scratch) =>
        Mklte.StartInfo(
            [.. Ball, "--unknowns", "30000", "--threads", "2", "--solver", "out-of-core", "--scratch", scratch.Path]);
}
