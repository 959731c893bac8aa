using System.Globalization;
using MklTE.Studies;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class ReproduceTests
{
    [Test]
    public void The_tables_hold_every_value_of_the_paper()
    {
        var cases = PaperTables.Cases.Where(entry => entry.DomainName != "ball");
        Assert.That(
            cases.Select(entry => (entry.DomainName, entry.Tensor, entry.Rows[^1].Unknowns, entry.Rows[^1].K)),
            Is.EqualTo(PaperReference.All.Select(entry => (entry.Domain, entry.A, entry.Unknowns, entry.Paper))));
        Assert.That(
            PaperTables.Cases.Single(entry => entry.Example == 5).Rows[^1].K,
            Is.EqualTo(ExactReference.K("ball", "11").Distinct().Take(6)).Within(0.1).Percent);
    }

    [Test]
    public void The_first_example_is_reproduced() => Check(1);

    [Test]
    [Explicit("Takes minutes.")]
    public void The_other_examples_are_reproduced([Range(2, 8)] int example) => Check(example);

    [Test]
    public void An_example_that_the_paper_lacks_is_refused([Values("0", "9")] string example) =>
        Mklte.Run("reproduce", "--example", example).Exited(2, "1 to 8");

    private static void Check(int example)
    {
        var cases = Mklte
            .Run("reproduce", "--example", example.ToString(CultureInfo.InvariantCulture), "--json")
            .Succeeded()
            .Json["examples"]!.AsArray();
        Assert.That(cases, Is.Not.Empty);
        foreach (var entry in cases)
        {
            string domain = (string)entry!["domain"]!;
            var expected =
                domain == "ball"
                    ? ExactReference.K("ball", "11").Distinct().Take(6)
                    : PaperReference.Of(domain, (string)entry["tensor"]!).K;
            var eigenvalues = entry["eigenvalues"]!.AsArray();
            Assert.That(
                eigenvalues.Select(k => (double)k!["limit"]!),
                Is.EqualTo(expected).Within(example > 6 ? 0.5 : 0.3).Percent);
            if (example is not (3 or 7 or 8))
            {
                Assert.That(eigenvalues.Select(k => (double)k!["rate"]!), Is.All.EqualTo(2).Within(0.3));
            }
        }
    }
}
