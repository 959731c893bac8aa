using System.Globalization;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

/// <summary>These use the public surface only.</summary>
[NonParallelizable]
internal sealed class LibraryTests
{
    private static readonly Domain Disk = Domain.FromFile(Repository.MeshFile("disk.msh"));

    [Test]
    public void The_example_of_the_manual_finds_the_first_eigenvalue_of_the_ball()
    {
        var problem = new Problem(Domain.BuiltIn("ball", unknowns: 5000), new Medium(11)) { Order = 3, Count = 4 };
        Solution solution = problem.Solve();
        ReadOnlyMemory<double> w = solution.Modes[0].W;

        Assert.That(
            solution.Eigenvalues.Select(Wavenumber),
            Is.EqualTo(new[] { 5.2036121, 5.2036121, 5.2036121, 5.8861395 }).Within(0.05).Percent);
        Assert.That(solution.IsComplete);
        Assert.That(w.Length * 3, Is.EqualTo(solution.Mesh.Points.Length));
    }

    [Test]
    public void A_mesh_from_arrays_with_regions_and_functions_matches_the_reference()
    {
        var mesh = new Problem(Domain.FromFile(Repository.MeshFile("layered-disk.msh")), new Medium(0.25))
            .Assemble()
            .Mesh;
        var domain = Domain.FromArrays(2, mesh.Points.Span, mesh.Cells.Span, mesh.Regions.Span);
        var byRegion = new Problem(domain, new Medium(0.25)).WithRegion(1, new Medium(Tensor.Plane(1.0 / 6, 1.0 / 8)));
        var byFunction = new Problem(
            domain,
            Medium.FromFunctions((x, y, _) => double.Hypot(x, y) < 0.2 ? Tensor.Plane(1.0 / 6, 1.0 / 8) : 0.25));

        AssertMatches(byRegion.Solve(), "layered-disk.msh", "core=A3 shell=A1");
        AssertMatches(byFunction.Solve(), "layered-disk.msh", "core=A3 shell=A1");
    }

    [Test]
    public void An_index_from_a_function_equals_the_same_formula()
    {
        var function = new Problem(Disk, Medium.FromFunctions((_, _, _) => 1, (x, y, _) => 12 + x - (2 * y))).Solve();
        var formula = new Problem(Disk, Medium.Parse("1", "12 + x - 2*y")).Solve();
        Assert.That(
            function.Eigenvalues.Select(Wavenumber), Is.EqualTo(formula.Eigenvalues.Select(Wavenumber)).Within(1e-9));
    }

    [Test]
    public void The_matrices_and_eigenvectors_satisfy_the_pencil_after_saving_and_loading([Values] PencilKind pencil)
    {
        using var folder = new TemporaryFolder();
        var problem = new Problem(Disk, Medium.Parse("A2")) { Pencil = pencil, Matrices = true };
        problem.Solve().Save(folder.File("disk.h5"));
        var loaded = Solution.Load(folder.File("disk.h5"));

        AssertMatches(loaded, "disk.msh", "A2");
        var matrices = loaded.Matrices!;
        double[] kx = Times(matrices.K, loaded.Modes[2].Eigenvector.ToArray()),
            mx = Times(matrices.M, loaded.Modes[2].Eigenvector.ToArray());
        Assert.That(kx, Is.EqualTo(mx.Select(entry => entry * loaded.Eigenvalues[2].Lambda)).Within(1e-7 * kx.Max()));
        Assert.That(problem.Assemble().K.Values.ToArray(), Is.EqualTo(matrices.K.Values.ToArray()));
    }

    [Test]
    public void Each_unknown_of_the_two_field_pencil_is_a_value_of_w_or_v()
    {
        var solution = new Problem(Disk, new Medium(0.25)) { Count = 1, Matrices = true }.Solve();
        var mode = solution.Modes[0];
        double[] x = mode.Eigenvector.ToArray();
        double[] fields =
        [
            .. Enumerable.Range(0, solution.Unknowns).Select(solution.Matrices!.Describe)
                .Select(unknown => (unknown.Field == "w" ? mode.W : mode.V).Span[unknown.Owner]),
        ];

        int largest = Array.IndexOf(fields, fields.Max());
        Assert.That(x.Select(entry => entry * fields[largest] / x[largest]), Is.EqualTo(fields).Within(1e-9));
    }

    [Test]
    public void Progress_passes_through_the_phases_and_nothing_reaches_the_console()
    {
        List<string> phases = [];
        var (output, errors) = (Console.Out, Console.Error);
        using var console = new StringWriter();
        Console.SetOut(console);
        Console.SetError(console);
        try
        {
            var coarse = new Problem(Domain.BuiltIn("disk", 200), new Medium(4)).Solve(
                new Observer(step => phases.Add(step.Phase)));
            Assert.That(coarse.Warnings, Has.Some.Contains("too coarse"));
        }
        finally
        {
            Console.SetOut(output);
            Console.SetError(errors);
        }

        Assert.That(phases.Distinct(), Is.EquivalentTo(new[] { "mesh", "assembly", "factorization", "eigensolve" }));
        Assert.That(console.ToString(), Is.Empty);
    }

    [Test]
    public void A_solve_can_be_cancelled_in_any_phase(
        [Values("mesh", "assembly", "factorization", "eigensolve")] string phase)
    {
        using var source = new CancellationTokenSource();
        var progress = new Observer(step =>
        {
            if (step.Phase == phase)
            {
                source.Cancel();
            }
        });
        Assert.That(
            () => new Problem(Disk, new Medium(4)).Solve(progress, source.Token),
            Throws.InstanceOf<OperationCanceledException>());
    }

    [Test]
    public void Solves_from_two_threads_at_once_give_the_right_values()
    {
        (string Mesh, string Medium)[] jobs = [("disk.msh", "A1"), ("ball.msh", "A8")];
        using var together = new Barrier(jobs.Length);
        var threads = jobs.Select(job => Task.Factory.StartNew(
            () =>
            {
                var problem = new Problem(Domain.FromFile(Repository.MeshFile(job.Mesh)), Medium.Parse(job.Medium));
                together.SignalAndWait();
                return Enumerable.Range(0, job.Mesh == "disk.msh" ? 6 : 2).Select(_ => problem.Solve()).ToList();
            },
            TaskCreationOptions.LongRunning)).ToList();

        foreach (var (job, thread) in jobs.Zip(threads))
        {
            thread.Result.ForEach(solution => AssertMatches(solution, job.Mesh, job.Medium));
        }
    }

    [Explicit("Takes half a minute.")]
    [Test]
    public void A_thousand_small_solves_do_not_grow_the_process()
    {
        var problem = new Problem(Domain.BuiltIn("square", 100), new Medium(0.25)) { Count = 1, Threads = 1 };
        long ResidentAfter(int solves)
        {
            for (int i = 0; i < solves; i++)
            {
                Assert.That(problem.Solve().Eigenvalues, Has.Count.EqualTo(1));
            }

            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            return Environment.WorkingSet;
        }

        // One factor or one basis left behind by each solve would be ten times this.
        long before = ResidentAfter(200);
        Assert.That(ResidentAfter(1000) - before, Is.LessThan(12 << 20));
    }

    [Test]
    public void Values_and_messages_are_the_same_in_any_culture([Values("de-DE", "tr-TR", "ar-SA")] string name)
    {
        using var folder = new TemporaryFolder();
        var outer = CultureInfo.CurrentCulture;
        var culture = CultureInfo.CurrentCulture = new(name);
        try
        {
            Assert.That(0.5.ToString(CultureInfo.CurrentCulture), Is.Not.EqualTo("0.5"));
            string file = folder.Write(
                "a.toml",
                "domain = \"DISK\"\nsize = 0.25\ntensor = \"0.5*sin(pi/6)\"\nsolver = \"PARDISO\"\nmemory = \"1.5gib\""
            );
            var problem = Problem.Load(file) with { Tolerance = 1.5e-9, Range = (0.5, 7.5) };
            Assert.That(
                problem.ToString(), Does.Contain("size = 0.25").And.Contain("\"0.5:7.5\"").And.Contain("1.5E-09"));

            AssertMatches(new Problem(Disk, new Medium(Tensor.Plane(0.5, 0.125))).Solve(), "disk.msh", "A2");
            Assert.That(
                () => Medium.Parse("5,0.5;-0.25,3"), Throws.Exception.Message.Contains("is 0.5 but (2,1) is -0.25"));
            Assert.That(
                () => new Problem(Disk, Medium.Parse("x")).Solve(),
                Throws.TypeOf<InputException>().With.Message.Match(@"0\.\d"));
            Assert.That(CultureInfo.CurrentCulture, Is.SameAs(culture));
        }
        finally
        {
            CultureInfo.CurrentCulture = outer;
        }
    }

    [Test]
    public void Bad_input_is_an_input_exception_that_says_why()
    {
        static void Refused(Func<object> attempt, string cause) =>
            Assert.That(() => attempt(), Throws.TypeOf<InputException>().With.Message.Contains(cause));

        Refused(() => Domain.BuiltIn("bal"), "Did you mean 'ball'?");
        Refused(() => Domain.BuiltIn("ball", 1000, 0.1), "exclude each other");
        Refused(() => new Medium(2, -1), "above 0");
        Refused(() => new Medium(double.NaN), "not finite");
        Refused(() => new Problem(Disk, new Medium(2)) { Order = 5 }, "at most 4");
        Refused(() => new Problem(Disk, new Medium(2)) { Solver = (SolverKind)9 }, "unknown");
        Refused(
            () => new Problem(Disk, Medium.FromFunctions((_, _, _) => Tensor.Space(2, 3, 4))).Solve(),
            "3 × 3, but the domain is 2D");
        Refused(
            () => new Problem(Domain.FromArrays(2, [0, 0, 1, 0, 0, 1], [0, 1, 3]), new Medium(2)).Solve(), "no node 3");
        Refused(() => Solution.Load(Repository.MeshFile("disk.msh")), "disk.msh");
    }

    private static double Wavenumber(Eigenvalue eigenvalue) => eigenvalue.K;

    private static void AssertMatches(Solution solution, string mesh, string medium) =>
        Assert.That(
            solution.Eigenvalues.Select(Wavenumber),
            Is.EqualTo(DiscreteReference.K(mesh, medium)).Within(1e-6).Percent);

    private static double[] Times(SparseMatrix matrix, double[] x) =>
    [
        .. Enumerable.Range(0, matrix.Size).Select(row =>
            Enumerable.Range(matrix.RowStart.Span[row], matrix.RowStart.Span[row + 1] - matrix.RowStart.Span[row])
                .Sum(entry => matrix.Values.Span[entry] * x[matrix.Columns.Span[entry]])),
    ];

    // Unlike Progress<T>, it is called at once, on the solving thread.
    private sealed class Observer(Action<SolveProgress> observe) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => observe(value);
    }
}
