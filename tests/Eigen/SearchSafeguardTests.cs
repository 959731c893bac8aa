using MklTE.Algebra;
using MklTE.Eigen;
using MklTE.Eigen.Direct;
using MklTE.Solving;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>Diagonal pencils with chosen eigenvalues, each made to spring one trap.</summary>
public sealed class SearchSafeguardTests
{
    private const int Size = 3000;

    [Test]
    public void Lanczos_finishes_an_indefinite_pencil_that_is_kind_to_it()
    {
        var spectrum = Search(Diagonal(i => i + 1, i => i == 2 ? -1 : 1), new() { Count = 6, FirstShift = 2.4 });

        Assert.That(spectrum.Method, Is.EqualTo(KrylovMethod.Lanczos));
        Assert.That(Values(spectrum).Take(6), Is.EqualTo(Enumerable.Range(1, 6)).Within(1e-9));
    }

    // The eigenvectors nearest to the shift are all but neutral in the M inner product.
    [Test]
    public void After_a_breakdown_it_goes_on_as_Arnoldi_and_the_answer_is_right()
    {
        var spectrum = Search(
            Diagonal(i => i + 1, i => (i % 2 == 0 ? 1 : -1) * (i is 1 or 2 ? 1e-7 : 1)),
            new() { Count = 10, FirstShift = 2.4 });

        Assert.That((spectrum.Method, spectrum.End), Is.EqualTo((KrylovMethod.Arnoldi, SearchEnd.Complete)));
        Assert.That(Values(spectrum).Take(10), Is.EqualTo(Enumerable.Range(1, 10)).Within(1e-9));
    }

    [TestCase(KrylovMethod.Lanczos)]
    [TestCase(KrylovMethod.Arnoldi)]
    public void More_copies_than_a_block_has_columns_are_all_found(KrylovMethod method)
    {
        var spectrum = Search(
            Diagonal(i => i < 23 ? 5 : i - 17, i => i % 3 == 0 ? -1 : 1),
            new()
            {
                Count = 25,
                FirstShift = 2,
                Method = method,
            });

        Assert.That(Values(spectrum).Take(25), Is.EqualTo(Enumerable.Repeat(5, 23).Concat([6, 7])).Within(1e-9));
        Assert.That(spectrum.Real.Take(23).Sum(pair => pair.Sign), Is.EqualTo(15 - 8));
    }

    [TestCase(3)]
    [TestCase(3 + 1e-12)]
    [TestCase(3 + 1e-7)]
    [TestCase(1e-3)]
    [TestCase(700.5)]
    public void Any_first_shift_gives_the_same_answer(double shift)
    {
        var spectrum = Search(Diagonal(i => i + 1, i => i % 4 == 0 ? -1 : 1), new() { Count = 8, FirstShift = shift });

        Assert.That(Values(spectrum).Take(8), Is.EqualTo(Enumerable.Range(1, 8)).Within(1e-9));
    }

    [Test]
    public void A_long_list_is_pieced_together_from_several_shifts()
    {
        var spectrum = Search(
            Diagonal(i => (i / 2) + 1, i => i % 7 == 0 ? -1 : 1), new() { Count = 400, FirstShift = 10.3 });

        Assert.That(
            Values(spectrum).Take(400), Is.EqualTo(Enumerable.Range(0, 400).Select(i => (i / 2) + 1)).Within(1e-8));
    }

    [Test]
    public void The_inertia_notices_any_one_hidden_eigenvalue()
    {
        var problem = Diagonal(i => i + 1, i => i % 3 == 0 ? -1 : 1);
        var request = new SpectrumRequest { Count = 6, FirstShift = 2.4 };
        var spectrum = Search(problem, request);
        using var direct = new DirectSearch(problem, request, PardisoAnalysis.InMemory(new()), new Run());

        Assert.That(direct.Verify(spectrum).Agrees);
        foreach (var hidden in spectrum.Real)
        {
            var flawed = spectrum with { Real = [.. spectrum.Real.Where(pair => pair != hidden)] };
            Assert.That(
                Verdict.WhyIncomplete(flawed, request, direct.Verify(flawed)),
                Does.Contain("Verification failed"));
        }
    }

    [Test]
    public void A_search_that_meets_too_many_unwanted_eigenvalues_ends_at_its_work_limit()
    {
        // Each pair of rows holds the conjugates j ± i/4, and only the last holds a real eigenvalue.
        const int Pairs = 400;
        var k = GridPencil.FromRows((2 * Pairs) + 1, row => row == 2 * Pairs
            ? [(row, 2.0 * Pairs)]
            : [(row, (row % 2 == 0 ? 1 : -1) * ((row / 2) + 1.0)), (row ^ 1, 0.25)]);
        var m = GridPencil.FromRows(k.RowCount, row => [(row, row % 2 == 0 ? 1.0 : -1)]);
        var request = new SpectrumRequest { Count = 1, FirstShift = 10.3, Tolerance = 1e-4, SpareEigenvalues = Pairs };
        var spectrum = Search(new(new(k, m), KnownKernel.None) { Ceiling = 1e6 }, request);

        Assert.That((spectrum.End, spectrum.Real.Count), Is.EqualTo((SearchEnd.WorkLimit, 0)));
        Assert.That(spectrum.CoveredTo, Is.InRange(Pairs / 4, Pairs));
        Assert.That(
            Verdict.WhyIncomplete(spectrum, request, null), Does.Contain("work limit").And.Contain("`range = "));
    }

    [Test]
    public void An_interrupted_search_keeps_what_has_converged()
    {
        using var stop = new CancellationTokenSource();
        var run = new Run(1, new Interrupter("looking for more", stop), stop.Token);
        var spectrum = Search(Diagonal(i => i + 1, _ => 1), new() { Count = 1000, FirstShift = 2.4 }, run);

        Assert.That(spectrum.End, Is.EqualTo(SearchEnd.Interrupted));
        Assert.That(spectrum.Real, Has.Count.InRange(20, 999));
        Assert.That(Values(spectrum), Is.EqualTo(Enumerable.Range(1, spectrum.Real.Count)).Within(1e-8));
        Assert.That(spectrum.CompleteUpTo(new() { FirstShift = 2.4 }), Is.Zero, "no fresh block has checked the disc");
    }

    [Test]
    public void A_pencil_that_cannot_be_factored_ends_the_search_with_a_reason_and_no_blame()
    {
        var ones = GridPencil.FromRows(2, _ => [(0, 1.0), (1, 1.0)]);
        var request = new SpectrumRequest { Count = 1, FirstShift = 3 };
        var problem = new EigenProblem(new(ones, ones), KnownKernel.None) { Ceiling = 10 };
        using var direct = new DirectSearch(problem, request, PardisoAnalysis.InMemory(new()), new Run());

        Assert.That(Verdict.WhyIncomplete(direct.Search(), request, null), Does.Contain("could not factor"));
    }

    [Test]
    public void A_shift_that_cannot_be_factored_keeps_the_eigenvalues_before_it()
    {
        var problem = Diagonal(i => i + 1, _ => 1);
        using var solver = new Immovable(GridPencil.Factor(problem.K, problem.M, 2.4, new Run()));
        var spectrum =
            new SpectrumSearch(problem, new() { Count = 1000, FirstShift = 2.4 }, solver, new Run()).Search();

        Assert.That(spectrum.End, Is.EqualTo(SearchEnd.Singular));
        Assert.That(spectrum.Real, Has.Count.InRange(20, 999));
        Assert.That(Values(spectrum), Is.EqualTo(Enumerable.Range(1, spectrum.Real.Count)).Within(1e-8));
    }

    private static IEnumerable<double> Values(Spectrum spectrum) => spectrum.Real.Select(pair => pair.Value.Real);

    private static EigenProblem Diagonal(Func<int, double> lambda, Func<int, double> mass)
    {
        var (k, m) = CsrBuilder.Pair(
            Size, Size, new Workers(1), () => (int i, ref RowWriter row) => row.Add(i, lambda(i) * mass(i), mass(i)));
        return new(new(k, m), KnownKernel.None) { Ceiling = 10 * Size };
    }

    private static Spectrum Search(EigenProblem problem, SpectrumRequest request, Run? run = null)
    {
        using var solver = GridPencil.Factor(
            problem.K, problem.M, SpectrumSearch.FirstShift(problem, request), run ??= new Run(threads: 1));
        using var phase = run.Enter(Phase.Eigensolve);
        return new SpectrumSearch(problem, request, solver, run).Search();
    }

    /// <summary>A factor for which every other shift is singular.</summary>
    private sealed class Immovable(IShiftedSolver inner) : IShiftedSolver
    {
        public double Shift => inner.Shift;

        public int? NegativePivots => inner.NegativePivots;

        public long FactorNonzeros => inner.FactorNonzeros;

        public bool TryMoveTo(double shift) => false;

        public void Solve(Block rightHandSides, Block solutions) => inner.Solve(rightHandSides, solutions);

        public void Dispose() => inner.Dispose();
    }
}
