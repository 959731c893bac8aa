using MathNet.Numerics.Distributions;
using MklTE.Tests.Eigen.Generator;
using MklTE.Tests.Support;
using static System.FormattableString;

namespace MklTE.Tests.Transmission;

/// <summary>Fits of seeded layered disks to their Bessel roots, with noise and with some of them withheld.</summary>
internal sealed class LayeredFitTests
{
    private const double Noise = 1e-4;

    /// <summary>Tensor and index of the core and of the shell, and the bounds of the unknowns among them.</summary>
    private static readonly (string[] Media, (string Name, double Low, double High)[] Unknowns)[] Families =
    [
        (["a", "1", "b", "1"], [("a", 0.1, 0.5), ("b", 0.1, 0.4)]),
        (["1", "m", "1", "n"], [("m", 4, 20), ("n", 6, 24)]),
        (["a", "1", "b", "n"], [("a", 0.15, 0.5), ("b", 0.15, 0.4), ("n", 1.5, 4)]),
        (["a", "m", "b", "2"], [("a", 0.15, 0.6), ("m", 1, 4), ("b", 0.15, 0.4)]),
        (["a", "1", "b", "1"], [("a", 3, 20), ("b", 4, 16)]),
    ];

    [Test]
    [Explicit("A hundred fits. MKLTE_SEEDS=FIRST:LAST picks others.")]
    public void The_truth_is_among_the_solutions_for_95_of_a_hundred_layered_disks()
    {
        var progress = TestContext.Progress;
        var trials = Seeds.Try(Seeds.Chosen("1:100"), seed => (Seed: seed, IsFound: Finds(seed, progress)));
        var missed = trials.Where(trial => !trial.IsFound).Select(trial => trial.Seed).Order().ToList();
        progress.WriteLine($"Missed: {string.Join(", ", missed)}");
        Assert.That(missed, Has.Count.AtMost(trials.Count / 20));
    }

    private static bool Finds(int seed, TextWriter progress)
    {
        var random = new Random(seed);
        var (media, unknowns) = Families[seed % Families.Length];
        double radius = 0.2 + (0.15 * random.NextDouble());
        var truth = unknowns.ToDictionary(
            unknown => unknown.Name,
            unknown => unknown.Low * Math.Pow(unknown.High / unknown.Low, 0.03 + (0.94 * random.NextDouble())));
        double Value(int i) => truth.TryGetValue(media[i], out double value) ? value : Repository.Number(media[i]);
        double[] roots = Keep([new(radius, Value(0), Value(1)), new(0.5, Value(2), Value(3))], truth.Count, random);
        double[] draws = Array.ConvertAll(roots, _ => Normal.Sample(random, 0, 1));

        var domain = Domain.FromFile(Path.Combine(Repository.Root, "examples", "coated-disk.geo"), size: 0.125);
        var problem = new Problem(domain, Medium.Parametric(media[2], media[3]))
        {
            Parameters = new Dictionary<string, double> { ["R"] = radius },
            Order = 4,
            Unknown = unknowns,
            Measured = [.. roots.Zip(draws, (k, draw) => k * (1 + (Noise * draw)))],
            Match = MatchKind.Some,
            Noise = Noise,
            Threads = 1,
        };
        var fit = problem.WithRegion("core", Medium.Parametric(media[0], media[1])).Fit();

        double Deviations(FitSolution solution) => truth.Max(
            entry => Math.Abs(solution.Parameters[entry.Key] - entry.Value) / solution.Uncertainty[entry.Key]);
        double nearest = fit.Solutions.Select(Deviations).DefaultIfEmpty(double.PositiveInfinity).Min();
        double? least = fit.Solutions.Min(solution => (double?)roots.Length * Math.Pow(solution.Misfit / Noise, 2));
        progress.WriteLine(
            Invariant($"{seed}: {nearest:G2} deviations, {fit.Solutions.Count} solutions, {fit.Seconds:F1} s; ")
            + Invariant($"χ² is {draws.Sum(draw => draw * draw):F1} at the truth and {least:F1} at best. ")
            + string.Join(' ', fit.Warnings));
        return nearest <= 3;
    }

    // Of the first distinct roots, two are withheld and three more than the unknowns are kept.
    private static double[] Keep(Layer[] layers, int unknowns, Random random)
    {
        const int Withheld = 2, Spare = 3;
        int count = unknowns + Spare + Withheld;
        double[] roots = [];

        // About where Weyl's law puts enough of them, if the shell filled the disk.
        double first = 7 * Math.Sqrt(count / (1 + (layers[^1].N / layers[^1].A)));
        for (double limit = first; roots.Length < count; limit *= 1.3)
        {
            roots = [.. LayeredBall.Roots(2, layers, limit).Distinct().Take(count)];
        }

        random.Shuffle(roots);
        return [.. roots.Skip(Withheld).Order()];
    }
}
