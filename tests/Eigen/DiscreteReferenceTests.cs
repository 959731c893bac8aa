using MklTE.Assembly;
using MklTE.Meshing.Files;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>Linear elements on given meshes, against a dense solve in an independent code.</summary>
[Parallelizable(ParallelScope.Children)]
public sealed class DiscreteReferenceTests
{
    private static IEnumerable<Dictionary<string, string>> Rows =>
        Repository.Table(Repository.DataFile("discrete.tsv"));

    private static IEnumerable<TestCaseData> Cases =>
        from row in Rows
        from pencil in Enum.GetValues<PencilKind>()
        where pencil == PencilKind.TwoField || !row["A"].Contains("core=1", StringComparison.Ordinal)
        from method in Enum.GetValues<KrylovMethod>()
        select new TestCaseData(row["mesh"], row["A"], pencil, method);

    private static IEnumerable<TestCaseData> Counts =>
        Rows.Select(row => new TestCaseData(
            row["mesh"],
            row["A"],
            (int)Repository.Number(row["complex_below_k1"]),
            (int)Repository.Number(row["two_field_unknowns"])));

    [TestCaseSource(nameof(Cases))]
    public void Every_pencil_and_method_matches(string mesh, string medium, PencilKind pencil, KrylovMethod method)
    {
        double[] expected = DiscreteReference.K(mesh, medium, 12);
        var result = Solve(mesh, medium, new() { Count = 12, Pencil = pencil, Method = method, Verify = true });

        Assert.That(result.Reason, Is.Null);
        Assert.That(result.Eigenvalues.Select(value => value.K), Is.EqualTo(expected).Within(1e-6).Percent);
        Assert.That(result.Eigenvalues.Select(value => value.Residual), Has.All.LessThanOrEqualTo(1e-8));
    }

    [TestCaseSource(nameof(Counts))]
    public void All_complex_eigenvalues_below_the_first_real_one_are_listed(
        string mesh, string medium, int complex, int unknowns)
    {
        var result = Solve(mesh, medium, new() { Count = 1, Complex = true });

        Assert.That((2 * result.ComplexEigenvalues.Count, result.Unknowns), Is.EqualTo((complex, unknowns)));
        Assert.That(result.ComplexEigenvalues.Select(value => value.Residual), Has.All.LessThanOrEqualTo(1e-8));
    }

    [TestCase(0, 6.5)]
    [TestCase(6.5, 8.35)]
    [TestCase(0, 1e-4)]
    [TestCase(7.0, 7.1)]
    [TestCase(8.4138, 8.4139)]
    public void A_range_holds_every_copy_and_nothing_else(double low, double high)
    {
        var expected = DiscreteReference.K("cube-symmetric.msh", "A6", 12).Where(k => k > low && k < high);
        var result = Solve("cube-symmetric.msh", "A6", new() { Range = (low, high), Verify = true });

        Assert.That(result.Reason, Is.Null);
        Assert.That(result.Eigenvalues.Select(value => value.K), Is.EqualTo(expected).Within(1e-6).Percent);
        Assert.That(result.SearchedUpTo, Is.EqualTo(high).Within(1e-12));
    }

    [TestCase(30)]
    [TestCase(1e3)]
    [TestCase(1e6)]
    public void A_far_smaller_body_leaves_the_spectrum_as_it_is(double ratio)
    {
        var run = new Run(threads: 1);
        var mesh = MeshFile
            .Read(Repository.MeshFile("disk.msh"), new(), run)
            .Beside(GridMesh.UnitBox(2, 6).Moved((x, _) => x / ratio), 1);
        var result = Solver.Solve(mesh, ReferenceMedia.Uniform("A1"), new() { Verify = true }, run);

        Assert.That(result.Reason, Is.Null);
        Assert.That(
            result.Eigenvalues.Select(value => value.K),
            Is.EqualTo(DiscreteReference.K("disk.msh", "A1")).Within(1e-6).Percent);
    }

    [Test]
    public void A_range_beyond_the_mesh_is_not_called_empty()
    {
        var result = Solve("disk.msh", "A1", new() { Range = (1e6, 2e6) });

        Assert.That(result.Eigenvalues, Is.Empty);
        Assert.That(result.Reason, Does.Contain("finer mesh"));
    }

    [Test]
    public void A_tolerance_below_rounding_ends_with_its_reason() =>
        Assert.That(Solve("disk.msh", "A1", new() { Tolerance = 1e-16 }).Reason, Does.Contain("`tolerance`"));

    [TestCase(2, false)]
    [TestCase(40, true)]
    public void A_mesh_too_coarse_for_a_listed_k_is_warned_of(int count, bool warned) =>
        Assert.That(
            Solve("disk.msh", "A1", new() { Count = count })
                .Warnings.Any(text => text.Contains("too coarse", StringComparison.Ordinal)),
            Is.EqualTo(warned));

    private static Result Solve(string file, string medium, SolveSettings settings)
    {
        var run = new Run(threads: 1);
        var mesh = MeshFile.Read(Repository.MeshFile(file), new(), run);
        var layers = medium
            .Split(' ')
            .Select(layer => layer.Split('='))
            .Where(layer => layer.Length == 2)
            .ToDictionary(
                layer => mesh.RegionNames.Single(region => region.Value == layer[0]).Key,
                layer => new Material(ReferenceMedia.Tensor(layer[1])));
        var media = layers.Count > 0 ? new(layers.Values.First(), layers) : ReferenceMedia.Uniform(medium);
        return Solver.Solve(mesh, media, settings, run);
    }
}
