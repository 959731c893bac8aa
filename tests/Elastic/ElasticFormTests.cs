using MathNet.Numerics.Integration;
using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

/// <summary>The assembled pencil against integrals of strains that know nothing of elements.</summary>
internal sealed class ElasticFormTests
{
    private delegate Point3 Field(Point3 at);

    [Test]
    public void Polynomial_displacements_have_their_energies_and_masses(
        [Values(2, 3)] int dimension, [Range(1, 4)] int order, [Values] bool varies)
    {
        // Linear elements take a solid at the centroid, which is exact for the stiffness alone.
        var (slope, degree) = (varies ? 1 : 0, varies && order > 1 ? order - 1 : order);
        double densitySlope = order > 1 ? slope : 0;
        Solid Inner(Point3 at) => new(5 + (slope * at.X), 3 - (slope * at.Y), 2 + (densitySlope * (at.X + at.Z)));
        Solid Outer(Point3 at) => new(1 + (slope * at.Y), 1 + (0.5 * slope * at.X), 0.7 + (densitySlope * at.Y));
        Material Of(Func<Point3, Solid> solid) => varies ? Solids.Material(solid) : Solids.Material(solid(default));
        var mesh = GridMesh.UnitBox(dimension, 2).Moved((x, axis) => x == 0.5 ? 0.4 + (0.07 * axis) : x);
        var formulation = Assemble(mesh, Solids.Media(Of(Outer), Of(Inner)), order);
        Field p = Polynomial(dimension, degree, seed: 1), q = Polynomial(dimension, degree, seed: 2);

        var (ofInner, ofOuter) = (Integrals(p, q, Inner, dimension), Integrals(p, q, Outer, dimension));
        double[] x = Vector(formulation, p, p), y = Vector(formulation, q, q);
        Assert.That(Form(formulation.Pencil.K, x, y), Is.EqualTo(ofInner.Energy - ofOuter.Energy).Within(1e-7).Percent);
        Assert.That(Form(formulation.Pencil.M, x, y), Is.EqualTo(ofInner.Mass - ofOuter.Mass).Within(1e-7).Percent);
    }

    [Test]
    public void A_field_v_that_differs_from_w_inside_meets_only_the_background()
    {
        Solid inner = new(5, 3, 2), outer = new(2, 1, 0.7);
        var media = Solids.Media(Solids.Material(outer), Solids.Material(inner));
        var formulation = Assemble(GridMesh.UnitBox(2, 2), media, order: 4);
        Field bubble = at => at.X * (1 - at.X) * at.Y * (1 - at.Y) * new Point3(2, -1, 0);
        var p = Polynomial(2, 4, seed: 3);

        var (energy, mass) = Integrals(bubble, p, _ => outer, 2);
        double[] x = Vector(formulation, _ => default, bubble), y = Vector(formulation, p, p);
        Assert.That(Form(formulation.Pencil.K, x, y), Is.EqualTo(-energy).Within(1e-7).Percent);
        Assert.That(Form(formulation.Pencil.M, x, y), Is.EqualTo(-mass).Within(1e-7).Percent);
    }

    [Test]
    public void On_curved_cells_K_is_symmetric_and_a_rotation_has_no_force(
        [Values("disk", "ball")] string domain, [Range(1, 4)] int order)
    {
        var media = Solids.Media(Solids.Material(new Solid(1, 1, 1)), Solids.Material(at => new(4 + at.X, 3, 2)));
        var formulation = Assemble(BuiltInDomain.Find(domain).Plan(1).Build(new(1)), media, order);
        var axis = domain == "disk" ? new Point3(0, 0, 1) : new(0.3, -0.5, 0.8);
        Field rigid = at => axis.Cross(at) + new Point3(0.1, 0.2, 0);

        var (k, x) = (formulation.Pencil.K, Vector(formulation, rigid, rigid));
        var rows = Enumerable.Range(0, k.RowCount);
        Assert.That(rows.Max(row => Math.Abs(Product(k, row, x)) / k.LargestIn(row)), Is.LessThan(1e-12));
        Assert.That(rows.Where(i => k.ColumnsOf(i).ToArray().Any(j => k[i, j] != k[j, i])), Is.Empty);
    }

    [Test]
    public void The_pencil_has_the_same_bits_on_any_number_of_threads()
    {
        var media = Solids.Media(Solids.Material(new Solid(1, 1, 1)), Solids.Material(at => new(4 + at.X, 3, 2)));
        var mesh = BuiltInDomain.Find("disk").Plan(12).Build(new(1));
        var (one, many) = (Assemble(mesh, media, 2).Pencil, Assemble(mesh, media, 2, threads: 3).Pencil);
        Assert.That(one.Size, Is.GreaterThan(6000));
        Assert.That(many.K.Values.AsSpan().SequenceEqual(one.K.Values.AsSpan()), Is.True);
        Assert.That(many.M.Values.AsSpan().SequenceEqual(one.M.Values.AsSpan()), Is.True);
    }

    private static Formulation Assemble(Mesh mesh, Media media, int order, int threads = 1) =>
        Solver.Assemble(mesh, media, Solids.Settings with { Order = order }, new(threads));

    // Each component is a power of an affine function.
    private static Field Polynomial(int dimension, int degree, int seed)
    {
        var random = new Random(seed);
        Point3[] slopes = [.. Enumerable.Range(0, 3)
            .Select(_ => new Point3(random.NextDouble(), random.NextDouble() - 0.5, random.NextDouble()))];
        double Component(int axis, Point3 at) => axis < dimension ? Math.Pow(0.3 + slopes[axis].Dot(at), degree) : 0;
        return at => new(Component(0, at), Component(1, at), Component(2, at));
    }

    private static double[] Vector(Formulation formulation, Field w, Field v)
    {
        var space = formulation.Discrete.Space;
        return [..
            from unknowns in formulation.Pencil.Fields
            from i in Enumerable.Range(0, unknowns.Count)
            select (unknowns.Name == "w" ? w : v)(space.Point(unknowns.CarrierOf(i)))[i % unknowns.Components]];
    }

    private static double Product(CsrMatrix matrix, int row, double[] x) =>
        matrix.ColumnsOf(row).ToArray().Zip(matrix.ValuesOf(row).ToArray(), (column, value) => value * x[column]).Sum();

    private static double Form(CsrMatrix matrix, double[] x, double[] y) =>
        x.Select((entry, row) => entry * Product(matrix, row, y)).Sum();

    // Over the unit box, by the product rule of Gauss.
    private static (double Energy, double Mass) Integrals(Field p, Field q, Func<Point3, Solid> solid, int dimension)
    {
        var rule = new GaussLegendreRule(0, 1, 6);
        var line = rule.Abscissas.Zip(rule.Weights).ToList();
        var points =
            from x in line
            from y in line
            from z in dimension == 3 ? line : [(0, 1)]
            select (At: new Point3(x.First, y.First, z.First), Weight: x.Second * y.Second * z.Second);
        double Energy(Point3 at)
        {
            var axes = Enumerable.Range(0, dimension);
            double Divergence(Field u) => axes.Sum(i => Strain(u, at, i, i));
            double strains = axes.Sum(i => axes.Sum(j => Strain(p, at, i, j) * Strain(q, at, i, j)));
            return (solid(at).Lame * Divergence(p) * Divergence(q)) + (2 * solid(at).Shear * strains);
        }

        return (
            points.Sum(point => point.Weight * Energy(point.At)),
            points.Sum(point => point.Weight * solid(point.At).Density * p(point.At).Dot(q(point.At))));
    }

    private static double Strain(Field u, Point3 at, int i, int j)
    {
        // Five points differentiate a quartic exactly.
        double Derivative(int component, int axis)
        {
            double At(int steps) =>
                u(at + (steps * new Point3(axis == 0 ? 0.1 : 0, axis == 1 ? 0.1 : 0, axis == 2 ? 0.1 : 0)))[component];
            return ((8 * (At(1) - At(-1))) - (At(2) - At(-2))) / 1.2;
        }

        return (Derivative(i, j) + Derivative(j, i)) / 2;
    }
}
