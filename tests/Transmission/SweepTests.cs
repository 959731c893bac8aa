using System.Numerics;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Studies;
using MklTE.Studies.Sweeps;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class SweepTests
{
    [Test]
    public void Branches_leave_the_axis_and_return_as_the_Bessel_roots_do() =>
        CheckIndexSweep((4.3, 13.3, 7), unknowns: 1500, count: 3, tolerance: 2e-3);

    // Three roots of order 0 are one at n = (8.6537 / 2.4048)² = 12.949, just before the first point.
    [Test]
    public void Branches_that_have_just_met_do_not_change_places()
    {
        var problem = Stated(
            "domain=disk", "index=n", "order=4", "unknowns=900", "near=4.8", "count=6", "vary=n=12.96:13.13:2");
        var followed = new Sweep(problem, new()).Solve().Branches.Where(branch => branch[0] is not null).ToList();
        int[] Sides(int point) => [.. followed.Select(branch => Math.Sign(branch[point]!.Value.Imaginary))];
        Assert.That(Sides(0), Is.SupersetOf(new[] { -1, 1 }));
        Assert.That(Sides(1), Is.EqualTo(Sides(0)));
    }

    [Test]
    [Explicit("A hundred solves with complex eigenvalues.")]
    public void A_hundred_indices_on_the_disk_match_the_Bessel_roots() =>
        CheckIndexSweep((3, 20, 100), unknowns: 6000, count: 6, tolerance: 1e-4);

    // At a = b = 1/4 the two modes of angular order 1 have one eigenvalue, and any mixture of them is a mode.
    [Test]
    public void Branches_pass_a_crossing_that_lies_on_a_point()
    {
        var problem = new Problem(Domain.BuiltIn("disk", unknowns: 400), Medium.Parametric("a, 0.5 - a"))
        {
            Order = 3,
            Count = 3,
            Vary = [("a", 0.24, 0.26, 5)],
        };
        var branches = problem.Sweep().Branches;
        double Rise(int branch, int step) => (branches[branch][step + 1] - branches[branch][step])!.Value.Real;
        Assert.That(Enumerable.Range(0, 4).Select(step => Rise(1, step)), Is.All.Positive);
        Assert.That(Enumerable.Range(0, 4).Select(step => Rise(2, step)), Is.All.Negative);
    }

    // The pencil of such a point is the same mean of its anchors' pencils.
    [TestCase("a", "1 + 2*a*x", true)]
    [TestCase("1/a", "3", true)]
    [TestCase("a", "a^2", false)]
    [TestCase("a", "2 + max(0, 0.1 - abs(a - 2.5))*x", false)]
    public void Only_media_on_the_line_between_two_are_a_mean_of_them(string tensor, string index, bool isMean)
    {
        var problem = Stated("domain=square", "unknowns=100", $"tensor={tensor}", $"index={index}");
        var mesh = problem.At(["a"], [2]).BuildUnrefined(new());
        MklTE.Assembly.Media At(double a) => problem.At(["a"], [a]).MaterialsFor(mesh, new());
        MklTE.Interop.Mkl.EnsureLoaded();
        var span = new MediaSpan(mesh);
        Assert.That((span.TryAdd(At(2)), span.TryAdd(At(4)), span.TryAdd(At(2))), Is.EqualTo((true, true, false)));

        var (weights, remainder) = span.Express(At(2.5));
        Assert.That(remainder, isMean ? Is.LessThan(1e-15) : Is.GreaterThan(1e-4));
        double[] exact = tensor == "a" ? [0.75, 0.25] : [0.6, 0.4];
        Assert.That(isMean ? weights : exact, Is.EqualTo(exact).Within(1e-14));
    }

    [TestCase("square", "a, 0.3", "1", 0.2, 0.24, SolverKind.Multigrid, 6000, Explicit = true)]
    [TestCase("disk", "1", "a", 5, 5.8, SolverKind.Pardiso, 1000)]
    [TestCase("lshape", "0.25", "2 + exp(-a*x)", 0, 1, SolverKind.Pardiso, 1000)]
    public void Points_from_the_modes_of_others_have_all_that_a_solve_finds(
        string domain, string tensor, string index, double low, double high, SolverKind solver, int unknowns)
    {
        var problem = Stated(
            $"domain={domain}", $"tensor={tensor}", $"index={index}", $"unknowns={unknowns}", "count=3", "threads=2",
            $"solver={solver.Name()}");
        problem = problem with { Study = new() { Vary = [new("a", low, high, 17)] } };
        var sweep = new Sweep(problem, new(2)) { InterpolatesFrom = 0 }.Solve();
        Assert.That(sweep.Effort.Interpolated, Is.AtLeast(5));
        CheckAgainstSolves(problem, sweep, stride: unknowns > 1000 ? 5 : 1);
    }

    [Test]
    [Explicit("Fifty solves of 50,000 unknowns beside their sweep.")]
    public void A_sweep_of_the_ball_has_all_that_fifty_solves_find()
    {
        var problem = Stated("domain=ball", "tensor=a", "unknowns=50000", "vary=a=5:20:50");
        CheckAgainstSolves(problem, new Sweep(problem, new()).Solve(), stride: 1);
    }

    [Test]
    public void A_point_without_contrast_is_marked_and_the_branches_begin_again_after_it()
    {
        var outcome = Run("--domain square -A a --vary a=-7:17:4 --unknowns 200 --count 1 --json").Exited(0, "skipped");
        var points = outcome.Json["points"]!.AsArray();
        Assert.That(
            points.Select(point => (string)point!["status"]!),
            Is.EqualTo(new[] { "skipped", "skipped", "converged", "converged" }));
        Assert.That((string)points[1]!["reason"]!, Does.Contain("contrast"));
        Assert.That(
            outcome.Json["branches"]![0]!["k"]!.AsArray().Select(k => k is not null),
            Is.EqualTo(new[] { false, false, true, true }));
    }

    [Test]
    public void A_grid_is_printed_saved_and_drawn()
    {
        using var folder = new TemporaryFolder();
        string[] rows = Run(
            "--domain square -A a -n n --vary a=0.2:0.3:2 --vary n=2:4:3 --unknowns 200 --count 2 --derivatives --csv "
            + $"--out {folder.File("a.h5")}").Succeeded().Out.TrimEnd().Split('\n');
        double k = Mklte.Run("solve", "--domain", "square", "-A", "0.3", "-n", "3", "--unknowns", "200", "--json").K[1];

        Assert.That(rows, Has.Length.EqualTo(13));
        Assert.That(rows[0], Does.StartWith("a,n,status,index,branch,k,").And.Contain("dk/dn"));
        Assert.That(rows[10], Does.StartWith("0.3,3,converged,2,,"));
        Assert.That(Repository.Number(rows[10].Split(',')[5]), Is.EqualTo(k).Within(1e-9));
        Assert.That(
            MklTE.Storage.SweepFile.ReadValues(folder.File("a.h5"))!.Points[4].Eigenvalues[1].K,
            Is.EqualTo(k).Within(1e-9));
        Mklte.Run("plot", folder.File("a.h5"), "--out", folder.File("a.svg")).Succeeded();
        Mklte.Run("solve", "--mesh", folder.File("a.h5"), "-A", "2").Exited(2, "holds a sweep");
    }

    // Eigenvalues scale with the inverse of the radius, on meshes that have nothing in common.
    [Test]
    public void Branches_are_followed_through_a_changing_geometry()
    {
        using var folder = new TemporaryFolder();
        string script = folder.Write("a.geo", "SetFactory(\"OpenCASCADE\");\nDisk(1) = {0, 0, 0, R};\n");
        var problem = new Problem(Domain.FromFile(script, size: 0.17), new(0.25)) { Order = 3, Count = 2 };
        var branch = (problem with { Vary = [("R", 0.5, 0.6, 2)] }).Sweep().Branches[1];
        double k = ExactReference.K("disk", "0.25")[1];
        Assert.That(branch.Select(value => value!.Value.Real), Is.EqualTo(new[] { k, k / 1.2 }).Within(0.1).Percent);
    }

    [Test]
    public void An_interrupted_sweep_gives_its_points_and_goes_on_from_them()
    {
        using var folder = new TemporaryFolder();
        using var cancellation = new CancellationTokenSource();
        var problem = Stated("domain=square", "tensor=a", "unknowns=200", "count=2", "vary=a=0.2:0.3:6");
        var checkpoints = new Checkpoints(folder.Path);
        var run = new Run(1, new Interrupter("3 of 6", cancellation), cancellation.Token);
        var stopped = new Sweep(problem, run).Solve(checkpoints);
        var resumed = new Sweep(problem, new()).Solve(checkpoints);

        Assert.That((stopped.Points.Length, stopped.Status), Is.EqualTo((3, "incomplete")));
        Assert.That((resumed.Effort.Reused, resumed.Effort.Searched), Is.EqualTo((3, 3)));
        Assert.That(resumed.Branches[0][..3], Is.EqualTo(stopped.Branches[0]));
        Assert.That(resumed.Branches[0], Has.None.Null);
        CheckAgainstSolves(problem, resumed, stride: 1);
    }

    [TestCase("-A a", "needs a parameter to vary", "--set a=2")]
    [TestCase("-A a", "number of values", "--vary a=2:3:0.1")]
    [TestCase("-A a", "with a point", "--vary a=0,2:0,3:5")]
    [TestCase("-A a", "at least 2 points", "--vary a=2:3:1")]
    [TestCase("-A a*b", "unknown name 'b'", "--vary a=2:3:2")]
    [TestCase("-n 4", "as in -A n or -n n", "--vary n=2:3:2")]
    [TestCase("-A a,2", "No point of the sweep", "--vary a=0.2:0.3:2")]
    [TestCase("-A a", "may have 1,000,000", "--vary a=2:3:2000 --vary b=2:3:2000")]
    public void Bad_input_is_refused_with_its_cause(string medium, string cause, string options) =>
        Run($"--domain square --unknowns 100 {medium} {options}").Exited(2, cause);

    [Test]
    public void The_cheapest_assignment_is_the_best_of_all([Range(1, 10)] int seed)
    {
        const double Alone = 0.6;
        var random = new Random(seed);
        var costs = new double[random.Next(1, 6), random.Next(1, 6)];
        var columns = Enumerable.Range(0, costs.GetLength(1)).ToList();
        for (int entry = 0; entry < costs.Length; entry++)
        {
            costs[entry / columns.Count, entry % columns.Count] = random.NextDouble();
        }

        double Best(int i, IEnumerable<int> free) => i == costs.GetLength(0)
            ? 0
            : free.Select(j => costs[i, j] + Best(i + 1, free.Except([j]))).Append(Alone + Best(i + 1, free)).Min();

        int[] chosen = Assignment.Cheapest(costs, Alone);
        Assert.That(chosen.Where(j => j >= 0), Is.Unique);
        double total = chosen.Select((j, i) => j < 0 ? Alone : costs[i, j]).Sum();
        Assert.That(total, Is.EqualTo(Best(0, columns)).Within(1e-12));
    }

    private static Outcome Run(string options) => Mklte.Run(["sweep", .. options.Split(' ')]);

    private static ProblemDescription Stated(params string[] settings) => new ProblemDescription().With(
        [.. settings.Select(setting => setting.Split('=', 2)).Select(parts => Setting.Of(parts[0], parts[1]))]);

    private static void CheckAgainstSolves(ProblemDescription problem, SweepRecord sweep, int stride)
    {
        Assert.That(sweep.Reason, Is.Null);
        foreach (var point in sweep.Points.Where((_, i) => i % stride == 0))
        {
            var alone = MklTE.Solving.ProblemSolver.Solve(problem.At(sweep.Names, point.Parameters.Values), new());
            Assert.That(
                point.Eigenvalues.Select(value => value.K),
                Is.EqualTo(alone.Eigenvalues.Select(value => value.K)).Within(1e-8));
            Assert.That(point.Eigenvalues.Select(value => value.Residual), Is.All.AtMost(1e-8));
        }
    }

    private static void CheckIndexSweep((double, double, int) indices, int unknowns, int count, double tolerance)
    {
        var problem = new Problem(Domain.BuiltIn("disk", unknowns), Medium.Parametric("1", "n"))
        {
            Order = 4,
            Count = count,
            Complex = true,
            Vary = [("n", indices.Item1, indices.Item2, indices.Item3)],
        };
        var sweep = problem.Sweep();
        double[] n = [.. sweep.Points.Select(point => point.Parameters["n"])];
        double worst = 0;
        int OrderOf(Complex k, int point)
        {
            var (root, order) = new DiskRoots(1, n[point]).Nearest(k);
            worst = Math.Max(worst, ((k / root) - 1).Magnitude);
            return order;
        }

        foreach (var (i, point) in sweep.Points.Index())
        {
            var exact = BesselRoots.Below(new(2, 0, 0.5, 1, n[i]), 1.01 * point.Eigenvalues[^1].K)
                .SelectMany(root => Enumerable.Repeat(root.K, root.Multiplicity)).Take(count);
            Assert.That(point.Eigenvalues.Select(value => value.K), Is.EqualTo(exact).Within(100 * tolerance).Percent);
            point.ComplexEigenvalues.ToList().ForEach(value => OrderOf(value.K, i));

            // No complex one is missing inside a circle that keeps clear of them all.
            double[] moduli = [.. point.Eigenvalues.Select(value => value.K)
                .Concat(point.ComplexEigenvalues.SelectMany(value => Enumerable.Repeat(value.K.Magnitude, 2))).Order()];
            int inside = Enumerable.Range(1, moduli.Length - 1).TakeLast(6).MaxBy(j => moduli[j] - moduli[j - 1]);
            double radius = (moduli[inside - 1] + moduli[inside]) / 2;
            Assert.That(new DiskRoots(1, n[i]).CountWithin(radius), Is.EqualTo(inside), $"n = {n[i]}");
        }

        // A branch keeps its angular order, and no two branches of one order are at one root unless they are copies.
        var followed = sweep.Branches.Where(branch => branch[0] is not null).ToList();
        Assert.That(followed, Has.Count.EqualTo(count + (2 * sweep.Points[0].ComplexEigenvalues.Count)));

        // Near a passage of the axis k moves like the root of the step, and through it like the cube root.
        double longestStep = 0.7 * Math.Sqrt((n[1] / n[0]) - 1), longestThrough = 0.7 * Math.Cbrt((n[1] / n[0]) - 1);
        int passages = 0;
        foreach (var branch in followed)
        {
            Complex[] k = [.. branch.Select(value => value ?? throw new AssertionException("A branch ends."))];
            int[] orders = [.. k.Select(OrderOf)];
            Assert.That(orders, Is.All.EqualTo(orders[0]));
            int Twins(int i) => followed.Count(other => (other[i]!.Value - k[i]).Magnitude < 1e-6 * k[i].Magnitude);
            Assert.That(k.Select((_, i) => Twins(i)), Is.All.AtMost(orders[0] == 0 ? 1 : 2));

            // It leaves its side of the axis, or the axis, only in a step in which three roots become one. They have
            // one mode there, so any may go on as any other. The mesh moves that index by about its error.
            foreach (int i in Enumerable.Range(1, k.Length - 1))
            {
                bool touches = new DiskRoots(1, n[i - 1] * (1 - tolerance))
                    .TouchesAxis(orders[0], (k[i - 1] + k[i]).Real / 2, n[i] * (1 + tolerance));
                bool keepsSide = Math.Sign(k[i - 1].Imaginary) == Math.Sign(k[i].Imaginary);
                Assert.That(keepsSide || touches, $"from {k[i - 1]} to {k[i]} at n = {n[i]}");
                Assert.That(((k[i] / k[i - 1]) - 1).Magnitude, Is.LessThan(touches ? longestThrough : longestStep));
                passages += touches && k[i - 1].Imaginary != 0 ? 1 : 0;
            }
        }

        TestContext.Progress.WriteLine($"{followed.Count} branches, {passages} passages, worst error {worst:0.0e+00}");
        Assert.That(sweep.Warnings, Has.None.Contains("branch"));
        Assert.That(passages, Is.AtLeast(3));
        Assert.That(worst, Is.LessThan(tolerance));
    }
}
