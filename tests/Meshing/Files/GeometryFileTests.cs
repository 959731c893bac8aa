using System.Text;
using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files;
using MklTE.Meshing.Files.Gmsh;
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
        FromGmsh("two.step", "Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 0.5, 1};", "-0");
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

    [TestCase("#!/bin/sh\necho 'error while loading shared libraries: libGLU.so.1' >&2\nexit 127", "libGLU")]
    [TestCase("#!/bin/sh\necho 'ModuleNotFoundError: gmsh' >&2\nexit 1", "ModuleNotFoundError")]
    [TestCase("#!/no/such/interpreter", "does not start")]
    [System.Runtime.Versioning.SupportedOSPlatform("linux")]
    public void A_gmsh_that_cannot_start_is_a_fault_of_the_machine(string program, string cause)
    {
        File.SetUnixFileMode(Folder.Write("gmsh", program + "\n"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        var start = Mklte.StartInfo("mesh", "--mesh", Folder.Write("disk.geo", Disk));
        start.Environment["PATH"] = Folder.Path;

        Mklte.RunProcess(start).Exited(4, "does not start", cause);
    }

    [Test]
    public void Included_scripts_are_recoded_and_found_in_other_folders()
    {
        RequireGmsh();
        Directory.CreateDirectory(Folder.File("model"));
        File.WriteAllText(Folder.File("sizes.geo"), "R = 2;\r\n", Encoding.Unicode);
        FromGmsh("model/plate.brep", "Rectangle(1) = {0, 0, 0, 1, 1};", "-0");
        string path = Folder.Write("model/main.geo", """
            SetFactory("OpenCASCADE");
            Include "../sizes.geo";
            Merge StrCat("plate", ".brep");
            Dilate {{0, 0, 0}, R} { Surface{1}; }

            """);

        Assert.That(MeshSummary.Of(MeshFile.Read(path, new(), Run), Run.Workers).Measure, Is.EqualTo(4).Within(1e-9));
        Assert.That(Directory.GetFiles(Folder.Path, "*", SearchOption.AllDirectories), Has.Length.EqualTo(4));
    }

    [Test]
    public void Loose_faces_that_close_are_sewn_into_a_solid()
    {
        string path = FromGmsh("faces.step", "Box(1) = {0, 0, 0, 1, 2, 3}; Delete{ Volume{1}; }", "-0");

        Assert.That(Measure(path, size: 1), Is.EqualTo(6).Within(1e-9));
    }

    [Test]
    public void Loose_faces_that_do_not_close_are_refused() => AssertRefused(
        FromGmsh("open.step", "Box(1) = {0, 0, 0, 1, 1, 1}; Delete{ Volume{1}; } Delete{ Surface{1}; }", "-0"),
        "only a surface");

    [Test]
    public void A_sheet_beside_a_solid_is_named()
    {
        Measure(FromGmsh("sheet.step", "Box(1) = {0, 0, 0, 1, 1, 1}; Rectangle(9) = {2, 0, 0, 1, 1};", "-0"), size: 1);

        Assert.That(Run.Warnings, Has.One.Contains("lies on no meshed volume"));
    }

    [Test]
    public void A_size_at_which_gmsh_fails_is_made_smaller_with_a_warning()
    {
        RequireGmsh();

        Assert.That(Measure(Repository.DataFile("files/ball.step"), size: 5), Is.EqualTo(4.19).Within(5).Percent);
        Assert.That(Run.Warnings, Has.One.Contains("could not mesh it at the size given"));
    }

    [Test]
    public void The_default_size_follows_the_scale_and_the_waves_sought()
    {
        RequireGmsh();
        double Cells(double radius, params string[] options)
        {
            string script = Folder.Write(
                "disk.geo",
                FormattableString.Invariant($"SetFactory(\"OpenCASCADE\"); Disk(1) = {{0, 0, 0, {radius}}};\n"));
            var outcome = Mklte.Run(["solve", "--mesh", script, "--order", "3", "--json", .. options]).Succeeded();
            Assert.That(outcome.Error, Does.Not.Contain("too coarse"));
            return (double)outcome.Json["mesh"]!["cells"]!;
        }

        double plain = Cells(0.5, "-A", "1/4");

        Assert.That(Cells(500, "-A", "1/4"), Is.EqualTo(plain).Within(10).Percent);
        Assert.That(Cells(0.5, "-A", "1/4", "--range", "20:20.5"), Is.GreaterThan(3 * plain));
    }

    [Test]
    public void A_thin_wall_gets_vertices_inside_at_the_default_size()
    {
        string path = FromGmsh("wall.step", "Rectangle(1) = {0, 0, 0, 1, 2e-4};", "-0");

        Assert.That(
            (int)Mklte.Run("mesh", "--mesh", path, "--json").Succeeded().Json["interiorVertices"]!, Is.Positive);
    }

    [Test]
    public void A_few_tangled_cells_are_made_straight_and_the_others_stay_curved()
    {
        string path = FromGmsh("disk.msh", "Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.1;", "-2", "-order", "3");
        var raw = GmshReader.Read(Scanner.Open(path, Run.Workers), Run).Mesh;
        raw.Points[3 * raw.Blocks[^1].Cell(0)[^1]] += 0.3;
        Assert.That(() => new MeshReadOptions().Build(raw, Run), Throws.TypeOf<InputException>());

        var (straightened, cells) = Straightening.Of(raw, null, Run)!.Value;

        Assert.That(cells, Is.EqualTo(1));
        Assert.That(new MeshReadOptions().Build(straightened, Run).Curved, Is.Not.Null);
    }

    [Test]
    public void A_rod_of_facets_keeps_its_volume_at_a_size_that_would_cut_its_corners()
    {
        RequireGmsh();

        Assert.That(Measure(Repository.DataFile("files/longrod.stl"), size: 2), Is.EqualTo(62.73).Within(0.5).Percent);
    }

    [Test]
    public void Facets_may_face_either_way_and_miss_each_other_by_rounding()
    {
        RequireGmsh();
        var random = new Random(3);
        Point3 Rounded(Point3 point) => point + (2e-7 * new Point3(random.NextDouble(), random.NextDouble(), 0));
        Point3[][] facets = [.. SampleStl.Facets(SampleMesh.Cube(1))
            .Select((facet, place) => (place % 3 == 0 ? facet.Reverse() : facet).Select(Rounded).ToArray())];

        Assert.That(Measure(WriteStl(facets, binary: false), size: 0.5), Is.EqualTo(1).Within(1e-5));
    }

    [TestCase(1, 0.25, 1.125)]
    [TestCase(0.75, 0.25, 1.0625)]
    [TestCase(1, 0, 1.125)]
    public void Solids_of_facets_that_touch_or_overlap_become_one_body(double x, double y, double volume)
    {
        RequireGmsh();
        var cube = SampleMesh.Cube(1);
        string path =
            WriteStl([.. SampleStl.Facets(cube), .. SampleStl.Facets(cube.Scaled(0.5).Shifted(x, y, y))], false);

        var summary = MeshSummary.Of(MeshFile.Read(path, new() { Size = 0.4 }, Run), Run.Workers);

        Assert.That(summary.Bodies, Is.EqualTo(1));
        Assert.That(summary.Measure, Is.EqualTo(volume).Within(1e-9));
        Assert.That(Run.Warnings, Has.One.Contains("touch or overlap"));
    }

    private double Measure(string path, double size) =>
        MeshSummary.Of(MeshFile.Read(path, new() { Size = size }, Run), Run.Workers).Measure;

    private string WriteStl(Point3[][] facets, bool binary)
    {
        File.WriteAllBytes(Folder.File("part"), SampleStl.Write(facets, binary));
        return Folder.File("part");
    }
}
