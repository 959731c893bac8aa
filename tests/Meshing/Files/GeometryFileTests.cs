using System.Text;
using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files;
using MklTE.Meshing.Files.Cad;
using MklTE.Tests.Support;

namespace MklTE.Tests.Meshing.Files;

/// <summary>Geometry that the real gmsh meshes. Tests that need it are skipped where it is not installed.</summary>
internal sealed class GeometryFileTests : MeshFileFixture
{
    private const string Disk = """
        SetFactory("OpenCASCADE");
        Disk(1) = {0, 0, 0, 0.5};
        Physical Surface("core") = {1};
        Mesh.CharacteristicLengthMax = 0.01;

        """;

    [Test]
    public void A_script_is_meshed_in_its_place_at_the_size_and_order_given()
    {
        RequireGmsh();
        Folder.Write("shape.txt", Disk);
        string path = Folder.Write("-my \"odd\"; $disk.geo", "Include \"shape.txt\";\n");

        var mesh = MeshFile.Read(path, new() { Size = 0.1, Order = 4 }, Run);

        Assert.That(CellQuality.Of(mesh, Run.Workers).LongestEdge, Is.InRange(0.09, 0.14));
        Assert.That(mesh.RegionNames.Values, Is.EqualTo(new[] { "core" }));
        Assert.That(MeshMeasures.BoundaryPoints(UniformRefinement.Refine(mesh, Run.Workers))
            .Max(point => MeshMeasures.OffBoundary("disk", point)), Is.LessThan(1e-7));
        Assert.That(Directory.GetFiles(Folder.Path), Has.Length.EqualTo(2));
    }

    [Test]
    public void A_script_is_recoded_for_gmsh([Values("utf-16", "ascii")] string encoding)
    {
        RequireGmsh();
        File.WriteAllText(
            Folder.File("disk.geo"), "// A disk\r" + Disk.ReplaceLineEndings("\r"), Encoding.GetEncoding(encoding));

        var outcome = Mklte.Run("mesh", "--mesh", Folder.File("disk.geo"), "--size", "0.1", "--json").Succeeded();

        Assert.That((double)outcome.Json["measure"]!, Is.EqualTo(Math.PI / 4).Within(1).Percent);
    }

    [Test]
    public void Solids_of_a_step_file_become_regions_that_share_their_faces()
    {
        RequireGmsh();
        string script = Folder.Write(
            "two.geo", "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 0.5, 1};\n");
        GmshProgram.Run(script, [script, "-0", "-o", Folder.File("two.step")], Folder.Path, default);
        File.Move(Folder.File("two.step"), Folder.File("two"));

        var survey = MeshSurvey.Of(MeshFile.Read(Folder.File("two"), new() { Size = 0.4 }, Run), Run.Workers);

        Assert.That(survey.Summary.Bodies, Is.EqualTo(1));
        Assert.That(survey.Regions.Select(region => region.Measure), Is.EqualTo(new[] { 1, 0.5 }).Within(1e-9));
    }

    [Test]
    public void The_shells_of_an_stl_file_become_bodies_and_cavities([Values] bool binary)
    {
        RequireGmsh();
        var cube = SampleMesh.Cube(1);
        var facets = SampleStl.Facets(cube.Beside(cube.Scaled(0.5).Shifted(0.25, 0.25, 0.25)))
            .Concat(SampleStl.Facets(cube.Scaled(0.5).Shifted(2)));

        var summary = MeshSummary.Of(
            MeshFile.Read(WriteStl([.. facets], binary), new() { Size = 0.3 }, Run), Run.Workers);

        Assert.That(summary.Bodies, Is.EqualTo(2));
        Assert.That(summary.Measure, Is.EqualTo(1).Within(1e-9));
    }

    [Test]
    public void A_surface_of_four_facets_is_meshed()
    {
        RequireGmsh();
        Point3 o = default, x = new(1, 0, 0), y = new(0, 1, 0), z = new(0, 0, 1.5);

        Assert.That(
            Summary(WriteStl([[o, y, x], [o, x, z], [o, z, y], [x, y, z]], binary: false)).Measure,
            Is.EqualTo(0.25).Within(1e-9));
    }

    [Test]
    public void An_open_stl_surface_is_refused() =>
        AssertRefused(WriteStl(SampleStl.Facets(SampleMesh.Cube(1))[1..], binary: false), "near (", "not closed");

    [Test]
    public void The_errors_of_gmsh_are_passed_on()
    {
        RequireGmsh();

        AssertRefused(Folder.Write("bad.geo", "\nPoint(1) = {0, 0;\n"), "line 2", "syntax error");
    }

    [Test]
    public void A_script_under_another_name_is_never_run() =>
        AssertRefused(Folder.Write("disk.msh", Disk), "format is not known");

    [Test]
    public void Without_gmsh_the_message_says_how_to_install_it()
    {
        var start = Mklte.StartInfo("mesh", "--mesh", Folder.Write("disk.geo", Disk));
        start.Environment["PATH"] = Folder.Path;

        Mklte.RunProcess(start).Exited(4, "needs the gmsh program", "apt install gmsh");
    }

    private static void RequireGmsh()
    {
        if (GmshProgram.Locate() is null)
        {
            Assert.Ignore("gmsh is not installed.");
        }
    }

    private string WriteStl(Point3[][] facets, bool binary)
    {
        File.WriteAllBytes(Folder.File("part"), SampleStl.Write(facets, binary));
        return Folder.File("part");
    }
}
