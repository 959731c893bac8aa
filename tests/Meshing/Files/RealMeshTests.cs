using System.Text;

namespace MklTE.Tests.Meshing.Files;

/// <summary>What real files carry besides the domain must not change an eigenvalue.</summary>
internal sealed class RealMeshTests : MeshFileFixture
{
    private static readonly Dictionary<string, Func<SampleMesh, SampleMesh>> Features = new()
    {
        ["tags with gaps"] = mesh => mesh.Retagged(tag => (3 * tag) + 10),
        ["sparse tags out of order"] = mesh => mesh.Retagged(tag => (tag * 7919 % 1009 * 1_000_000_007) + 1),
        ["unused nodes"] = mesh => mesh.With(new SampleNode(900, 0, 0), new(901, 5, 5, 5), new(902, double.NaN, 0)),
        ["points and lines"] = mesh =>
            mesh.With(new SampleCell(900, 15, 4, 1), new(901, 1, 5, 1, 2), new(902, 1, 5, 9, 10)),
        ["faces"] = mesh => mesh.Cells[0].Type == 4
            ? mesh.With(new SampleCell(900, 2, 4, 44, 45, 51), new(901, 3, 4, 1, 2, 8, 7))
            : mesh,
        ["a height"] = mesh => mesh.Shifted(0, 0, 3.5),
        ["either orientation"] = mesh => mesh with
        {
            Cells = [.. mesh.Cells.Select(cell =>
                cell.Tag % 3 == 0 ? cell with { Nodes = [cell.Nodes[1], cell.Nodes[0], .. cell.Nodes[2..]] } : cell)],
        },
        ["cells in two groups"] = mesh =>
            mesh.With([.. mesh.Cells.Take(20).Select(cell => cell with { Tag = cell.Tag + 900, Group = 2 })]),
        ["a repeated cell"] = mesh => mesh.With(mesh.Cells[7] with { Nodes = [.. mesh.Cells[7].Nodes.Reverse()] }),
        ["a far origin"] = mesh => mesh.Shifted(1e5, -1e5),
    };

    private static IEnumerable<string> FeatureNames => Features.Keys;

    private static IEnumerable<string> Plates => StoredNames("plate-*");

    [Test]
    public void A_feature_leaves_the_eigenvalues_alone(
        [ValueSource(nameof(FeatureNames))] string feature, [Values(2, 3)] int dimension)
    {
        var clean = dimension == 2 ? SampleMesh.Square() : SampleMesh.Cube();

        AssertSame(Eigenvalues(Write(Features[feature](clean))), Eigenvalues(Write(clean)));
    }

    [TestCaseSource(nameof(Plates))]
    public void Parametric_nodes_partitions_groups_and_second_order_leave_them_alone(string name) =>
        AssertSame(Eigenvalues(Stored(name)), Eigenvalues(Stored("plate-41.msh")));

    [Test]
    public void So_do_line_endings_and_a_byte_order_mark()
    {
        File.WriteAllText(
            Folder.File("saved.msh"), SampleMesh.Square().ToGmsh().ReplaceLineEndings("\r\n"), Encoding.UTF8);

        AssertSame(Eigenvalues(Folder.File("saved.msh")), Eigenvalues(Write(SampleMesh.Square())));
    }

    [Test]
    public void A_plane_mesh_may_stand_upright()
    {
        string upright = Write(SampleMesh.Square().Moved(node => new(node.Tag, node.X, 2, node.Y)));

        Assert.That(Shapes(Read(upright)), Is.EqualTo(Shapes(Read(Write(SampleMesh.Square())))));
        Assert.That(Run.Warnings, Has.One.Contains("x-z plane"));
    }

    [Test]
    public void The_unit_of_length_only_scales_them([Values(1e-9, 1e6)] double unit, [Values(2, 3)] int dimension)
    {
        var clean = dimension == 2 ? SampleMesh.Square() : SampleMesh.Cube();

        AssertSame([.. Eigenvalues(Write(clean.Scaled(unit))).Select(k => k * unit)], Eigenvalues(Write(clean)));
    }

    [Test]
    public void Separate_bodies_each_bring_their_own()
    {
        var square = SampleMesh.Square();
        double first = Eigenvalues(Write(square))[0];

        AssertSame(Eigenvalues(Write(square.Beside(square.Shifted(1.01)))), [first, first]);
    }

    [Test]
    public void Abaqus_parts_join_to_the_whole_when_merged()
    {
        var square = SampleMesh.Square();
        string Part(string name, Range cells) =>
            $"*Part, name={name}\n{(square with { Cells = square.Cells[cells] }).ToAbaqus()}*End Part\n";
        string path = Write(Part("low", ..36) + Part("high", 36..));

        AssertRefused(path, "hidden crack");
        AssertSame(Eigenvalues(path, "--coincident", "merge"), Eigenvalues(Write(square)));
    }

    [Test]
    public void A_kept_crack_parts_the_bodies()
    {
        var square = SampleMesh.Square();
        double first = Eigenvalues(Write(square))[0];

        AssertSame(Eigenvalues(Write(square.Beside(square.Shifted(1))), "--coincident", "keep"), [first, first]);
    }

    [TestCase("plate-22-groups.msh")]
    [TestCase("plate-41-groups.msh")]
    public void A_cell_in_several_groups_takes_the_smallest_with_a_warning(string name)
    {
        Assert.That(Read(Stored(name)).RegionNames.Values, Is.EquivalentTo(new[] { "core", "shell" }));
        Assert.That(Run.Warnings, Has.One.Contains("\"core\" and \"all\""));
    }

    private static void AssertSame(double[] actual, double[] expected) =>
        Assert.That(actual, Is.EqualTo(expected).Within(1e-6).Percent);
}
