using System.Diagnostics;
using System.Text.Json.Nodes;
using MklTE.Tests.Support;
using static System.FormattableString;

namespace MklTE.Tests.Cli.KnownAnswers;

/// <summary>
/// Both estimates of the error against the truth. The long run is scripts/test --filter Name~Three_hundred.
/// </summary>
public sealed class KnownAnswerTests
{
    /// <summary>A mesh that leaves more than this gives no estimate worth judging.</summary>
    private const double Resolved = 0.05;

    [Test]
    public void A_few_problems_meet_their_accuracy_and_know_their_mesh_error() => Judge([1, 2, 10]);

    [Explicit]
    [Test]
    public void Three_hundred_problems_meet_their_accuracy_and_know_their_mesh_error() => Judge(Seeds.Chosen("1:300"));

    private static void Judge(IEnumerable<int> seeds)
    {
        var trials = Seeds.Try(seeds, Try);
        double[] shares =
            [.. trials.Where(trial => trial.HasConverged).Select(trial => trial.TrueOverEstimate).Order()];
        double[] ratios = [.. trials.Select(trial => trial.MeshErrorOverTrue).Where(double.IsFinite).Order()];
        int within = ratios.Count(ratio => ratio is > 1.0 / 3 and < 3);
        TestContext.Out.WriteLine(
            $"{shares.Length} of {trials.Count} converged; "
            + $"true over estimated error {shares[0]:G2} to {shares[^1]:G2}, "
            + $"median {shares[shares.Length / 2]:G2}. The mesh error is within 3 for {within} of {ratios.Length}: "
            + $"{ratios[0]:G2} to {ratios[^1]:G2}, median {ratios[ratios.Length / 2]:G2}.");

        Assert.Multiple(() =>
        {
            Assert.That(trials.Where(trial => trial.HasConverged && trial.TrueOverAsked > 1), Is.Empty);
            Assert.That(shares, Has.Length.AtLeast(0.95 * trials.Count));
            Assert.That(within, Is.AtLeast(0.9 * ratios.Length));
        });
    }

    private static Trial Try(int seed)
    {
        using var folder = new TemporaryFolder();
        var (problem, clock) = (new KnownProblem(seed), Stopwatch.StartNew());
        string[] solve = ["solve", problem.WriteTo(folder), "--json", "--threads", "1", "--memory", "6G"];
        var accurate = Mklte.Run([.. solve, "--accuracy", Invariant($"{problem.Accuracy}")]);
        var plain = Mklte.Run([.. solve, "--order", $"{problem.PlainOrder}"]);

        double[] errors = accurate.ExitCode == 0 ? problem.Errors(accurate.K) : [];
        double[] beyondDoubt = Array.ConvertAll(errors, error => Math.Max(0, error - problem.Uncertainty));
        double plainError = plain.ExitCode == 0 ? problem.Errors(plain.K).Max() : 1;
        bool canJudge = plainError < Resolved && plainError > 3 * problem.Uncertainty;
        var trial = new Trial(
            seed,
            accurate.ExitCode == 0,
            beyondDoubt.DefaultIfEmpty().Max() / problem.Accuracy,
            beyondDoubt.Zip(Each(accurate, "errorEstimate"), (error, bound) => error / bound).DefaultIfEmpty().Max(),
            canJudge ? Each(plain, "meshError").Max() / plainError : double.NaN);
        TestContext.Progress.WriteLine(
            $"{trial} {problem.Kind} to {problem.Accuracy:G2}, {Member(accurate, "unknowns")} unknowns; order "
            + $"{problem.PlainOrder} is off by {plainError:G2}; {clock.Elapsed.TotalSeconds:F0} s "
            + (accurate.ExitCode == 0 ? "" : accurate.Error));
        return trial;
    }

    private static JsonNode? Member(Outcome outcome, string name) => outcome.ExitCode == 0 ? outcome.Json[name] : null;

    private static IEnumerable<double> Each(Outcome outcome, string name) =>
        (Member(outcome, "eigenvalues")?.AsArray() ?? []).Select(eigenvalue => (double)eigenvalue![name]!);

    private sealed record Trial(
        int Seed, bool HasConverged, double TrueOverAsked, double TrueOverEstimate, double MeshErrorOverTrue);
}
