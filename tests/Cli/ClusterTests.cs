using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using MklTE.Interop;
using MklTE.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

/// <summary>Ranks on this machine, over shared memory and loopback.</summary>
internal sealed class ClusterTests
{
    [SetUp]
    public void RequireOpenMpi()
    {
        if (Mpi.Version() is null || !File.Exists("/usr/bin/mpirun") || ClusterJob.MissingFromMkl() is not null)
        {
            Assert.Ignore("Open MPI or MKL's cluster libraries are not installed.");
        }
    }

    [Test]
    public void Two_ranks_match_one_process_and_only_one_prints_and_writes()
    {
        using var folder = new TemporaryFolder();
        string[] problem = ["solve", "--domain", "ball", "-A", "11", "--unknowns", "6000", "--verify", "--json"];
        var outcome = Mklte
            .RunProcess(Launch(2, [.. problem, "--solver", "cluster", "--out", folder.File("ball.h5")]))
            .Succeeded();
        Assert.That(outcome.K, Is.EqualTo(Mklte.Run([.. problem, "--solver", "pardiso"]).K).Within(1e-6).Percent);
        Assert.That(ResultFile.Read(Directory.GetFiles(folder.Path).Single()).Solver, Is.EqualTo(SolverKind.Cluster));
    }

    [Test]
    public void A_problem_file_can_ask_for_more_ranks_than_its_tiny_mesh_has_use_for()
    {
        using var folder = new TemporaryFolder();
        string file =
            folder.Write(
                "p.toml",
                "domain = 'square'\ntensor = 11\nunknowns = 30\ncount = 1\n"
                + "pencil = 'deflated'\nsolver = 'cluster'\njson = true");
        var outcome = Mklte.RunProcess(Launch(3, "solve", file)).Succeeded();
        Assert.That(outcome.K, Is.EqualTo(Mklte.Run("solve", file, "--solver", "pardiso").K).Within(1e-6).Percent);
    }

    [Test]
    public void Bad_input_ends_all_ranks_with_one_message()
    {
        var outcome =
            Mklte.RunProcess(Launch(2, "solve", "--domain", "bal", "-A", "11", "--solver", "cluster")).Exited(2);
        Assert.That(Regex.Count(outcome.Error, "error:"), Is.EqualTo(1), outcome.Error);
    }

    [Test]
    public void A_rank_without_MKL_ends_them_all_with_one_message()
    {
        const string BreakRankOne = "[ \"$OMPI_COMM_WORLD_RANK\" = 0 ] || export MKLTE_MKL=/nowhere; exec \"$@\"";
        var start = Mklte.StartInfo(
            "solve", "--domain", "disk", "-A", "A1", "--solver", "cluster").Under("sh", "-c", BreakRankOne, "-");
        var outcome = Mklte.RunProcess(Launch(2, start)).Exited(4, "not found on rank 1");
        Assert.That(Regex.Count(outcome.Error, "error:"), Is.EqualTo(1), outcome.Error);
    }

    [Test]
    public void A_killed_rank_ends_the_job_and_leaves_no_result()
    {
        using TemporaryFolder ranks = new(), output = new();
        var start = Mklte.StartInfo(
            "solve", "--domain", "ball", "-A", "11", "--unknowns", "40000", "--solver", "cluster", "--out",
            output.File("ball.h5"));
        using var job = Process.Start(
            Launch(2, start.Under("sh", "-c", "echo $$ > \"$0/$OMPI_COMM_WORLD_RANK\"; exec \"$@\"", ranks.Path)))!;
        while (job.StandardError.ReadLine()?.Contains("factorization", StringComparison.Ordinal) == false)
        {
        }

        int[] processes =
        [
            .. Directory
                .GetFiles(ranks.Path)
                .Order()
                .Select(file => int.Parse(File.ReadAllText(file), CultureInfo.InvariantCulture)),
        ];
        Processes.Signal(processes[1], "KILL");
        string errors = job.StandardError.ReadToEnd();
        job.WaitForExit();

        Assert.That(job.ExitCode, Is.Not.Zero);
        Assert.That(errors, Does.Contain("rank 1").And.Not.Contain("   at "));
        Processes.WaitUntil(() => !IsRunning(processes[0]));
        Assert.That(Directory.GetFiles(output.Path), Is.Empty);
    }

    [Test]
    public void Slurm_tasks_know_their_rank_and_a_batch_script_is_none()
    {
        Dictionary<string, string> variables = new() { ["SLURM_PROCID"] = "5" };
        Assert.That(MpiLaunch.Read(variables.GetValueOrDefault), Is.Null);
        (variables["SLURM_STEP_NUM_TASKS"], variables["SLURM_STEP_NUM_NODES"]) = ("8", "4");
        Assert.That(MpiLaunch.Read(variables.GetValueOrDefault), Is.EqualTo(new MpiLaunch(5, 8, 2)));
    }

    // A process that has ended has no working directory, even before its parent has collected it.
    private static bool IsRunning(int process) => Directory.Exists($"/proc/{process}/cwd");

    private static ProcessStartInfo Launch(int ranks, params string[] arguments) =>
        Launch(ranks, Mklte.StartInfo([.. arguments, "--threads", "1"]));

    private static ProcessStartInfo Launch(int ranks, ProcessStartInfo start)
    {
        start.RedirectStandardInput = true;
        return start.Under(
            "/usr/bin/mpirun", "-n", $"{ranks}", "--allow-run-as-root", "--oversubscribe", "--timeout", "120",
            "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo");
    }
}
