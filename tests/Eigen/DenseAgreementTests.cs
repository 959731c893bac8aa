using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>The search against a dense QZ solve. MKLTE_PROPERTY_CASES sets the number of problems.</summary>
public sealed class DenseAgreementTests
{
    // The list is right, but PARDISO perturbed a pivot at every shift, which the program reports.
    private const string NoInertia = "could not be verified";

    [Test]
    public void The_list_of_real_eigenvalues_is_that_of_QZ() => AssertAgreement(RandomProblem.FromSeed, usualCases: 50);

    [Test]
    public void So_it_is_with_another_background() => AssertAgreement(RandomBoundaries.WithBackground, usualCases: 12);

    [Test]
    public void So_it_is_with_a_conductive_boundary() => AssertAgreement(RandomBoundaries.Conductive, usualCases: 16);

    // In this one, a copy that had not quite converged once passed for the first value outside the disc.
    [Test]
    public void Copies_on_the_edge_of_a_disc_are_not_left_out() =>
        Assert.That(Describe(1207, RandomProblem.FromSeed(1207)), Is.Null);

    /// <summary>For the problems of the seeds from 1 on.</summary>
    internal static void AssertAgreement(Func<int, RandomProblem> problemOf, int usualCases)
    {
        bool isGiven = int.TryParse(Environment.GetEnvironmentVariable("MKLTE_PROPERTY_CASES"), out int given);
        int cases = isGiven ? given : usualCases;
        var faults = Enumerable.Range(1, cases).AsParallel().AsOrdered().Select(seed => Describe(seed, problemOf(seed)))
            .OfType<string>().ToLookup(fault => fault.Contains(NoInertia, StringComparison.Ordinal));

        TestContext.Out.WriteLine($"{cases} problems, {faults[true].Count()} of them without an inertia.");
        Assert.That(faults[false], Is.Empty, string.Join('\n', faults[false].Take(25)));
        Assert.That(faults[true].Count(), Is.LessThanOrEqualTo(cases / 500), string.Join('\n', faults[true]));
    }

    private static string? Describe(int seed, RandomProblem problem)
    {
        try
        {
            return Fault(problem) is { } fault ? $"seed {seed}: {fault} ({problem})" : null;
        }
        catch (Exception error) when (error is InputException or ArithmeticException)
        {
            return $"seed {seed}: {error.Message} ({problem})";
        }
    }

    private static string? Fault(RandomProblem problem)
    {
        double[] all = RealEigenvalues(problem), expected = [.. all.Take(problem.Settings.Count)];
        var media = problem.MediaAt(problem.Placement);
        var result = Solver.Solve(problem.Placed(), media, problem.Settings, new Run(threads: 1));
        double[] found = [.. result.Eigenvalues.Select(value => value.Lambda * problem.Scale * problem.Scale)];

        int wrong = expected.Zip(found).TakeWhile(pair => Math.Abs((pair.First / pair.Second) - 1) < 1e-7).Count();
        string? fault = wrong < Math.Max(expected.Length, found.Length)
                ? $"{found.Length} for {expected.Length}; number {wrong} is {found.ElementAtOrDefault(wrong)} "
                    + $"for {expected.ElementAtOrDefault(wrong)}"
            : result.Eigenvalues.Any(value => !(value.Residual <= problem.Settings.Tolerance)) ? "large residual"
            : result.Verified != true ? result.Reason
            : (result.Reason is null) != (all.Length >= problem.Settings.Count) ? $"wrong status: {result.Reason}"
            : null;
        return fault;
    }

    // The deflated pencil has no false zero; the two-field one is needed where n ≠ 1, and for other media.
    private static double[] RealEigenvalues(RandomProblem problem)
    {
        Mesh mesh = problem.Restored();
        var settings = problem.OtherMedia is null
            ? new SolveSettings { Pencil = problem.Index == 1 ? PencilKind.Deflated : PencilKind.TwoField }
            : problem.Settings;
        var pencil = Solver.Assemble(mesh, problem.MediaAt(Placement.None), settings, new Run(threads: 1)).Pencil;

        // Rounding moves the false zeros of a Jordan block by its square root.
        // Solids are stiffer. They also have small multiple eigenvalues, which QZ may part into a complex pair.
        bool isElastic = settings.Physics == PhysicsKind.Elastic;
        double floor = problem.OtherMedia is null ? 1e-6 : isElastic ? 1e-3 : 1e-4, noise = isElastic ? 1e-9 : 0;
        return [.. DenseQz.Eigenvalues(pencil.K, pencil.M)
            .Where(lambda => lambda.Real > floor && lambda.Real < 1e6)
            .Where(lambda => Math.Abs(lambda.Imaginary) < (1e-10 * lambda.Real) + noise)
            .Select(lambda => lambda.Real)
            .Order()];
    }
}
