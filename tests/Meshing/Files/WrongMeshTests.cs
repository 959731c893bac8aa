using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Tests.Support;

namespace MklTE.Tests.Meshing.Files;

/// <summary>Meshes that would give a wrong answer are refused, with the place and the remedy.</summary>
internal sealed class WrongMeshTests : MeshFileFixture
{
    private static readonly SampleMesh Square = SampleMesh.Square(4);
    private static readonly SampleMesh Cube = SampleMesh.Cube(2);

    [Test]
    public void A_surface_only() =>
        AssertRefused(
            Write(Square.Moved(node => node with { Z = node.X * node.Y })), "only a surface", "Mesh the volume");

    [Test]
    public void Lines_only() =>
        AssertRefused(
            Write(Square with { Cells = [new(1, 1, 1, 1, 2)] }), "no triangles or tetrahedra", "physical group");

    [Test]
    public void Quadrilaterals_or_hexahedra()
    {
        AssertRefused(
            Write(Square.With(new SampleCell(77, 3, 1, 1, 2, 7, 6))), "element 77", "quadrilateral",
            "remesh with triangles");
        AssertRefused(
            Write(Cube.With(new SampleCell(78, 5, 1, 1, 2, 5, 4, 10, 11, 14, 13))), "element 78", "hexahedron");
    }

    [Test]
    public void A_flat_cell([Values(1e-9, 1, 1e9)] double unit)
    {
        AssertRefused(
            Write(Square.Scaled(unit).With(new SampleCell(412, 2, 1, 1, 7, 13))), "element 412", "zero area",
            "remove it");
        AssertRefused(
            Write(Cube.Scaled(unit).Shifted(1e6 * unit).With(new SampleCell(412, 4, 1, 1, 2, 15, 14))),
            "element 412",
            "zero volume");
        AssertRefused(
            Write(Cube.Scaled(unit).With(new SampleCell(412, 4, 1, 1, 2, 2, 14))), "element 412", "zero volume");
    }

    [Test]
    public void Thin_cells_are_not_flat() =>
        Assert.That(
            Summary(Write(Cube.Moved(node => node with { Z = node.Z * 1e-7 }))).Measure,
            Is.EqualTo(1e-7).Within(1e-9).Percent);

    [Test]
    public void A_face_of_three_cells()
    {
        AssertRefused(
            Write(Square.With(new SampleCell(99, 2, 1, 1, 7, 3))),
            "elements 1, 2 and 99",
            "three cells share one edge");
        AssertRefused(Write(Cube.With(new SampleCell(99, 4, 1, 1, 2, 14, 19))), "and 99", "three cells share one face");
    }

    [TestCase("nan")]
    [TestCase("-inf")]
    [TestCase("1e999")]
    public void A_coordinate_that_is_not_finite(string value) =>
        AssertRefused(
            Write(Square.ToGmsh().Replace("\n13 0.5 ", $"\n13 {value} ", StringComparison.Ordinal)),
            "node 13",
            "not finite");

    [Test]
    public void A_decimal_comma() =>
        AssertRefused(
            Write(Square.ToGmsh().Replace("\n13 0.5 ", "\n13 0,5 ", StringComparison.Ordinal)), "line 18", "\"0,5\"",
            "with a point");

    [Test]
    public void A_non_breaking_space() =>
        AssertRefused(
            Write(Square.ToGmsh().Replace("\n13 0.5 ", "\n13\u00A00.5 ", StringComparison.Ordinal)),
            "line 18",
            "non-breaking");

    [Test]
    public void A_node_that_is_missing_or_defined_twice()
    {
        AssertRefused(Write(Square.With(new SampleCell(99, 2, 1, 1, 2, 600))), "element 99 refers to node 600");
        AssertRefused(Write(Square.With(new SampleNode(13, 9, 9))), "node 13", "defined twice");
    }

    [Test]
    public void No_interior_node()
    {
        string path = Write(SampleMesh.Square(1));

        Mklte.Run("solve", "--mesh", path, "-A", "1/4").Exited(2, "--refine");
        Mklte.Run("solve", "--mesh", path, "-A", "1/4", "--refine", "3", "--count", "1").Succeeded();
    }

    [Test]
    public void A_fold()
    {
        AssertRefused(Write(Square.Moved(node => node.Tag == 13 ? node with { X = 0.8 } : node)), "elements", "folded");
        AssertRefused(
            Write(SampleMesh.Cube(3).Moved(node => node.Tag == 22 ? node with { X = 0.8 } : node)),
            "elements",
            "folded");
    }

    [Test]
    public void Coincident_nodes_unless_merged_or_kept([Values(0, 1e-6)] double gap)
    {
        string path = Write(Cube.Beside(Cube.Shifted(1 + gap)));

        AssertRefused(path, "nodes 3 and 1001", "hidden crack", "--coincident merge", "--coincident keep");
        Assert.That(
            Summary(path, CoincidentNodes.Merge) with { Measure = 2 }, Is.EqualTo(new MeshSummary(3, 45, 3, 96, 1, 2)));
        Assert.That(
            Summary(path, CoincidentNodes.Keep) with { Measure = 2 }, Is.EqualTo(new MeshSummary(3, 54, 2, 96, 2, 2)));
    }

    [Test]
    public void Cells_that_each_have_their_own_nodes_merge_to_the_whole()
    {
        var loose = new SampleMesh(
            [.. Cube.Cells.SelectMany(cell =>
                cell.Nodes.Select(node => Cube.Nodes[node - 1] with { Tag = (100 * cell.Tag) + node }))],
            [.. Cube.Cells.Select(cell =>
                cell with { Nodes = [.. cell.Nodes.Select(node => (100 * cell.Tag) + node)] })]);

        Assert.That(
            Summary(Write(loose), CoincidentNodes.Merge) with { Measure = 1 },
            Is.EqualTo(new MeshSummary(3, 27, 1, 48, 1, 1)));
    }

    [Test]
    public void A_hanging_node()
    {
        // Element 11 is (7, 8, 13); only it is split at the middle of its edge from 7 to 13.
        var split = (Square with { Cells = [.. Square.Cells.Where(cell => cell.Tag != 11)] })
            .With(new SampleNode(99, 0.375, 0.375)).With(new SampleCell(98, 2, 1, 7, 8, 99), new(99, 2, 1, 8, 13, 99));

        AssertRefused(Write(split), "elements 12 and 9", "hanging node", "--coincident keep");
        Assert.That(Summary(Write(split), CoincidentNodes.Keep).Cells, Is.EqualTo(33));
    }

    [Test]
    public void Meshes_that_do_not_match_where_they_touch_even_when_merged() => Mklte
        .Run("mesh", "--mesh", Write(Cube.Beside(SampleMesh.Cube(3).Shifted(1))), "--coincident", "merge")
        .Exited(2, "touch without sharing a face", "near (1, ");

    [Test]
    public void Bodies_that_overlap([Values("refuse", "merge", "keep")] string coincident)
    {
        var nested = Cube.Beside(Cube.Scaled(0.1).Shifted(0.21, 0.13, 0.34));
        var crossing = Square.Beside(Square.Shifted(0.6, 0.3));

        Mklte.Run("mesh", "--mesh", Write(nested), "--coincident", coincident)
            .Exited(2, "they overlap", "BooleanFragments");
        Mklte.Run("mesh", "--mesh", Write(crossing), "--coincident", coincident).Exited(2, "they overlap");
    }

    [Test]
    public void Built_in_meshes_pass_every_check(
        [ValueSource(typeof(BuiltInDomain), nameof(BuiltInDomain.All))] BuiltInDomain domain)
    {
        var mesh = domain.PlanOfSize(0.15).Build(Run.Workers);

        var built = MeshBuilder.FromArrays(mesh.Dimension, mesh.Points, mesh.Cells, [], CoincidentNodes.Refuse, Run);

        Assert.That(
            (built.VertexCount, built.CellCount, Run.Warnings.Count),
            Is.EqualTo((mesh.VertexCount, mesh.CellCount, 0)));
    }

    [TestCase(new[] { 0, 1, 3 }, "there is no node 3")]
    [TestCase(new[] { 0, 1, -1 }, "there is no node -1")]
    [TestCase(new[] { 0, 1 }, "each cell needs 3 nodes")]
    [TestCase(new int[0], "no triangles")]
    public void Arrays_that_do_not_fit(int[] cells, string phrase) => Assert.That(
        () => MeshBuilder.FromArrays(2, [0, 0, 1, 0, 0, 1], cells, [], CoincidentNodes.Refuse, Run),
        Throws.TypeOf<InputException>().With.Message.Contains(phrase));
}
