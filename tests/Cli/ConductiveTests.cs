using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

/// <summary>A conductive boundary and another background, from the command line.</summary>
internal sealed class ConductiveTests
{
    /// <summary>The reference values have nine decimals.</summary>
    private const double Rounding = 6e-10;

    [TestCaseSource(nameof(Rows))]
    public void The_Bessel_roots_are_met_to_the_accuracy_that_is_claimed(string options, double[] expected)
    {
        double accuracy = options.Contains("disk", StringComparison.Ordinal) ? 1e-6 : 1e-4;
        var outcome = Run(FormattableString.Invariant($"solve {options} --accuracy {accuracy} --json")).Succeeded();

        Assert.That(outcome.K, Is.EqualTo(expected).Within(100 * accuracy).Percent);
        foreach (var (entry, k) in outcome.Json["eigenvalues"]!.AsArray().Zip(expected))
        {
            double claimed = (double)entry!["errorEstimate"]!;
            Assert.That(Math.Abs(((double)entry["k"]! / k) - 1), Is.LessThan(claimed + Rounding));
        }
    }

    // The second is the first in the units of steel. In the third, the facets are most of the error.
    [TestCase("-A 0.25 -n 3 --background-tensor 2 --background-index 1.5", 2.593011299)]
    [TestCase("-A 0.25e11 -n 3e3 --background-tensor 2e11 --background-index 1.5e3", 25930.11299)]
    [TestCase("-n 5 --conductivity -2", 1.199187045)]
    [TestCase("-A 5 --conductivity 2", 3.453354415)]
    public void The_mesh_error_is_the_true_one(string media, double exact)
    {
        var outcome = Run($"solve --domain disk {media} --unknowns 1500 --count 1 --json").Succeeded();
        double estimate = (double)outcome.Json["eigenvalues"]![0]!["meshError"]!;
        Assert.That(estimate, Is.EqualTo(Math.Abs((outcome.K[0] / exact) - 1)).Within(25).Percent);
    }

    // The hole's boundary conducts too, with its normal the other way.
    [Test]
    public void A_convergence_study_of_a_ring_has_exact_values_and_approaches_them()
    {
        var study = Run("converge --domain ring -A 0.5 -n 6 --background-tensor 2 --background-index 1.5 "
            + "--conductivity -3 --order 3 --size 0.2 --levels 2 --count 3 --json").Succeeded();
        foreach (var track in study.Json["eigenvalues"]!.AsArray())
        {
            Assert.That((double)track!["k"]![1]!, Is.EqualTo((double)track["exact"]!).Within(1e-3).Percent);
        }
    }

    // λ = −∫η / ∫(n − 1) to first order, and the other eigenvalues are those without η.
    [Test]
    public void A_weak_conductivity_brings_one_eigenvalue_near_zero()
    {
        const string Problem = "solve --domain disk -A 0.25 -n 2 --order 3 --unknowns 800 --json";
        double[] plain = Run($"{Problem} --count 2").Succeeded().K;
        double[] weak = Run($"{Problem} --count 3 --conductivity -1e-5 --verify").Succeeded().K;
        Assert.That(weak, Is.EqualTo(plain.Prepend(Math.Sqrt(4e-5))).Within(0.01).Percent);
    }

    [Test]
    public void An_eigenvalue_that_rounding_swamps_does_not_block_the_others()
    {
        const string Problem = "solve --domain disk -A 0.25 -n 2 --unknowns 800 --count 2 --json";
        var outcome = Run($"{Problem} --conductivity -1e-11").Exited(0, "are not listed", "rounding sways");
        Assert.That(outcome.K, Is.EqualTo(Run(Problem).Succeeded().K).Within(1e-8));
        Assert.That((double)outcome.Json["searchedFrom"]!, Is.InRange(1e-5, 0.01));
    }

    // With A = I the harmonic r^m cos mθ has λ = −4 (m + 1) η / (n − 1) to first order in η.
    [TestCase(-1)]
    [TestCase(1)]
    public void With_equal_tensors_each_harmonic_function_has_an_eigenvalue(int sign)
    {
        var outcome = Run($"solve --domain disk -n 5 --conductivity {sign}e-2 --order 3 --unknowns 500 --json "
            + (sign < 0 ? "--count 5" : "--range 0:0.18 --complex")).Succeeded();
        var moduli = sign < 0
            ? outcome.K
            : outcome.Json["complexEigenvalues"]!.AsArray().Select(value => (double)value!["kImaginary"]!);
        double[] row = [.. new[] { 1, 2, 2, 3, 3 }.Select(place => Math.Sqrt(0.01 * place))];
        Assert.That(moduli, Is.EqualTo(row).Within(0.3).Percent);
    }

    [Test]
    public void A_crowded_negative_row_leaves_the_real_list_complete_from_zero()
    {
        const string Problem = "solve --domain disk -n 5 --unknowns 1500 --count 8 --json";
        var outcome = Run($"{Problem} --conductivity 1e-3 --verify").Succeeded();
        Assert.That(outcome.K, Is.EqualTo(Run(Problem).Succeeded().K).Within(0.01).Percent);
        Assert.That((double)outcome.Json["searchedFrom"]!, Is.Zero);
    }

    // Each boundary node adds a negative λ, and all of them lie in the disc that holds the complex ones.
    [Explicit("Takes ten seconds.")]
    [Test]
    public void A_crowded_negative_row_does_not_hide_the_complex_eigenvalues()
    {
        const string Problem = "solve --domain disk -n 5 --order 3 --unknowns 900 --near 4+1.5i --count 3 --json";
        double[] Moduli(Outcome outcome) => [.. outcome.K, .. outcome.Json["complexEigenvalues"]!.AsArray()
            .Select(value => double.Hypot((double)value!["kReal"]!, (double)value["kImaginary"]!))];
        var weak = Run($"{Problem} --conductivity 1e-2").Succeeded();
        Assert.That(Moduli(weak), Is.EqualTo(Moduli(Run(Problem).Succeeded())).Within(0.1).Percent);
        Assert.That(weak.Json["warnings"]!.AsArray(), Is.Empty);
    }

    [TestCase("-A 2 -n 3 --conductivity 2", "k = 0 itself may be an eigenvalue")]
    [TestCase("-A 2 -n 3 --conductivity 1000", "waves along the conductive boundary")]
    [TestCase("-n 5 --conductivity -0.01 --range 4:5.2", "waves along the conductive boundary")]
    [TestCase("-A 5 --conductivity if(x>0.1,1,2)", "jumps inside faces")]
    public void What_the_mesh_cannot_tell_gets_a_warning(string media, string warning) =>
        Run($"solve --domain disk {media} --unknowns 600").Exited(0, warning);

    [Test]
    public void An_accuracy_is_not_met_while_waves_along_the_boundary_may_be_missing() =>
        Run("solve --domain disk -A 2 -n 3 --conductivity 1000 --accuracy 1e-3 --count 1")
            .Exited(3, "far shorter than the cells");

    [TestCase("-n 5 --conductivity x", "not well posed")]
    [TestCase("-n 5 --conductivity min(x,0)", "not well posed")]
    [TestCase("-A 5 --conductivity sqrt(x)", "conductivity is not a finite number at (-")]
    [TestCase("-A 5 --conductivity z", "uses z")]
    [TestCase("-A 5 --conductivity 0,5", "with a point")]
    [TestCase("-n 1 --conductivity 1", "no definite sign")]
    [TestCase("-A 2 -n 3 --background-tensor 2 --background-index 3", "A − A_b must be")]
    [TestCase("-A 1,3.0 --background-tensor 2", "no definite sign")]
    [TestCase("-A 5 --background-index x", "background's index n is not positive")]
    [TestCase("-A 5 --background-index 0", "must be above 0")]
    [TestCase("-A 5 --background-tensor 1,1,1", "needs 2 × 2")]
    [TestCase("-A 5 --background-index 2 --pencil deflated", "cannot express a background")]
    [TestCase("-A 5 --conductivity 1 --pencil undeflated", "cannot express a conductive boundary")]
    [TestCase("--physics elastic --lame 1,1 --density 2 --pencil deflated", "cannot express elastic waves")]
    [TestCase("--lame 1,1 --density 2", "Add --physics elastic")]
    [TestCase("-A 2 --background-density 2", "Add --physics elastic")]
    [TestCase("--physics elastic --lame 1,1 -n 2", "belongs to scalar waves")]
    [TestCase("--physics elastic --lame 1,1 --density 2 --conductivity 1", "belongs to scalar waves")]
    [TestCase("--physics elastic --density 2", "No solid is given")]
    [TestCase("--physics elastic --lame 1", "is not a pair")]
    [TestCase("--physics elastic --lame 1,0", "μ, the second entry")]
    [TestCase("--physics elastic --lame -1,1", "λ + μ must be above 0")]
    [TestCase("--physics elastik --lame 1,1", "Did you mean 'elastic'?")]
    public void A_problem_without_meaning_is_refused_with_the_reason(string media, string reason) =>
        Run($"solve --domain disk --unknowns 200 {media}").Exited(2, reason);

    [Test]
    public void The_pencils_of_the_paper_are_not_compared_on_other_problems() =>
        Run("compare --domain disk -A 5 --conductivity 1").Exited(2, "cannot express a conductive boundary");

    private static Outcome Run(string line) => Mklte.Run(line.Split(' '));

    // One row of each kind runs by default.
    private static IEnumerable<TestCaseData> Rows()
    {
        int[] quick = [2, 4, 5];
        foreach (var (number, row) in Repository.Table(Repository.DataFile("conductive.tsv")).Index())
        {
            string options = $"--domain {row["domain"]} -A {row["A"]} -n {row["n"]} "
                + $"--conductivity {row["conductivity"]} --background-tensor {row["background_A"]} "
                + $"--background-index {row["background_n"]}";
            var data = new TestCaseData(options, Array.ConvertAll(row["k"].Split(' '), Repository.Number))
                .SetArgDisplayNames(options);
            yield return quick.Contains(number) ? data : data.Explicit();
        }
    }
}
