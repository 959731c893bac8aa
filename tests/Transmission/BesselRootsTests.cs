using MklTE.Problems;
using MklTE.Studies;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class BesselRootsTests
{
    private static IEnumerable<TestCaseData> Problems =>
        ExactReference.Problems.Select(problem => new TestCaseData(problem.Domain, problem.A, problem.N));

    [TestCaseSource(nameof(Problems))]
    public void The_roots_are_those_of_the_reference(string domain, string a, string n)
    {
        double[] expected = ExactReference.K(domain, a, n);
        var problem = new ProblemDescription().With([
            new("domain", domain, ""),
            new("tensor", a, ""),
            new("index", n, ""),
        ]);
        var roots = BesselRoots.Below(RadialProblem.Of(problem)!, expected[^1] + 1e-6);
        Assert.That(
            roots.SelectMany(root => Enumerable.Repeat(root.K, root.Multiplicity)), Is.EqualTo(expected).Within(1e-9));
    }

    // In the unit ball with A = I and n = s², the radial modes have s cos(sk) sin k = sin(sk) cos k.
    [Test]
    public void Radial_roots_of_the_classical_ball_solve_their_elementary_equation()
    {
        const double S = 2.7;
        var radial = BesselRoots
            .Below(new(3, 0, 1, 1, S * S), 12)
            .Where(root => root.Multiplicity == 1)
            .Select(root => root.K)
            .ToList();
        static double F(double k) => (S * Math.Cos(S * k) * Math.Sin(k)) - (Math.Sin(S * k) * Math.Cos(k));
        Assert.That(
            radial, Has.Count.EqualTo(Enumerable.Range(1, 11_999).Count(i => F(i * 1e-3) * F((i + 1) * 1e-3) < 0)));
        Assert.That(radial.Select(F), Is.All.EqualTo(0).Within(1e-12));
    }

    [TestCase("square", "1/4", "1")]
    [TestCase("disk", "A2", "1")]
    [TestCase("disk", "1/4", "1 + x*x")]
    [TestCase("ball", "1/4, 1/4, 1/2", "1")]
    public void Other_problems_have_no_exact_roots(string domain, string a, string n) =>
        Assert.That(
            RadialProblem.Of(
                new ProblemDescription().With([new("domain", domain, ""), new("tensor", a, ""), new("index", n, "")])),
            Is.Null);
}
