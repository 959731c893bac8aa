using System.Numerics;
using MathNet.Numerics;
using MklTE.Algebra;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class NearTests
{
    [TestCase("3", 3, 0)]
    [TestCase("3.7+0.9i", 3.7, 0.9)]
    [TestCase("(3.7 - 9e-1j)", 3.7, -0.9)]
    [TestCase("1e+1+i", 10, 1)]
    [TestCase("2e-1im", 0, 0.2)]
    [TestCase("-7/2", -3.5, 0)]
    public void A_point_is_read_and_written(string text, double real, double imaginary)
    {
        var point = ComplexText.Parse(Setting.Of("near", text));
        Assert.That(point, Is.EqualTo(new Complex(real, imaginary)));
        Assert.That(ComplexText.Parse(Setting.Of("near", ComplexText.Of(point))), Is.EqualTo(point));
    }

    [Test]
    public void The_nearest_eigenvalues_are_those_of_QZ([Range(1, 12)] int seed)
    {
        var random = new Random(seed);
        string[] domains = ["square", "disk", "lshape"];
        Medium[] media = [new(Tensor.Plane(0.3, 0.2, 0.04), 1.5), new(0.25), new(5, 2), new(1, 9)];
        Complex point =
            seed == 1 ? 0 : new Complex(2 + (12 * random.NextDouble()), seed % 2 * 3 * random.NextDouble());
        var problem = new Problem(Domain.BuiltIn(domains[seed % 3], unknowns: 200), media[seed % 4])
        {
            Near = point,
            Count = random.Next(1, 9),
        };

        static CsrMatrix Own(SparseMatrix m) =>
            new(m.Size, [.. m.RowStart.Span], m.Columns.ToArray(), m.Values.ToArray());
        var pencil = problem.Assemble();
        double[] expected = [.. DenseQz.Eigenvalues(Own(pencil.K), Own(pencil.M))
            .Where(lambda => lambda.Magnitude is > 1e-2 and < 1e9 && lambda.Imaginary > -1e-7 * lambda.Magnitude)
            .Select(lambda => (Complex.Sqrt(new(lambda.Real, Math.Abs(lambda.Imaginary))) - point).Magnitude).Order()];

        var solution = problem.Solve();
        var found = solution.Eigenvalues.Select(value => (Complex)value.K)
            .Concat(solution.ComplexEigenvalues.Select(value => value.K));
        Assert.That(solution.Reason, Is.Null);
        var distances = found.Select(k => (k - point).Magnitude).Order();
        Assert.That(distances, Is.EqualTo(expected[..problem.Count]).Within(1e-6));
        Assert.That(
            solution.SearchedRadius, Is.InRange(expected[problem.Count - 1] - 1e-6, expected[problem.Count] + 1e-6));
    }

    [Test]
    public void Multigrid_finds_the_same_ones()
    {
        var problem = new Problem(Domain.BuiltIn("disk", unknowns: 9000), new(0.25)) { Near = new(5, 1), Count = 3 };
        var direct = (problem with { Solver = SolverKind.Pardiso }).Solve();
        var multigrid = (problem with { Solver = SolverKind.Multigrid }).Solve();
        Assert.That(multigrid.Warnings, Is.Empty);
        Assert.That(multigrid.Eigenvalues.Single().K, Is.EqualTo(direct.Eigenvalues.Single().K).Within(1e-8));
        Assert.That(
            multigrid.ComplexEigenvalues.Zip(direct.ComplexEigenvalues, (a, b) => (a.K - b.K).Magnitude),
            Is.EqualTo(new[] { 0.0, 0 }).Within(1e-8));
    }

    [Test]
    public void More_than_the_mesh_has_is_incomplete() =>
        Mklte.Run("solve", "--domain", "square", "-A", "4", "--unknowns", "20", "--near", "3", "--count", "500")
            .Exited(3, "This mesh has only");

    [Test]
    public void A_complex_eigenvalue_reaches_its_accuracy_and_its_mode_is_the_Bessel_function()
    {
        using var folder = new TemporaryFolder();
        var printed = Mklte.Run(
            "solve", "--domain", "disk", "-A", "a", "--set", "a=1/4", "--near", "7.9-1.2i", "--count", "1",
            "--accuracy", "1e-6", "--derivatives", "--out", folder.File("a.h5")).Succeeded().Out;
        var solution = Solution.Load(folder.File("a.h5"));
        var eigenvalue = solution.ComplexEigenvalues.Single();
        var roots = new DiskRoots(0.25, 1);
        var root = roots.From(0, eigenvalue.K);
        Assert.That(printed, Does.Contain("rel. error").And.Contain("dk/da").And.Contain("complete for k nearer than"));
        Assert.That(eigenvalue.ErrorEstimate, Is.InRange(((eigenvalue.K / root) - 1).Magnitude, 1e-6));
        Assert.That((eigenvalue.Derivatives["a"] - roots.Derivatives(0, root).ByA).Magnitude, Is.LessThan(1e-4));

        var (points, v) = (solution.Mesh.Points.ToArray(), solution.ComplexModes.Single().V.ToArray());
        Complex Ratio(int node) => v[node]
            / SpecialFunctions.BesselJ(0, root * double.Hypot(points[2 * node], points[(2 * node) + 1]));
        Assert.That(v.Select((_, node) => ((Ratio(node) / Ratio(0)) - 1).Magnitude).Max(), Is.LessThan(1e-3));

        Mklte.Run("plot", folder.File("a.h5"), "--field", "w", "--out", folder.File("a.svg")).Succeeded();
        Mklte.Run("plot", folder.File("a.h5"), "--out", folder.File("a.vtu")).Succeeded();
        Mklte.Run("plot", folder.File("a.h5"), "--mode", "c2", "--out", folder.File("b.svg")).Exited(2, "c1 to c1");
        Assert.That(File.ReadAllText(folder.File("a.svg")), Does.Contain("Re(w)").And.Contain("Im(w)"));
        Assert.That(File.ReadAllText(folder.File("a.vtu")), Does.Contain("\"v_c1_imaginary\""));
    }
}
