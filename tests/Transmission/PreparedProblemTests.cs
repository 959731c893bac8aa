using MklTE.Meshing;
using MklTE.Meshing.Files;
using MklTE.Planning;
using MklTE.Results;
using MklTE.Solving;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

public sealed class PreparedProblemTests
{
    [Test]
    public void Two_media_share_one_ordering()
    {
        var run = new Run(threads: 1);
        var mesh = MeshFile.Read(Repository.MeshFile("disk.msh"), new(), run);
        var prepared = Solver.Prepare(mesh, new() { Solver = SolverKind.Pardiso }, run);
        foreach (string tensor in new[] { "A1", "A2" })
        {
            Assert.That(
                K(MeshSolver.Solve(prepared, ReferenceMedia.Uniform(tensor), run)),
                Is.EqualTo(DiscreteReference.K("disk.msh", tensor)).Within(1e-6).Percent);
        }

        Assert.That(prepared.Orderings.Counts, Is.EqualTo((1, 1)));
    }

    [Test]
    public void Two_media_share_one_set_of_coarse_spaces_and_its_ordering()
    {
        var run = new Run(threads: 1);
        var mesh = BuiltInDomain.Find("disk").MeshWithUnknowns(20_000, 1, run.Workers);
        var prepared = Solver.Prepare(mesh, new() { Solver = SolverKind.Multigrid }, run);
        MeshSolver.Solve(prepared, ReferenceMedia.Uniform("A1"), run);
        var levels = prepared.Discrete.Levels.Built.ToList();
        var second = MeshSolver.Solve(prepared, ReferenceMedia.Uniform("A3"), run);

        Assert.That(second.Solver, Is.EqualTo(SolverKind.Multigrid));
        Assert.That(
            K(second),
            Is.EqualTo(K(Solver.Solve(mesh, ReferenceMedia.Uniform("A3"), new() { Solver = SolverKind.Pardiso }, run)))
                .Within(1e-6).Percent);
        Assert.That(levels, Is.Not.Empty);
        Assert.That(prepared.Discrete.Levels.Built.Zip(levels, ReferenceEquals), Has.Exactly(levels.Count).True);
        Assert.That(prepared.Orderings.Counts.Made, Is.EqualTo(1));
    }

    [Test]
    public void A_search_that_runs_out_of_memory_keeps_the_eigenvalues_in_hand()
    {
        var pressure = new Pressure();
        var run = new Run(threads: 1, pressure);
        var mesh = MeshFile.Read(Repository.MeshFile("disk.msh"), new(), run);
        var prepared = Solver.Prepare(mesh, new() { Count = 200, Solver = SolverKind.Pardiso }, run);
        var formulation =
            MeshSolver.Assemble(PencilKind.TwoField, prepared.Discrete, ReferenceMedia.Uniform("A1"), run);
        using var guard = new MemoryGuard(prepared.Plan.Budget, () => pressure.IsOn ? 1e15 : 0, run);
        pressure.Stopped = guard.Guarded.Cancellation;
        var found = SpectrumJob.Solve(prepared, formulation, guard);

        Assert.That(
            found.Wanted.Take(12).Select(pair => Math.Sqrt(pair.Value.Real)),
            Is.EqualTo(DiscreteReference.K("disk.msh", "A1", 12)).Within(1e-6).Percent);
        Assert.That(
            Verdict.WhyIncomplete(found.Spectrum, found.Request, null),
            Does.StartWith("Memory or scratch space ran out"));
        Assert.That(run.Warnings, Has.One.Contains("beyond its forecast"));
    }

    private static IEnumerable<double> K(Result result) => result.Eigenvalues.Select(value => value.K);

    /// <summary>
    /// Fills the memory when the search moves to its second shift, and waits for the guard to notice.
    /// </summary>
    private sealed class Pressure : IProgress<SolveProgress>
    {
        private volatile bool isOn;
        private bool hasSearched;

        public bool IsOn => isOn;

        public CancellationToken Stopped { get; set; }

        public void Report(SolveProgress value)
        {
            hasSearched |= value.Detail.Contains("looking for more", StringComparison.Ordinal);
            if (hasSearched && value.Phase == "factorization")
            {
                isOn = true;
                Stopped.WaitHandle.WaitOne(TimeSpan.FromMinutes(1));
            }
        }
    }
}
