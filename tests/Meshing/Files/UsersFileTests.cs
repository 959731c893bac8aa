using MklTE.Tests.Support;

namespace MklTE.Tests.Meshing.Files;

/// <summary>
/// The files in tests/Data/files, each as a user might bring it: the right answer, or the true cause.
/// </summary>
internal sealed class UsersFileTests : MeshFileFixture
{
    private const double DiskK = 5.8052161;

    // From quartic elements on a fine mesh; tests/Data/paper.tsv has it.
    private const double CubeK = 5.2540;

    private static readonly double[] SquareK = [7.030582, 7.264894, 8.205234];

    // Some of the scripts write files beside themselves.
    [SetUp]
    public void CopyFiles() => Array.ForEach(
        Directory.GetFiles(Repository.DataFile("files")), path => File.Copy(path, Folder.File(Path.GetFileName(path))));

    [Test]
    public void The_square_is_the_same_in_every_format(
        [Values("sq.msh", "freefem.msh", "comsol.mphtxt", "netgen.vol.gz", "nastran.bdf", "sq.msh.gz", "savetxt.node",
            "savetxt.ele", "mfem.mesh")] string name) =>
        Assert.That(Solve(name, "--count", "3").Succeeded().K, Is.EqualTo(SquareK).Within(1e-6));

    [TestCase("one_face.msh", "the model is a solid", "Physical Volume")]
    [TestCase("split_1.msh", "only 1 of the 3 partitions", "-part_split")]
    [TestCase("CAX3.inp", "line 51", "axisymmetric")]
    public void Another_body_than_the_one_meant_is_refused(string name, string cause, string detail) =>
        Solve(name).Exited(2, cause, detail);

    [TestCase("only_shell.geo", "no physical group holds surface 2")]
    [TestCase("stale_tag.geo", "surface 3, and the group \"shell\" is empty")]
    public void A_part_outside_the_groups_is_solved_and_named(string name, string phrase)
    {
        RequireGmsh();

        var outcome = Solve(name, "--order", "3", "--size", "0.05", "--count", "1").Exited(0, phrase, "--omit 0");

        Assert.That(outcome.K[0], Is.EqualTo(DiskK).Within(1e-5));
    }

    [Test]
    public void Entity_numbers_are_not_taken_for_physical_ones() =>
        Mklte.Run("solve", Folder.File("bynumber.toml"), "--mesh", Folder.File("swap22all.msh"))
            .Exited(2, "-save_all", "'2' is not a region", "entity 2");

    [Test]
    public void A_size_holds_over_the_mesh_that_a_script_makes_itself()
    {
        RequireGmsh();

        // 0.785 / (0.433 · 0.02²) triangles.
        Assert.That(Describe("meshsave.geo", "cells", "--size", "0.02"), Is.EqualTo(4530).Within(10).Percent);
    }

    [Test]
    public void A_size_that_a_script_overrules_gets_a_warning()
    {
        RequireGmsh();

        Solve("transf.geo", "--size", "0.02").Exited(0, "--size 0.02 is ignored", "Transfinite");
    }

    [Test]
    public void The_unit_of_a_step_file_is_shown()
    {
        RequireGmsh();

        var outcome =
            Solve("box_metres.step", "--order", "2", "--size", "250").Exited(0, "is in metres", "k is per mm");

        Assert.That(outcome.K[0], Is.EqualTo(CubeK / 1000).Within(6).Percent);
    }

    [Test]
    public void A_shell_inside_another_is_said_to_be_a_cavity()
    {
        RequireGmsh();

        var outcome =
            Mklte.Run("mesh", "--mesh", Folder.File("nested.stl"), "--size", "0.2", "--json").Exited(0, "cavity");

        Assert.That((double)outcome.Json["measure"]!, Is.EqualTo(1 - 0.064).Within(1e-6));
    }

    [TestCase("ball.step", "11", 5.2036)]
    [TestCase("box.step", "1/4", CubeK)]
    public void A_step_file_is_solved_with_no_option(string name, string tensor, double k)
    {
        RequireGmsh();

        var outcome = Mklte.Run("solve", "--mesh", Folder.File(name), "-A", tensor, "--json").Succeeded();

        Assert.That(outcome.K[0], Is.EqualTo(k).Within(2.5).Percent);
        Assert.That(outcome.Error, Does.Not.Contain("too coarse"));
    }

    [Test]
    public void A_scatterer_in_air_is_named_and_solved_without_the_air()
    {
        RequireGmsh();
        Mklte.Run("solve", Folder.File("air.toml")).Exited(2, "meshed in air", "--omit air");

        var outcome = Mklte.Run("solve", Folder.File("air.toml"), "--omit", "air", "--json").Succeeded();

        Assert.That(outcome.K[0], Is.EqualTo(1.98799).Within(2e-4));
    }

    [Test]
    public void An_array_of_domains_gives_the_regions() => Assert.That(
        Mklte.Run("solve", Folder.File("two.toml"), "--mesh", Folder.File("domain.vtu"), "--json").Succeeded().K[0],
        Is.EqualTo(4.887529).Within(1e-6));

    [Test]
    public void A_disk_is_solved_however_its_script_is_written(
        [Values("format.geo", "inc_bom.geo", "disk.geo_unrolled")] string name)
    {
        RequireGmsh();

        Assert.That(
            Solve(name, "--order", "3", "--count", "1").Succeeded().K[0], Is.EqualTo(DiskK).Within(0.05).Percent);
    }

    [Test]
    public void A_cube_is_solved_as_a_cube(
        [Values("one_face.geo", "freecad_style.geo", "box.brep", "boxtail.stl")] string name)
    {
        RequireGmsh();

        var outcome = Solve(name, "--order", "3", "--size", "0.3", "--count", "1").Succeeded();

        Assert.That(outcome.K[0], Is.EqualTo(CubeK).Within(1).Percent);
    }

    [Test]
    public void Two_cubes_that_share_a_face_are_one_body()
    {
        RequireGmsh();

        var mesh = Solve("touch.stl", "--order", "2", "--size", "0.3", "--count", "1").Succeeded().Json["mesh"]!;

        Assert.That(
            new[] { (double)mesh["bodies"]!, (double)mesh["measure"]! }, Is.EqualTo(new[] { 1, 2 }).Within(1e-9));
    }

    [TestCase("dolfin.xml", "DOLFIN")]
    [TestCase("meshio_default.msh", "Ansys")]
    public void The_line_that_a_message_gives_for_meshio_works(string name, string format)
    {
        File.Move(Folder.File(name), Folder.File($"it's a $HOME {name}"));
        string message = Solve($"it's a $HOME {name}").Exited(2, format).Error;

        Shell(message[message.IndexOf("meshio convert", StringComparison.Ordinal)..]);

        Assert.That(Solve("mesh.vtu", "--count", "3").Succeeded().K, Is.EqualTo(SquareK).Within(1e-6));
    }

    [Test]
    public void The_lines_that_a_message_gives_for_matlab_work()
    {
        string message = Solve("pdetool.mat").Exited(2, "MATLAB").Error;

        Python.Octave(
            Folder.Path, $"load pdetool.mat; {message[message.IndexOf("f = fopen", StringComparison.Ordinal)..]}");

        Assert.That(Solve("mesh.msh", "--count", "3").Succeeded().K, Is.EqualTo(SquareK).Within(1e-6));
    }

    [TestCase("a.xdmf", "<!DOCTYPE Xdmf SYSTEM \"Xdmf.dtd\" []>\n<Xdmf Version=\"3.0\">", "XDMF")]
    [TestCase("a.dat", "CDF\u0002\0\0\0\0", "Exodus")]
    [TestCase("a.dat", "(0 \"GAMBIT to Fluent File\")\n", "Ansys Fluent")]
    [TestCase("a.dat", "# Blender\nv 0 0 0\n", "OBJ")]
    [TestCase("a.dat", "ply\nformat ascii 1.0\n", "PLY")]
    [TestCase("a.dat", "OFF\n4 4 0\n", "OFF")]
    [TestCase("a.dat", "% a case\nNDIME= 2\n", "SU2")]
    [TestCase("a.geo", "# a cube\nalgebraic3d\n", "Netgen's geometry")]
    [TestCase("a.mesh", "MFEM NURBS mesh v1.0\n", "PrintVTK")]
    [TestCase("a.txt", "Some notes\n", "not known")]
    public void A_format_that_is_not_read_is_named_and_never_called_damaged(string name, string text, string phrase) =>
        Assert.That(
            Mklte.Run("mesh", "--mesh", Folder.Write(name, text)).Exited(2, phrase).Error, Does.Not.Contain("damaged"));

    private void Shell(string line)
    {
        const int NotFound = 127;
        var outcome = Mklte.RunProcess(new("sh", ["-c", line])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Folder.Path,
        });
        if (outcome.ExitCode == NotFound)
        {
            Assert.Ignore("The program meshio is not installed.");
        }

        outcome.Succeeded();
    }

    private Outcome Solve(string name, params string[] options) =>
        Mklte.Run(["solve", "--mesh", Folder.File(name), "-A", "1/4", "--json", .. options]);

    private double Describe(string name, string key, params string[] options) =>
        (double)Mklte.Run(["mesh", "--mesh", Folder.File(name), "--json", .. options]).Succeeded().Json[key]!;
}
