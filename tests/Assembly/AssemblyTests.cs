using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Tests.Support;

namespace MklTE.Tests.Assembly;

public sealed class AssemblyTests
{
    private static readonly Media Varying = new(
        new Material((x, y, _) => new(new(3 + x, 4 - y, 5, Xy: 0.3 * x * y), 1)));

    [TestCase(PencilKind.TwoField, 2, 1, 70)]
    [TestCase(PencilKind.TwoField, 3, 3, 5)]
    [TestCase(PencilKind.Deflated, 3, 1, 14)]
    [TestCase(PencilKind.Undeflated, 3, 1, 12)]
    public void The_matrices_are_exactly_symmetric_and_the_same_bits_on_any_number_of_threads(
        PencilKind kind, int dimension, int order, int boxes)
    {
        var random = new Random(5);
        var mesh = GridMesh.UnitBox(dimension, boxes).Moved((x, _) => x + (0.2 * random.NextDouble() / boxes));
        var (alone, crowd) = (
            Assemble(mesh, Varying, order, kind, new(1)).Pencil,
            Assemble(mesh, Varying, order, kind, new(7)).Pencil);

        Assert.That(Same(alone.K, crowd.K) && Same(alone.M, crowd.M));
        Assert.That(Same(alone.K, alone.K.Transposed(new(2))) && Same(alone.M, alone.M.Transposed(new(2))));
    }

    // For w = v = xᵖ on the unit box: ∫ (a − 1) p² x^(2p−2) = (a − 1) p²/(2p − 1),
    // and ∫ (n − 1) x^2p = (n − 1)/(2p + 1).
    [Test]
    public void A_polynomial_of_the_element_order_has_its_exact_energies(
        [Values(2, 3)] int dimension, [Range(1, 4)] int order, [Values] bool byQuadrature)
    {
        var medium = new Coefficients(new(5, 3, 4, Xy: 1), 2.5);
        var material = byQuadrature ? new Material((_, _, _) => medium) : new Material(medium.Tensor, medium.Index);
        var formulation = Assemble(
            GridMesh.UnitBox(dimension, 2), new(material), order, PencilKind.TwoField, new(1));
        double[] x =
        [
            .. Enumerable
                .Range(0, formulation.Discrete.Space.NodeCount)
                .Concat(formulation.Discrete.Space.InteriorNodes)
                .Select(node => Math.Pow(formulation.Discrete.Space.Point(node).X, order)),
        ];

        Assert.That(Energy(formulation.Pencil.K, x), Is.EqualTo(4.0 * order * order / ((2 * order) - 1)).Within(1e-11));
        Assert.That(Energy(formulation.Pencil.M, x), Is.EqualTo(1.5 / ((2 * order) + 1)).Within(1e-13));
    }

    [TestCase("x - 1/2", "1", "two-field", "not positive definite at (")]
    [TestCase("1/4", "y - 1/2", "two-field", "index n is not positive at (")]
    [TestCase("sqrt(x - 1/2) / 2", "1", "two-field", "not a finite number at (")]
    [TestCase("0.5 + x", "1", "two-field", "on the boundary at (")]
    [TestCase("2,1/2", "1", "two-field", "no definite sign on the boundary at (")]
    [TestCase("1/4", "2", "deflated", "--pencil two-field")]
    [TestCase("0.25 + 30*x*(1-x)*y*(1-y)", "1", "undeflated", "A < I everywhere or A > I everywhere, which fails at (")]
    public void A_medium_without_meaning_is_refused_with_its_place(
        string tensor, string index, string pencil, string phrase) =>
        Mklte
            .Run("solve", "--domain", "square", "--size", "0.05", "-A", tensor, "-n", index, "--pencil", pencil)
            .Exited(2, phrase);

    [Test]
    public void A_body_without_interior_nodes_is_refused()
    {
        var mesh = GridMesh.UnitBox(2, 4).Beside(GridMesh.UnitBox(2, 1), 3);

        Assert.That(
            () => Assemble(mesh, ReferenceMedia.Uniform("A1"), 1, PencilKind.TwoField, new(1)),
            Throws.TypeOf<InputException>()
                .With.Message.Contains("body at (3, 0)").And.Message.Contains("`refine = 1`"));
    }

    [TestCase(2, 40)]
    [TestCase(3, 14)]
    public void Coarse_spaces_keep_constants_exactly_and_linear_functions_closely(int dimension, int boxes)
    {
        var random = new Random(3);
        var mesh = GridMesh
            .UnitBox(dimension, boxes)
            .Moved((x, _) => x is 0 or 1 ? x : x + (0.3 * random.NextDouble() / boxes));
        var fine = new Discretization(mesh, 1, new(1)).Levels.Finest;
        var (coarse, p, _) = CloudCoarsening.Coarsen(fine, new(2), toHold: []);
        double Interpolate(int node, Func<int, double> f) =>
            p.ColumnsOf(node).ToArray().Zip(p.ValuesOf(node).ToArray(), (j, weight) => weight * f(j)).Sum();
        var nodes = Enumerable.Range(0, fine.Count).ToList();

        Assert.That(coarse.Count, Is.LessThan(0.35 * fine.Count));
        Assert.That(nodes.Max(node => Math.Abs(Interpolate(node, _ => 1) - 1)), Is.LessThan(1e-14));
        Assert.That(
            nodes.Average(node => Math.Abs(Interpolate(node, j => coarse.Point(j).Y) - fine.Point(node).Y)),
            Is.LessThan(0.03 / boxes));
        Assert.That(
            nodes
                .Where(node => fine.IsBoundary[node])
                .Max(node => Interpolate(node, j => coarse.IsBoundary[j] ? 0 : 1)),
            Is.Zero);
    }

    private static Formulation Assemble(Mesh mesh, Media media, int order, PencilKind kind, Workers workers) =>
        Formulation.Assemble(kind, new(mesh, order, workers), media, workers);

    private static bool Same(CsrMatrix a, CsrMatrix b) =>
        a.RowStart.SequenceEqual(b.RowStart) && a.Columns.AsSpan().SequenceEqual(b.Columns.AsSpan())
        && a.Values.AsSpan().SequenceEqual(b.Values.AsSpan());

    private static double Energy(CsrMatrix matrix, double[] x) =>
        x.Select((left, row) => left * matrix.ColumnsOf(row).ToArray().Sum(column => matrix[row, column] * x[column]))
            .Sum();
}
