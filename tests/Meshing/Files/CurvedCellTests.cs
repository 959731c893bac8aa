using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Tests.Support;

namespace MklTE.Tests.Meshing.Files;

internal sealed class CurvedCellTests : MeshFileFixture
{
    private static IEnumerable<string> StraightFiles => StoredNames("order*");

    [TestCaseSource(nameof(StraightFiles))]
    public void Nodes_are_taken_in_the_order_of_the_program_that_wrote_them(string name)
    {
        Assert.That(Read(Stored(name)).Curved, Is.Null);
        Assert.That(Run.Warnings, Is.Empty);
    }

    [TestCase("order2-prism.msh", "0.04999999999986705")]
    [TestCase("order2-prism-gmsh.inp", "0.049999999999867,")]
    [TestCase("order2-prism-gmsh.vtk", "0.04999999999986705")]
    public void A_moved_midpoint_bends_its_cell_through_it(string name, string y)
    {
        string text = File.ReadAllText(Stored(name));
        var mesh = Read(Write(text.Replace($"{y} 0\n", $"0.00{y[4..]} 0\n", StringComparison.Ordinal)));

        var geometry = (LagrangeGeometry)mesh.Curved!;
        var nodes = Enumerable.Range(0, mesh.CellCount).Where(geometry.IsCurved)
            .SelectMany(cell => Enumerable.Range(0, 10).Select(node => geometry.Node(cell, node)));
        Assert.That(nodes.Min(node => (node - new Point3(0.5, 0.01, 0)).Length), Is.LessThan(1e-11));
    }

    [Test]
    public void A_polynomial_shape_is_kept_exactly_through_renumbering(
        [Values(2, 3)] int dimension, [Values(2, 3, 4)] int order)
    {
        // x moves by a polynomial of the other coordinates, which the cells' maps can follow exactly.
        double Bend(double[] point) => 0.05 * Math.Pow((1.5 * point[1]) - (0.7 * point[^1]), order);
        var straight = Read(Write(dimension == 2 ? SampleMesh.Square(3) : SampleMesh.Cube(2)));
        var space = new MklTE.Assembly.LagrangeSpace(straight, order, Run.Workers);
        double[] bent =
            [.. space.Points.Chunk(dimension).SelectMany(point => point[1..].Prepend(point[0] + Bend(point)))];
        int[] backward = [.. space.CellNodes.Chunk(space.Basis.Count).Reverse().SelectMany(cell => cell)];

        var mesh = MeshBuilder.FromArrays(dimension, bent, backward, [], CoincidentNodes.Refuse, Run, order);

        double[] reference = [0.2, 0.35, 0.1], point = new double[dimension],
        jacobian = new double[dimension * dimension];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            double[] unbent = [.. mesh.Cell(cell).ToArray().Select(vertex => mesh.Point(vertex).ToArray())
                .Select(corner => corner[0] - Bend(corner))];
            mesh.Curved!.Map(cell, reference.AsSpan(0, dimension), point, jacobian);
            double expected = unbent[0] + unbent.Skip(1).Zip(reference, (x, share) => share * (x - unbent[0])).Sum();
            Assert.That(point[0] - Bend(point), Is.EqualTo(expected).Within(1e-13));
        }

        Assert.That(MeshMeasures.GeometryDefect(mesh), Is.LessThan(1e-8));
    }

    [Test]
    public void Written_cells_come_back_curved(
        [Values("msh", "vtu")] string extension, [Values("2", "3", "4")] string order)
    {
        string path = Folder.File("ball." + extension);
        Mklte.Run("mesh", "--domain", "ball", "--size", "0.6", "--order", order, "--out", path).Succeeded();

        var fine = UniformRefinement.Refine(UniformRefinement.Refine(Read(path), Run.Workers), Run.Workers);

        Assert.That(
            MeshMeasures.BoundaryPoints(fine).Max(point => MeshMeasures.OffBoundary("ball", point)),
            Is.LessThan(order == "2" ? 5e-3 : 1e-3));
    }

    [Test]
    public void A_curved_file_gives_the_digits_that_straight_cells_cannot()
    {
        const double Exact = 5.8052161104;
        string curved = Folder.File("curved.msh"), straight = Folder.File("straight.msh");
        Mklte.Run("mesh", "--domain", "disk", "--size", "0.1", "--order", "3", "--out", curved).Succeeded();
        Mklte.Run("mesh", "--mesh", curved, "--order", "1", "--out", straight).Succeeded();

        Assert.That(Eigenvalues(curved, "--order", "3")[0], Is.EqualTo(Exact).Within(1e-4));
        Assert.That(Eigenvalues(straight, "--order", "3")[0], Is.Not.EqualTo(Exact).Within(5e-3));
    }

    [TestCase(0.5, 0.6, true)]
    [TestCase(0.2, 0, true)]
    [TestCase(0.25, 0, false)]
    [TestCase(0.5, -0.6, false)]
    public void A_tangled_cell_is_named(double x, double y, bool isTangled)
    {
        string path = Write(new SampleMesh(
            [new(1, 0, 0), new(2, 1, 0), new(3, 0, 1), new(4, x, y), new(5, 0.5, 0.5), new(6, 0, 0.5)],
            [new(412, 9, 1, 1, 2, 3, 4, 5, 6)]));

        Mklte.Run("mesh", "--mesh", path).Exited(isTangled ? 2 : 0, isTangled ? ["element 412", "tangled"] : []);
    }

    [Test]
    public void Mixed_orders_are_taken_as_straight_with_a_warning()
    {
        var mesh = Read(
            Write(
                new SampleMesh(
                    [
                        new(1, 0, 0),
                        new(2, 1, 0),
                        new(3, 0, 1),
                        new(4, 0.5, -0.1),
                        new(5, 0.5, 0.5),
                        new(6, 0, 0.5),
                        new(7, 1, 1),
                    ],
                    [new(1, 9, 1, 1, 2, 3, 4, 5, 6), new(2, 2, 1, 2, 7, 3)])));

        Assert.That((mesh.CellCount, mesh.VertexCount, mesh.Curved), Is.EqualTo((2, 4, (CurvedGeometry?)null)));
        Assert.That(Run.Warnings, Has.One.Contains("taken as straight"));
    }
}
