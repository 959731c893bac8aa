using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Storage;
using MklTE.Tests.Meshing.Files;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class MeshCommandTests : MeshFileFixture
{
    [Test]
    public void It_prints_counts_measure_quality_and_regions()
    {
        var square = SampleMesh.Square(2);
        string path = Write(
            square with { Cells = [.. square.Cells.Select(cell => cell with { Group = cell.Tag < 3 ? 4 : 1 })] });

        Assert.That(Mklte.Run("mesh", path).Succeeded().Out, Is.EqualTo("""
            cells     8 triangles
            vertices  9, 1 interior
            bodies    1
            area      1
            extent    [0, 1] × [0, 1]
            edges     0.5 to 0.707
            angles    45.0° to 90.0°
            quality   mean 0.87, worst 0.87 near (0.25, 0.25); 1 is regular, 0 is flat

            region  name  cells        area
            1       -         6  0.75000000
            4       -         2  0.25000000

            """));
    }

    [Test]
    public void A_regular_tetrahedron_has_quality_one()
    {
        var mesh = new Mesh(3, [1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1], [0, 1, 2, 3], [1]);

        var quality = CellQuality.Of(mesh, Run.Workers);

        double angle = double.RadiansToDegrees(Math.Acos(1.0 / 3));
        Assert.That(
            new[] { quality.Worst, quality.LeastAngle, quality.GreatestAngle },
            Is.EqualTo(new[] { 1, angle, angle }).Within(1e-12));
    }

    [Test]
    public void A_mesh_without_interior_vertices_is_described_and_can_be_refined()
    {
        string path = Write(SampleMesh.Cube(1));

        var coarse = Mklte.Run("mesh", "--mesh", path, "--json").Exited(0, "no interior vertex", "--refine").Json;
        var fine = Mklte.Run("mesh", "--mesh", path, "--refine", "2", "--json").Succeeded().Json;

        Assert.That(
            ((int)coarse["interiorVertices"]!, (int)fine["interiorVertices"]!, (int)fine["cells"]!),
            Is.EqualTo((0, 27, 384)));
    }

    [Test]
    public void A_converted_mesh_keeps_its_points_cells_and_named_regions([Values("out.msh", "out.VTU")] string name)
    {
        Mklte.Run("mesh", "--mesh", Stored("box-41-binary.msh"), "--out", Folder.File(name)).Succeeded();

        Mesh given = Read(Stored("box-41-binary.msh")), written = Read(Folder.File(name));

        Assert.That(written.Points, Is.EqualTo(given.Points));
        Assert.That(
            Shapes(written, region => $"{region} {written.RegionNames[region]}"),
            Is.EqualTo(Shapes(given, region => $"{region} {given.RegionNames[region]}")));
    }

    [Test]
    public void Gmsh_files_get_positive_cells_positive_tags_and_safe_names()
    {
        var mesh = new Mesh(2, [0, 0, 1, 0, 1, 1, 0, 1], [0, 1, 2, 0, 3, 2], [1, -5])
        {
            RegionNames = new Dictionary<int, string> { [1] = "a \"b\"\n$EndPhysicalNames" },
        };

        MeshOutput.Write(Folder.File("out.msh"), mesh, order: 1, Run);

        var written = Read(Folder.File("out.msh"));
        Assert.That(written.RegionNames.Values, Is.EquivalentTo(new[] { "a 'b' $EndPhysicalNames", "-5" }));
        Assert.That(
            new[] { Simplex.SignedMeasure(written, 0), Simplex.SignedMeasure(written, 1) }, Is.All.EqualTo(0.5));
    }

    [Test]
    public void A_curved_file_keeps_its_order_and_a_result_serves_as_a_mesh()
    {
        Mklte.Run(
            "solve", "--domain", "disk", "--size", "0.2", "--order", "3", "-A", "1/4", "--out",
            Folder.File("disk.h5")).Succeeded();

        Mklte.Run("mesh", "--mesh", Folder.File("disk.h5"), "--refine", "1", "--out", Folder.File("disk.msh"))
            .Succeeded();

        Assert.That(((LagrangeGeometry)Read(Folder.File("disk.msh")).Curved!).Basis.Order, Is.EqualTo(3));
    }

    [Test]
    public void The_order_in_a_problem_file_counts_as_the_option_does()
    {
        Mklte.Run("mesh", "--domain", "disk", "--size", "0.3", "--order", "2", "--out", Folder.File("in.msh"))
            .Succeeded();
        string problem = Folder.Write("a.toml", "mesh = 'in.msh'\norder = 1");

        Mklte.Run("mesh", problem, "--out", Folder.File("out.msh")).Succeeded();

        Assert.That(Read(Folder.File("out.msh")).Curved, Is.Null);
    }

    [Test]
    public void A_size_for_a_finished_mesh_does_not_pass_silently() =>
        Mklte.Run("mesh", Stored("box-41.msh"), "--size", "0.1").Exited(0, "size is not used", "--refine");

    [Test]
    public void It_writes_neither_an_unknown_format_nor_over_its_input()
    {
        string path = Folder.Write("in.msh", SampleMesh.Square().ToGmsh());

        Mklte.Run("mesh", path, "--out", Folder.File("out.inp")).Exited(2, ".msh", ".vtu");
        Mklte.Run("mesh", path, "--refine", "1", "--out", path).Exited(2);

        Assert.That(File.ReadAllText(path), Is.EqualTo(SampleMesh.Square().ToGmsh()));
    }
}
