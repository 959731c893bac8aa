using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Tests.Elastic;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen.Generator;

[Flags]
internal enum Judges
{
    None = 0,
    Multigrid = 1,
    DenseQz = 2,
    Bessel = 4,
    Inertia = 8,
}

/// <summary>A scenario solved by PARDISO, and held against every independent judge that applies to it.</summary>
internal sealed class Trial
{
    private const double Same = 1e-7;

    private readonly List<string> faults = [];
    private readonly Result direct;
    private readonly SolveSettings settings;

    public Trial(Scenario scenario)
    {
        (Scenario, settings) = (scenario, scenario.Settings with { Solver = SolverKind.Pardiso });
        direct = Solve(settings with { Verify = true });
        if (direct.Reason?.Contains("no factorization could vouch", StringComparison.Ordinal) == true)
        {
            // Rounding allows no count, as with contrasts of a million. The other judges still have their say.
            direct = Solve(settings);
        }
        else
        {
            Judge(Judges.Inertia, direct.Verified == true ? null : direct.Reason);
        }

        if (scenario.IsSmall)
        {
            JudgeByQz();
        }
        else if (direct.Reason is not null && direct.Verified != false)
        {
            faults.Add(direct.Reason);
        }

        if (scenario.Layers is { } layers && direct.Reason is null)
        {
            JudgeByBessel(layers);
        }

        if (direct.Reason is null)
        {
            JudgeByOtherSearches();
        }
    }

    public Scenario Scenario { get; }

    /// <summary>Those that agreed. A multigrid run that gave way is not among them.</summary>
    public Judges Agreed { get; private set; }

    /// <summary>The warning of a multigrid run that gave way.</summary>
    public string? GaveWay { get; private set; }

    public IReadOnlyList<string> Faults => faults;

    private static double[] K(Result result) => [.. result.Eigenvalues.Select(value => value.K)];

    private static string? Difference(double[] found, double[] expected, double tolerance)
    {
        int same = found.Zip(expected).TakeWhile(pair => Math.Abs((pair.First / pair.Second) - 1) < tolerance).Count();
        return same == found.Length && same == expected.Length
            ? null
            : $"[{string.Join(", ", found.Select(k => $"{k:G9}"))}] "
                + $"for [{string.Join(", ", expected.Select(k => $"{k:G9}"))}]";
    }

    private Result Solve(SolveSettings asked) =>
        Solver.Solve(Scenario.Mesh, Scenario.Media, asked, new Run(Scenario.Threads));

    private void Judge(Judges judge, string? fault)
    {
        Agreed |= fault is null ? judge : Judges.None;
        faults.AddRange(fault is null ? [] : [$"{judge}: {fault}"]);
    }

    private void JudgeByQz()
    {
        var pencil = Solver.Assemble(Scenario.Mesh, Scenario.Media, settings, new Run(threads: 1)).Pencil;

        // With A = I there are many more false zeros, all far below the rest.
        int zeros = direct.Summary.Bodies * Scenario.FalseZerosOfBody;
        double floor = Math.Max(direct.SearchedFrom * direct.SearchedFrom, Scenario.IsClassical ? 1e-6 : 0);
        var real = DenseQz.Eigenvalues(pencil.K, pencil.M).Where(lambda => lambda.Magnitude < 1e9)
            .OrderBy(lambda => lambda.Magnitude).Skip(zeros)
            .Where(lambda => lambda.Real > floor && Math.Abs(lambda.Imaginary) < 1e-9 * lambda.Real);
        double[] expected = [.. real.Select(lambda => Math.Sqrt(lambda.Real)).Take(settings.Count)];
        bool isStatusRight = (direct.Reason is null) == (expected.Length == settings.Count);
        Judge(Judges.DenseQz, Difference(K(direct), expected, 10 * Same) ?? (isStatusRight ? null : direct.Reason));
    }

    // The mesh has errors of its own. Where they are too large to match the lists, a better one must mend that.
    private void JudgeByBessel(Layer[] layers)
    {
        var mesh = Scenario.Mesh;
        double high = 1.1 * K(direct)[^1];
        IEnumerable<double> exact = settings.Physics == PhysicsKind.Elastic
            ? SolidDisk.Of(Scenario).Roots(high)
            : LayeredBall.RootsIn(mesh.Dimension, layers, Scenario.Outside, Scenario.Conductivity.Mean, high);
        string? Mismatch(Result result) => Difference(
            K(result), [.. exact.Where(k => k > result.SearchedFrom).Take(settings.Count)],
            mesh.Dimension == 2 ? 2e-3 : 2e-2);
        Result Better() => mesh.Dimension == 2
            ? Solver.Solve(UniformRefinement.Refine(mesh, new(1)), Scenario.Media, settings, new Run(Scenario.Threads))
            : Solve(settings with { Order = settings.Order + 1 });

        Judge(Judges.Bessel, Mismatch(direct) is null ? null : Mismatch(Better()));
    }

    private void JudgeByOtherSearches()
    {
        var (asked, expected) = (settings, K(direct));
        if (Scenario.RangeAround is var (first, last))
        {
            var (low, high) =
                (0.995 * expected[first], Math.Min(1.005 * expected[last], (1 - (10 * Same)) * direct.SearchedUpTo));
            (asked, expected) =
                (settings with { Range = (low, high) }, Array.FindAll(expected, k => k > low && k < high));
            var ranged = Solve(asked);
            Judge(Judges.None, ranged.Reason ?? Difference(K(ranged), expected, Same));
        }

        if (!Scenario.IsSmall)
        {
            var result = Solve(asked with { Solver = SolverKind.Multigrid });
            GaveWay = result.Solver == SolverKind.Multigrid ? null : result.Warnings[0];
            var judge = GaveWay is null ? Judges.Multigrid : Judges.None;
            Judge(judge, result.Reason ?? Difference(K(result), expected, Same));
        }
    }
}
