using System.Numerics;
using MklTE.Problems;
using MklTE.Solving;
using MklTE.Studies.Sweeps;

namespace MklTE.Tests.Elastic;

internal sealed class ElasticStudyTests
{
    [Test]
    public void Derivatives_are_those_of_the_roots_of_the_determinant()
    {
        const double Step = 1e-5;
        var values = new Dictionary<string, double> { ["l"] = 4, ["m"] = 3, ["rho"] = 1, ["mb"] = 1 };
        var solution = new Problem(Domain.BuiltIn("disk", unknowns: 3000), Medium.ParametricSolid("l, m", "rho"))
        {
            Background = Medium.ParametricSolid("1, mb", "2"),
            Parameters = values,
            Order = 4,
            Count = 3,
            Derivatives = true,
        }.Solve();

        foreach (string name in values.Keys)
        {
            double[] Roots(double change)
            {
                double Of(string key) => values[key] + (key == name ? change : 0);
                var disk = SolidDisk.Uniform(new(Of("l"), Of("m"), Of("rho")), new(1, Of("mb"), 2));
                return [disk.RootBetween(0, 8.6, 8.8), .. Enumerable.Repeat(disk.RootBetween(1, 9, 9.2), 2)];
            }

            Assert.That(
                solution.Eigenvalues.Select(value => value.Derivatives[name]),
                Is.EqualTo(Roots(Step).Zip(Roots(-Step), (above, below) => (above - below) / (2 * Step))).Within(2e-4),
                name);
        }
    }

    // The sixth eigenvalue has angular order 3 at first. That of a radial mode falls past it as λ grows.
    [Test]
    public void A_sweep_follows_its_branches_through_a_crossing()
    {
        var branches = new Problem(Domain.BuiltIn("disk", unknowns: 2400), Medium.ParametricSolid("l, 3"))
        {
            Background = Medium.Solid(1, 1, 2),
            Order = 4,
            Vary = [("l", 4, 8, 3)],
        }.Sweep().Branches;

        double[] exact = SolidDisk.Uniform(new(8, 3, 1), new(1, 1, 2)).Roots(12);
        Assert.That(
            branches.Take(6).Select(branch => branch[0]?.Real),
            Is.EqualTo(ElasticReference.All[2].K).Within(0.1).Percent);
        Assert.That(
            branches.Take(6).Select(branch => branch[2]?.Real),
            Is.EqualTo(exact[..5].Append(exact[6])).Within(0.1).Percent);
    }

    [TestCase("lame=4,3 background-lame=1,1 background-density=a", 2, 2.2)]
    [TestCase("lame=a,0.25 background-lame=2,1.1", 0.5, 0.6)]
    public void Points_from_the_modes_of_others_have_what_a_solve_finds(string media, double low, double high)
    {
        string[] settings = ["physics=elastic", "domain=disk", "unknowns=1000", "count=3", .. media.Split(' ')];
        var problem = new ProblemDescription().With([.. settings.Select(text => text.Split('='))
            .Select(parts => Setting.Of(parts[0], parts[1]))]);
        problem = problem with { Study = new() { Vary = [new("a", low, high, 17)] } };
        var sweep = new Sweep(problem, new(1)) { InterpolatesFrom = 0 }.Solve();

        Assert.That(sweep.Effort.Interpolated, Is.AtLeast(5));
        foreach (int point in new[] { 1, 7, 14 })
        {
            var alone = ProblemSolver.Solve(problem.At(["a"], [low + ((high - low) * point / 16)]), new(1));
            Assert.That(
                Lowest(sweep.Branches, point),
                Is.EqualTo(alone.Eigenvalues.Select(value => value.K)).Within(1e-7).Percent);
        }
    }

    [Test]
    public void A_fit_finds_the_density() => Assert.That(
        Fit("--unknowns 1500 --lame 0.25,0.0625 --density rho --unknown rho=3:6 --measured 1.451304,1.704638")["rho"],
        Is.EqualTo(4).Within(0.01));

    [Test]
    [Explicit("Some hundred small solves.")]
    public void A_fit_finds_both_Lame_constants()
    {
        var found = Fit("--unknowns 4000 --lame l,m --background-lame 2,1.1 --unknown l=0.2:1 --unknown m=0.15:0.4 "
            + "--measured 6.757067,7.438382,7.441493,8.456463");
        Assert.That(new[] { found["l"], found["m"] }, Is.EqualTo(new[] { 0.5, 0.25 }).Within(0.1).Percent);
    }

    private static double[] Lowest(IEnumerable<IReadOnlyList<Complex?>> branches, int point) =>
        [.. branches.Select(branch => branch[point]?.Real).OfType<double>().Order().Take(3)];

    private static Dictionary<string, double> Fit(string options) =>
        Solids.Run("fit", $"--domain disk --order 4 {options}").Succeeded().Json["solutions"]![0]!["parameters"]!
            .AsObject().ToDictionary(entry => entry.Key, entry => (double)entry.Value!);
}
