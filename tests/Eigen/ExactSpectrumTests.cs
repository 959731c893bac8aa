using System.Numerics;
using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>Whole spectra against the roots of the Bessel determinants.</summary>
[Parallelizable(ParallelScope.Children)]
public sealed class ExactSpectrumTests
{
    [Test]
    public void The_ball_has_every_copy_of_its_multiple_eigenvalues()
    {
        var result = Solve("ball", "11", "1", 9000, new() { Order = 3, Count = 26, Verify = true });

        Assert.That(result.Reason, Is.Null);
        Assert.That(
            result.Eigenvalues.Select(value => value.K),
            Is.EqualTo(ExactReference.K("ball", "11", "1").Take(26)).Within(0.5).Percent);
    }

    [TestCase("disk", "0.25", 11)]
    [TestCase("disk", "4", 7)]
    [TestCase("ball", "11", 16)]
    [TestCase("ball", "0.25", 26, Explicit = true)]
    public void The_complex_roots_are_found_with_their_multiplicity(string domain, string tensor, int count)
    {
        var result = Solve(
            domain,
            tensor,
            "1",
            domain == "disk" ? 3000 : 9000,
            new()
            {
                Order = 3,
                Count = count,
                Complex = true,
            });

        var roots = Roots(domain, tensor, "1")
            .Where(root => root.K.Imaginary > 0 && root.K.Magnitude < result.Eigenvalues[^1].K)
            .ToList();
        Assert.That(result.Reason, Is.Null);
        Assert.That(
            roots.Select(root =>
                result.ComplexEigenvalues.Count(value => (value.K - root.K).Magnitude < 5e-3 * root.K.Magnitude)),
            Is.EqualTo(roots.Select(root => root.Copies)));
    }

    [Test]
    public void A_weak_contrast_has_its_first_real_eigenvalue_beyond_many_complex_ones()
    {
        var result = Solve("disk", "0.6", "1", 4000, new() { Order = 4, Count = 9 });

        Assert.That(
            result.Eigenvalues.Select(value => value.K),
            Is.EqualTo(ExactReference.K("disk", "0.6", "1")).Within(0.01).Percent);
    }

    // To first order in n − 1, the false zero's twin moves to λ = (n − 1) |Ω| / ((1 − 1/a) ∫u), with −Δu = 1 and u = 0
    // on the boundary. On the disk ∫u = |Ω| / 32.
    [TestCase("1.001")]
    [TestCase("1.0001")]
    public void An_index_near_one_has_a_small_true_eigenvalue(string index)
    {
        var result = Solve("disk", "4", index, 3000, new() { Count = 2 });

        Assert.That(result.Reason, Is.Null);
        Assert.That(
            result.Eigenvalues[0].Lambda, Is.EqualTo(32 * (Repository.Number(index) - 1) / 0.75).Within(1).Percent);
    }

    [TestCase("1", "16")]
    [TestCase("0.25", "3")]
    [TestCase("4", "3")]
    public void With_an_index_linear_elements_converge_at_second_order(string tensor, string index)
    {
        double[] exact = [.. ExactReference.K("disk", tensor, index)];
        var (coarse, fine) = (
            Solve("disk", tensor, index, 2400, new() { Count = exact.Length }),
            Solve("disk", tensor, index, 9600, new() { Count = exact.Length }));

        var rates = exact.Select(
            (k, i) =>
                2
                * Math.Log((coarse.Eigenvalues[i].K - k) / (fine.Eigenvalues[i].K - k))
                / Math.Log((double)fine.Unknowns / coarse.Unknowns));
        Assert.That(rates, Has.All.EqualTo(2).Within(0.15));
    }

    private static IEnumerable<(Complex K, int Copies)> Roots(string domain, string tensor, string index) =>
        Repository
            .Table(Repository.DataFile("exact.tsv"))
            .Where(row => (row["domain"], row["A"], row["n"]) == (domain, tensor, index))
            .Select(row =>
                (
                    new Complex(Repository.Number(row["k_real"]), Repository.Number(row["k_imaginary"])),
                    (int)Repository.Number(row["multiplicity"])));

    private static Result Solve(string domain, string tensor, string index, int unknowns, SolveSettings settings)
    {
        var run = new Run(threads: 1);
        var mesh = BuiltInDomain.Find(domain).MeshWithUnknowns(unknowns, settings.Order, run.Workers);
        return Solver.Solve(
            mesh,
            ReferenceMedia.Uniform(tensor, Repository.Number(index)),
            settings with
            {
                Solver = SolverKind.Pardiso,
            },
            run);
    }
}
