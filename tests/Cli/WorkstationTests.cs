using System.Diagnostics;
using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Cli;
using MklTE.Interop;
using MklTE.Meshing;
using MklTE.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

/// <summary>Many threads, very many entries, and the settings that clusters make.</summary>
internal sealed class WorkstationTests
{
    /// <summary>With A1, from the Bessel determinant.</summary>
    private const double FirstOfDisk = 5.8052;

    private static readonly string[] Ball =
        ["solve", "--mesh", Repository.MeshFile("ball.msh"), "-A", "A5", "--json", "--quiet"];

    private static readonly string[] Disk = ["solve", "--domain", "disk", "-A", "A1", "--count", "1", "--json"];

    [TestCase("--domain disk -A A2 --unknowns 5000 --count 2 --solver multigrid")]
    [TestCase("--domain square -n 16 --unknowns 6000 --order 2 --solver multigrid --count 2")]
    [TestCase("--domain disk -A A1 --unknowns 2000 --pencil undeflated --verify")]
    public void A_solve_whose_entries_cross_two_to_the_31_gives_the_same_values_and_file(string options)
    {
        using var folder = new TemporaryFolder();
        string[] problem = ["solve", .. options.Split(' '), "--json", "--threads", "1", "--matrices"];
        Outcome Solve(string file) => Mklte.Run([.. problem, "--out", folder.File(file)]);
        var usual = Solve("usual.h5").Succeeded();
        CsrBuilder.FirstEntry.Value = int.MaxValue - 500L;
        var crossing = Solve("crossing.h5").Succeeded();
        CsrBuilder.FirstEntry.Value = 0;

        Assert.That(crossing.K, Is.EqualTo(usual.K).Within(1e-10).Percent);
        Assert.That((string)crossing.Json["solver"]!, Is.EqualTo(options.Contains("grid") ? "multigrid" : "pardiso"));
        CsrMatrix Stored(string file) => ResultFile.Read(folder.File(file)).Pencil!.K;
        var (expected, found) = (Stored("usual.h5"), Stored("crossing.h5"));
        Assert.That(found.RowStart.SequenceEqual(expected.RowStart));
        Assert.That(found.Columns.AsSpan().SequenceEqual(expected.Columns.AsSpan()));
        Assert.That(found.Values.AsSpan().SequenceEqual(expected.Values.AsSpan()));
    }

    [Test]
    public void Coarse_levels_have_the_same_bits_and_nearly_the_same_scratch_on_64_threads()
    {
        var mesh = BuiltInDomain.Find("ball").MeshWithUnknowns(40_000, 1, new(1));
        (double[] Values, double ScratchEach) Coarsen(int threads)
        {
            var run = new Run(threads);
            var formulation = Solver.Assemble(mesh, ReferenceMedia.Uniform("A5"), new(), run);
            var (problem, coarsening) = ((ICoarsenable)formulation).ForMultigrid(run.Workers);
            var p = coarsening.Spaces([]).First().Prolongation();
            var (r, before) = (p.Transposed(run.Workers), GC.GetAllocatedBytesForCurrentThread());
            var (k, _) = SparseProducts.Galerkin(problem.K, problem.M, p, r, run.Workers);
            double scratch = GC.GetAllocatedBytesForCurrentThread() - before - (20 * k.Nonzeros) - (8 * k.RowCount);
            return ([.. k.Values.AsSpan()], scratch / problem.Size);
        }

        var (alone, crowded) = (Coarsen(1), Coarsen(64));
        Assert.That(crowded.Values.SequenceEqual(alone.Values));
        Assert.That(alone.ScratchEach, Is.LessThan(8), "bytes for each unknown, of one worker");
    }

    [Explicit("Sixteen threads that wait for each other take minutes on few cores.")]
    [Test]
    public void Out_of_core_is_given_what_it_needs_on_many_threads()
    {
        using var scratch = new TemporaryFolder();
        string[] ball = ["solve", "--domain", "ball", "-A", "11", "--unknowns", "50000", "--count", "1", "--json"];
        var outcome = With(
            "MKL_DYNAMIC=false", [.. ball, "--solver", "out-of-core", "--threads", "16", "--scratch", scratch.Path]);
        Assert.That(outcome.Succeeded().K[0], Is.EqualTo(5.2036).Within(1.5).Percent);
    }

    [Test]
    public void The_factorization_for_many_threads_counts_the_inertia()
    {
        string[] options = ["--unknowns", "10000", "--solver", "pardiso", "--threads", "9", "--verify"];
        var outcome = With("MKL_DYNAMIC=false", [.. Disk, .. options]).Succeeded();
        Assert.That(outcome.K[0], Is.EqualTo(FirstOfDisk).Within(0.3).Percent);
        Assert.That((bool)outcome.Json["verified"]!, Is.True);
    }

    [TestCase("OMP_THREAD_LIMIT=1")]
    [TestCase("OMP_DYNAMIC=true MKL_DYNAMIC=false")]
    public void PARDISO_is_promised_only_the_threads_that_it_gets(string settings) => Assert.That(
        With(settings, [.. Disk, "--unknowns", "5000", "--solver", "pardiso", "--threads", "4"]).Succeeded().K[0],
        Is.EqualTo(FirstOfDisk).Within(0.5).Percent);

    [Test]
    public void A_binding_meant_for_OpenMP_ties_no_thread_down()
    {
        static string Allowed(string folder) => File.ReadLines($"{folder}/status")
            .Single(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal));

        var start = Mklte.StartInfo(
            "solve", "--domain", "ball", "-A", "11", "--unknowns", "25000", "--solver", "pardiso", "--threads", "2");
        using var process = Process.Start(Set("OMP_PROC_BIND=spread OMP_PLACES=cores", start))!;
        while (process.StandardError.ReadLine()?.Contains("factorization", StringComparison.Ordinal) == false)
        {
        }

        Processes.Signal(process.Id, "STOP");
        string[] masks = [.. Directory.GetDirectories($"/proc/{process.Id}/task").Select(Allowed)];
        process.Kill();
        Assert.That(masks, Is.Not.Empty.And.All.EqualTo(Allowed("/proc/self")));
    }

    [Test]
    public void Tasks_that_MPI_has_not_joined_are_not_taken_for_ranks()
    {
        Assume.That(Mpi.Version(), Is.Not.Null, "Open MPI is not installed.");
        const string NoNetwork = "OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self";
        With($"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 {NoNetwork}", [.. Ball, "--solver", "cluster"])
            .Exited(4, "started 4 ranks", "--mpi=pmix");
    }

    [TestCase("MKL_CBWR=AVX", "MKL_CBWR")]
    [TestCase("LD_BIND_NOW=1", "Unset it")]
    public void A_setting_under_which_MKL_would_end_the_process_is_named(string setting, string phrase)
    {
        Assume.That(File.Exists(Mkl.Loaded.Sibling("avx")), Is.False, "This MKL has the kernels for AVX.");
        With(setting, Ball).Exited(4, phrase);
    }

    [Test]
    public void A_limit_on_address_space_bounds_the_budget()
    {
        var start = Mklte.StartInfo("solve", "--domain", "ball", "-A", "11", "--unknowns", "2900000");
        Mklte.RunProcess(start.Under("bash", "-c", "ulimit -v 6000000; exec \"$@\"", "-")).Exited(4, "ulimit -v");
    }

    [Test]
    public void A_part_of_MKL_is_found_under_another_number()
    {
        using var folder = new TemporaryFolder();
        string blacs = folder.Write("libmkl_blacs_openmpi_lp64.so.2", "");
        Assert.That(MklLocator.Sibling(folder.File("libmkl_rt.so.3"), "blacs_openmpi_lp64"), Is.EqualTo(blacs));
    }

    [Test]
    public void The_doctor_claims_no_kernels_that_MKL_has_not_chosen() => Assert.That(
        Diagnosis.DescribeKernels("Intel(R) Architecture processors", AmdKernelState.On),
        Does.Contain("keeps its faster ones").And.Not.Contain("chosen"));

    [Test]
    public void The_program_runs_on_later_versions_of_the_runtime() => Assert.That(
        File.ReadAllText(Path.ChangeExtension(typeof(Program).Assembly.Location, "runtimeconfig.json")),
        Does.Contain("\"rollForward\": \"Major\""));

    [Test]
    public void The_forecast_for_many_threads_says_that_it_is_a_model_and_is_bounded_by_the_serial_share()
    {
        string[] Dry(int threads) => [
            "solve", "--domain", "ball", "-A", "11", "--unknowns", "150000000", "--memory", "500G", "--dry-run",
            "--threads", $"{threads}"];
        double Seconds(int threads) => (double)Mklte.Run([.. Dry(threads), "--json"]).Json["predictedSeconds"]!;

        Assert.That(Mklte.Run(Dry(64)).Succeeded().Out, Does.Contain("multigrid").And.Contain("a model"));
        Assert.That(Seconds(1) / Seconds(64), Is.InRange(10, 25));
    }

    private static ProcessStartInfo Set(string settings, ProcessStartInfo start)
    {
        foreach (string[] setting in settings.Split(' ').Select(each => each.Split('=')))
        {
            start.Environment[setting[0]] = setting[1];
        }

        return start;
    }

    private static Outcome With(string settings, string[] arguments) =>
        Mklte.RunProcess(Set(settings, Mklte.StartInfo(arguments)));
}
