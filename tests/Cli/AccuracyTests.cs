using MklTE.Problems;
using MklTE.Solving;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class AccuracyTests
{
    // The L-shape with A1, on graded meshes of 300,000 unknowns. Uniform meshes in another code come within 3e-5.
    private static readonly double[] LShape = [6.72809396, 6.97584141, 7.78511891];

    private static readonly string[] Accuracies = ["1e-3", "1e-4", "1e-5", "1e-6"];

    private static IEnumerable<TestCaseData> ExactProblems =>
        ExactReference.Problems.Select(problem => new TestCaseData(problem.Domain, problem.A, problem.N));

    private static IEnumerable<PaperReference> PlaneProblems =>
        PaperReference.All.Where(entry => !entry.Domain.StartsWith("cube", StringComparison.Ordinal));

    private static IEnumerable<PaperReference> SolidProblems =>
        PaperReference.All.Where(entry => entry.Domain.StartsWith("cube", StringComparison.Ordinal));

    [TestCase("disk", "0.25", "1", "1e-8")]
    [TestCase("disk", "1", "16", "1e-5")]
    [TestCase("disk", "0.6", "1", "1e-3")]
    [TestCase("ring", "0.25", "1", "1e-4")]
    [TestCase("ball", "11", "1", "1e-4")]
    public void The_estimates_bound_the_true_errors(string domain, string a, string n, string accuracy) =>
        Check(["--domain", domain, "-A", a, "-n", n], accuracy, ExactReference.K(domain, a, n)[..6]);

    [Test]
    public void A_graded_mesh_reaches_digits_that_a_uniform_one_of_its_size_cannot()
    {
        var outcome = Check(["--domain", "lshape", "-A", "A1"], "1e-5", LShape);
        var reference = PaperReference.Of("lshape", "A1");
        Assert.That(outcome.K, Is.EqualTo(reference.K[..3]).Within(2 * reference.Uncertainty.Max()));
        Assert.That((int)outcome.Json["unknowns"]!, Is.LessThan(20_000));
    }

    [Test]
    public void On_a_mesh_file_the_estimates_allow_for_its_singular_corner([Values("1e-2", "1e-3")] string accuracy)
    {
        using var folder = new TemporaryFolder();
        Mklte.Run("mesh", "--domain", "lshape", "--size", "0.25", "--out", folder.File("l.msh")).Succeeded();
        Assert.That(
            Check(["--mesh", folder.File("l.msh"), "-A", "A1"], accuracy, LShape).Error, Does.Not.Contain("warning"));
    }

    [TestCase("--order", "2", 2)]
    [TestCase("--pencil", "deflated", 1)]
    public void An_order_that_is_given_or_implied_is_kept(string option, string value, int order) =>
        Assert.That(
            (int)Check(
                    ["--domain", "disk", "-A", "A1", option, value],
                    "5e-3",
                    ExactReference.K("disk", "0.25")[..1]).Json["order"]!,
            Is.EqualTo(order));

    // The first eigenvalue is 5.80521611, and coarse meshes put it above 5.80522.
    [TestCase("6:7.6", 1, 5)]
    [TestCase("5:5.80522", 0, 1)]
    [TestCase("5.80522:7", 1, 3)]
    [TestCase("1:5", 0, 0)]
    public void A_range_holds_the_true_eigenvalues_in_it(string range, int first, int end) =>
        Assert.That(
            Mklte
                .Run("solve", "--domain", "disk", "-A", "A1", "--range", range, "--accuracy", "1e-7", "--json")
                .Succeeded()
                .K,
            Is.EqualTo(ExactReference.K("disk", "0.25")[first..end]).Within(1e-5).Percent);

    [Test]
    [NonParallelizable]
    public void When_memory_runs_out_the_best_result_comes_with_its_estimate()
    {
        var outcome = Mklte.Run(
            "solve", "--domain", "ball", "-A", "11", "--count", "1", "--accuracy", "1e-10", "--memory", "250M",
            "--json");
        var first = outcome.Exited(3, "was not reached", "--memory").Json["eigenvalues"]![0]!;
        Assert.That(
            (double)first["errorEstimate"]!,
            Is.InRange(Math.Abs(((double)first["k"]! / ExactReference.K("ball", "11")[0]) - 1), 1e-2));
    }

    [Test]
    public void An_interrupt_keeps_the_best_result_so_far()
    {
        using var cancellation = new CancellationTokenSource();
        var problem = new ProblemDescription().With([
            new("domain", "disk", ""),
            new("tensor", "A1", ""),
            new("accuracy", "1e-11", ""),
        ]);
        var result = ProblemSolver.Solve(problem, new(0, new Interrupter("solve 3", cancellation), cancellation.Token));
        Assert.That(result.Interrupted);
        Assert.That(
            result.Eigenvalues.Select(eigenvalue => eigenvalue.ErrorEstimate), Has.Exactly(6).InRange(1e-11, 0.1));
    }

    [TestCase("disk.msh", "--accuracy", "1e-2", true)]
    [TestCase("disk.msh", "--order", "2", true)]
    [TestCase("disk.msh", "--order", "1", false)]
    [TestCase("two-squares.msh", "--order", "2", false)]
    public void Straight_sides_on_a_curved_boundary_are_pointed_out(
        string mesh, string option, string value, bool noted) =>
        Assert.That(
            Mklte
                .Run("solve", "--mesh", Repository.MeshFile(mesh), "-A", "A1", "--count", "1", option, value)
                .Succeeded()
                .Error.Contains("straight-sided"),
            Is.EqualTo(noted));

    [TestCase("rounding", "1e-15")]
    [TestCase("cannot be predicted", "1e-4", "--dry-run")]
    public void What_cannot_be_done_is_refused(string phrase, params string[] rest) =>
        Mklte.Run(["solve", "--domain", "disk", "-A", "A1", "--accuracy", .. rest]).Exited(2, phrase);

    [Explicit("Takes minutes.")]
    [TestCaseSource(nameof(ExactProblems))]
    public void Sweep_over_the_exact_roots(string domain, string a, string n) =>
        Array.ForEach(
            Accuracies,
            accuracy => Check(["--domain", domain, "-A", a, "-n", n], accuracy, ExactReference.K(domain, a, n)));

    [Explicit("Takes minutes.")]
    [TestCaseSource(nameof(PlaneProblems))]
    public void Sweep_over_the_plane_examples(PaperReference reference) =>
        Array.ForEach(
            Accuracies,
            accuracy =>
                Check(["--domain", reference.Domain, "-A", reference.A], accuracy, reference.K, reference.Uncertainty));

    [Explicit("Takes many minutes.")]
    [TestCaseSource(nameof(SolidProblems))]
    public void Sweep_over_the_solid_examples(PaperReference reference) =>
        Check(
            ["--domain", reference.Domain, "-A", reference.A],
            reference.Domain == "cube-cavity" ? "1e-3" : "1e-4",
            reference.K,
            reference.Uncertainty);

    private static Outcome Check(string[] problem, string accuracy, double[] expected, double[]? uncertainty = null)
    {
        const double ReferenceRounding = 1e-10;
        var outcome = Mklte
            .Run(["solve", .. problem, "--count", $"{expected.Length}", "--accuracy", accuracy, "--json"])
            .Succeeded();
        double[] estimates =
        [
            .. outcome.Json["eigenvalues"]!.AsArray().Select(eigenvalue => (double)eigenvalue!["errorEstimate"]!),
        ];

        // An uncertain reference can judge the accuracy asked for, but not estimates that lie far under it.
        double[] errors =
        [
            .. outcome.K.Select(
                (k, i) => Math.Max(0, Math.Abs(k - expected[i]) - (2 * uncertainty?[i] ?? ReferenceRounding)) / k),
        ];
        double[] shares =
        [
            .. errors.Select((error, i) => error / (uncertainty is null ? estimates[i] : Repository.Number(accuracy))),
        ];
        TestContext.Out.WriteLine(
            $"{string.Join(' ', problem)} to {accuracy}: {outcome.Json["unknowns"]} unknowns, "
            + $"error over its bound {shares.Min():G2} to {shares.Max():G2}");
        Assert.That(estimates, Has.Length.EqualTo(expected.Length).And.All.LessThan(Repository.Number(accuracy)));
        Assert.That(shares, Is.All.LessThan(1));
        return outcome;
    }
}
