using System.Diagnostics;
using MklTE.Results;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen.Generator;

/// <summary>
/// Realistic problems against independent judges. The long run is scripts/test --filter Name~Thousand, and
/// MKLTE_SEEDS=FIRST:LAST gives it other seeds.
/// </summary>
public sealed class GeneratedProblemTests
{
    [Test]
    public void A_round_of_every_family_shows_no_disagreement()
    {
        var trials = Try(Enumerable.Range(1, 17), Plain);

        Assert.That(trials.Count(trial => trial.Agreed.HasFlag(Judges.Multigrid)), Is.GreaterThanOrEqualTo(6));
        Assert.That(trials.Count(trial => trial.Agreed.HasFlag(Judges.Bessel)), Is.EqualTo(3));
    }

    [TestCase(1166, Description = "a range around a resonance whose mode is nearly constant")]
    [TestCase(1343, Description = "such a resonance above a smaller eigenvalue")]
    [TestCase(1267, Description = "a range whose modes drift very unequally between the levels")]
    public void A_delicate_problem_shows_no_disagreement(int seed) => Assert.That(Try(Plain(seed)).Faults, Is.Empty);

    [Explicit]
    [Test]
    public void Thousand_problems_show_no_disagreement() => Try(Seeds.Chosen("1:1000"), Plain);

    [Test]
    public void A_few_problems_in_another_background_show_no_disagreement() =>
        AssertJudged(Try([2, 3], BoundaryScenarios.WithBackground));

    [Test]
    public void A_few_problems_with_a_conductive_boundary_show_no_disagreement() =>
        AssertJudged(Try([2, 3], BoundaryScenarios.Conductive));

    [Explicit]
    [Test]
    public void Hundreds_in_another_background_show_no_disagreement() =>
        Try(Seeds.Chosen("1:300"), BoundaryScenarios.WithBackground);

    [Explicit]
    [Test]
    public void Hundreds_with_a_conductive_boundary_show_no_disagreement() =>
        Try(Seeds.Chosen("1:300"), BoundaryScenarios.Conductive);

    /// <summary>Half are in 3D. It prints the times of the three solvers, one problem at a time.</summary>
    [Explicit("Takes an hour.")]
    [Test]
    public void Multigrid_finishes_nine_in_ten_large_problems_itself()
    {
        bool[] finished = [.. Seeds.Chosen("1:60").Select(seed => IsFinished(ScenarioGenerator.Of(seed, 220_000)))];
        Assert.That(finished.Count(itself => itself), Is.GreaterThanOrEqualTo(0.9 * finished.Length));
    }

    /// <summary>Asserts that no judge disagrees with any of the problems, and prints who agreed.</summary>
    internal static List<Trial> Try(IEnumerable<int> seeds, Func<int, Scenario> scenarioOf)
    {
        var trials = Seeds.Try(seeds, seed => Try(scenarioOf(seed)));
        Summarize("all", trials);
        Summarize("resonators", trials.FindAll(trial => trial.Scenario.IsResonator));
        Summarize("3D", trials.FindAll(trial => trial.Scenario.Mesh.Dimension == 3));
        string[] faults = [.. trials.SelectMany(trial => trial.Faults.Select(fault => $"{trial.Scenario}: {fault}"))];
        Assert.That(faults, Is.Empty, string.Join('\n', faults));
        return trials;
    }

    private static Scenario Plain(int seed) => ScenarioGenerator.Of(seed);

    private static void AssertJudged(List<Trial> trials) => Assert.That(
        trials.Aggregate(Judges.None, (all, trial) => all | trial.Agreed),
        Is.EqualTo(Judges.Multigrid | Judges.DenseQz | Judges.Bessel | Judges.Inertia));

    private static bool IsFinished(Scenario scenario)
    {
        (Result Result, double Seconds) Timed(SolverKind solver)
        {
            long start = Stopwatch.GetTimestamp();
            var result = Solver.Solve(scenario.Mesh, scenario.Media, scenario.Settings with { Solver = solver }, new());
            return (result, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        var (direct, auto) = (Timed(SolverKind.Pardiso), Timed(SolverKind.Auto));
        var multigrid = auto.Result.Solver == SolverKind.Multigrid ? auto : Timed(SolverKind.Multigrid);
        TestContext.Progress.WriteLine(
            $"{scenario} => {multigrid.Result.Unknowns} unknowns, {multigrid.Result.Solver} {multigrid.Seconds:F1} s, "
            + $"auto {auto.Seconds:F1} s, {auto.Seconds / direct.Seconds:F2} of PARDISO");
        Assert.That(
            multigrid.Result.Eigenvalues.Select(value => value.K),
            Is.EqualTo(direct.Result.Eigenvalues.Select(value => value.K)).Within(1e-5).Percent, $"{scenario}");
        return multigrid.Result.Solver == SolverKind.Multigrid;
    }

    private static Trial Try(Scenario scenario)
    {
        long start = Stopwatch.GetTimestamp();
        var trial = new Trial(scenario);
        TestContext.Progress.WriteLine(
            $"{Stopwatch.GetElapsedTime(start).TotalSeconds:F1} s {trial.Scenario} => {trial.Agreed} {trial.GaveWay} "
            + string.Concat(trial.Faults.Select(fault => $"FAULT {fault} ")));
        return trial;
    }

    private static void Summarize(string label, List<Trial> trials)
    {
        int Count(Judges judge) => trials.Count(trial => (trial.Agreed & judge) != 0);
        TestContext.Progress.WriteLine(
            $"{label}: {trials.Count} problems. Multigrid finished {Count(Judges.Multigrid)} and gave way in "
            + $"{trials.Count(trial => trial.GaveWay is not null)}; QZ judged {Count(Judges.DenseQz)}, Bessel roots "
            + $"{Count(Judges.Bessel)}, and at least one of the three {Count(~Judges.Inertia)}. The inertia "
            + $"agreed in {Count(Judges.Inertia)}.");
    }
}
