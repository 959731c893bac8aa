using System.Text.RegularExpressions;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class ForecastTests
{
    private const double Gibibyte = Amounts.Gibibyte;

    private static IEnumerable<string> Domains => BuiltInDomain.All.Select(domain => domain.Name);

    [TestCaseSource(nameof(Domains))]
    public void Counts_made_without_a_mesh_are_those_of_the_assembled_pencils(string domain)
    {
        (string Key, string Value)[] variants =
            [("order", "1"), ("order", "3"), ("refine", "1"), ("pencil", "deflated"), ("pencil", "undeflated")];
        foreach (var (key, value) in variants)
        {
            var run = new Run(1);
            var problem = new ProblemDescription().With(
                [new("domain", domain, ""), new("unknowns", "1500", ""), new("tensor", "11", ""), new(key, value, "")]);
            var mesh = Preflight.MeshToAssemble(problem, run);
            var pencil = Solver.Assemble(mesh, problem.MediaFor(mesh, run), problem.Settings, run).Pencil;
            Assert.That(
                Preflight.Plan(problem, run).Forecast.Unknowns, Is.EqualTo(pencil.Size).Within(1e-6), $"{key} {value}");
            var work = new Workload(MeshSize.Of(mesh, run.Workers), problem.Settings, 1);

            // Entries are not exact: on meshes this coarse, many join two boundary nodes through the interior.
            Assert.That(
                work.Entries / pencil.K.Nonzeros, Is.InRange(0.95, key == "pencil" ? 1.4 : 1.1), $"{key} {value}");
        }
    }

    [TestCase(3_000, PencilKind.TwoField, false, 24, SolverKind.Pardiso)]
    [TestCase(400_000, PencilKind.TwoField, false, 24, SolverKind.Multigrid)]
    [TestCase(400_000, PencilKind.TwoField, true, 3, SolverKind.Multigrid)]
    [TestCase(400_000, PencilKind.Deflated, false, 24, SolverKind.Pardiso)]
    [TestCase(400_000, PencilKind.Deflated, false, 3, SolverKind.OutOfCore)]
    public void Auto_takes_the_fastest_solver_that_applies_and_fits(
        int unknowns, PencilKind pencil, bool classical, int gibibytes, SolverKind expected)
    {
        var work = Ball(unknowns, new() { Pencil = pencil }) with { IsClassical = classical };
        var forecast = Planner.For(work, Allowing(gibibytes * Gibibyte)).Forecast;
        Assert.That(forecast.Solver, Is.EqualTo(expected));
        Assert.That(forecast.MemoryBytes, Is.LessThan(gibibytes * Gibibyte));
    }

    [Test]
    public void Each_remedy_of_a_refusal_fits()
    {
        var budget = Allowing(2.5 * Gibibyte);
        var settings = new SolveSettings { Solver = SolverKind.Pardiso };
        string message =
            Assert.Throws<ResourceException>(() => Planner.For(Ball(400_000, settings), budget))!.Message;
        string Word(string pattern) => Regex.Match(message, pattern).Groups[1].Value;

        Assert.That(message, Does.Match(@"needs about [45]\.\d+ GiB with pardiso"));
        Assert.That(
            Planner.Best(
                Ball(400_000,
                    settings with { Solver = ChoiceNames.Find<SolverKind>(Word(@"`solver = ([^`]+)"))!.Value }),
                budget),
            Is.Not.Null);
        Assert.That(
            Planner.Best(Ball((int)Repository.Number(Word(@"up to (\S+)")), settings), budget), Is.Not.Null);
        Assert.That(Planner.Best(Ball(400_000, settings),
            Allowing(Repository.Number(Word(@"`memory = (\d+)M")) * Amounts.Mebibyte)), Is.Not.Null);
    }

    [Test]
    public void Out_of_core_gets_the_memory_that_the_analysis_asks_for()
    {
        var work = Ball(400_000, new() { Solver = SolverKind.OutOfCore });
        var analysed = work with { Analysed = new(5e8, 0, Gibibyte, 4 * Gibibyte, LeastCoreBytes: 3 * Gibibyte) };
        Assert.That(analysed.CoreBytes(0), Is.GreaterThan(4 * Gibibyte));
        Assert.That((work with { Threads = 64 }).CoreBytes(0), Is.GreaterThan(2 * work.CoreBytes(0)));
    }

    [Test]
    public void A_disk_that_is_too_small_is_refused_beforehand() => Assert.That(
        () => Planner.For(
            Ball(400_000, new() { Solver = SolverKind.OutOfCore }), Allowing(24 * Gibibyte, disk: Gibibyte)),
        Throws.TypeOf<ResourceException>().With.Message.Match(
            @"4\.\d+ GiB of scratch space, and disk has 1 GiB free.*`scratch`"));

    [TestCase("0::/job/step", "job/memory.max", "job/memory.current", "job/memory.stat", "")]
    [TestCase("3:cpu:/\n2:memory:/job/step", "memory/job/memory.limit_in_bytes", "memory/job/memory.usage_in_bytes",
        "memory/job/memory.stat", "total_")]
    [TestCase("0::/elsewhere", "memory.max", "memory.current", "memory.stat", "")]
    public void A_limit_on_any_enclosing_control_group_counts_less_what_others_hold(
        string groups, string limit, string usage, string stat, string prefix)
    {
        using var root = new TemporaryFolder();
        void Write(string path, string text)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(root.File(path))!);
            root.Write(path, text + "\n");
        }

        Write("proc/meminfo", "MemTotal:  9000 kB\nMemAvailable:    8000 kB");
        Write("proc/self/status", "VmHWM:\t  7 kB\nVmRSS:\t  5 kB");
        Write("proc/self/cgroup", groups);
        Write("sys/fs/cgroup/job/step/memory.max", "max");
        Assert.That(MachineMemory.Read(root.Path), Is.EqualTo(new MachineMemory(8005 * 1024, "the machine")));

        Write($"sys/fs/cgroup/{limit}", "1000000");
        Write($"sys/fs/cgroup/{usage}", "300000");
        Write($"sys/fs/cgroup/{stat}", $"{prefix}inactive_file 70000\n{prefix}active_file 30000");
        Assert.That(
            MachineMemory.Read(root.Path), Is.EqualTo(new MachineMemory(800_000 + (5 * 1024), "its control group")));
    }

    private static Workload Ball(int unknowns, SolveSettings settings) =>
        new(MeshSize.Of(BuiltInDomain.Find("ball").PlanWithUnknowns(unknowns, 1)), settings, Threads: 2);

    private static Budget Allowing(double memory, double disk = 100 * Gibibyte) =>
        new(memory, "`memory`", 24 * Gibibyte, new(new ScratchSpace("disk", disk, IsInMemory: false)));
}
