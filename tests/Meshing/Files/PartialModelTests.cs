using MklTE.Meshing;
using MklTE.Meshing.Files;
using MklTE.Tests.Support;

namespace MklTE.Tests.Meshing.Files;

/// <summary>A file that holds less than its model, or another body than it seems to, never passes in silence.</summary>
internal sealed class PartialModelTests : MeshFileFixture
{
    private const string TwoSquares = "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 2, 1}; Coherence;\n";

    [TestCase("msh41", "", "no cells for surface 2")]
    [TestCase("msh22", "Physical Curve(5) = {Curve{:}};", "a curve here lies on no meshed surface")]
    [TestCase("msh22", "Physical Surface(\"gone\") = {77};", "physical group \"gone\"")]
    public void A_part_that_gmsh_did_not_save_is_named(string format, string more, string phrase)
    {
        string path =
            FromGmsh("part.msh", $"{TwoSquares}Physical Surface(1) = {{1}};\n{more}", "-2", "-format", format);

        Assert.That(Summary(path).Measure, Is.EqualTo(1).Within(1e-9));
        Assert.That(Run.Warnings, Has.One.Contains(phrase));
    }

    [Test]
    public void Each_file_of_a_split_mesh_is_refused([Values("msh22", "msh41")] string format, [Values] bool ghosts)
    {
        string[] options = ["-2", "-format", format, "-part", "3", "-part_split"];
        FromGmsh("p.msh", TwoSquares, ghosts ? [.. options, "-part_ghosts"] : options);

        Array.ForEach(
            ["p_1.msh", "p_2.msh", "p_3.msh"], name => AssertRefused(Folder.File(name), "only 1 of", "partitions"));
    }

    [Test]
    public void A_piece_of_a_parallel_vtk_file_gets_a_warning()
    {
        File.Copy(Stored("box-vtk-ascii.vtu"), Folder.File("u_0.vtu"));
        Folder.Write("u.pvtu", "<VTKFile><Piece Source=\"u_0.vtu\"/><Piece Source=\"u_1.vtu\"/></VTKFile>");

        Read(Folder.File("u_0.vtu"));

        Assert.That(Run.Warnings, Has.One.Contains("one of the 2 partitions"));
    }

    [Test]
    public void Unnamed_groups_that_were_lost_get_a_warning_where_regions_go_by_number()
    {
        string script = $"{TwoSquares}Physical Surface(1) = {{2}}; Physical Surface(2) = {{1}};";
        string path = FromGmsh("all.msh", script, "-2", "-format", "msh22", "-save_all");

        Assert.That(Mklte.Run("mesh", "--mesh", path).Succeeded().Error, Does.Not.Contain("warning"));
        Mklte.Run("mesh", "--mesh", path, "--omit", "2").Exited(0, "numbered as the entities");
    }

    [Test]
    public void A_leftover_of_a_script_that_overlaps_the_groups_is_left_out_and_named()
    {
        RequireGmsh();
        string path = Folder.Write("tool.geo", """
            SetFactory("OpenCASCADE");
            Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.9, 0.5, 0, 0.3};
            Physical Surface("plate") = {1};

            """);

        Assert.That(MeshSummary.Of(MeshFile.Read(path, new(), Run), Run.Workers).Measure, Is.EqualTo(1).Within(1e-9));
        Assert.That(Run.Warnings, Has.One.Contains("holds surface 2. That part is left out"));
    }

    [Test]
    public void Axisymmetric_types_are_refused(
        [Values("CAX3", "CAX6M", "CGAX3", "DCAX3", "ACAX3", "CAX4R")] string type) =>
        AssertRefused(
            Write(SampleMesh.Square().ToAbaqus().Replace("CPS3", type, StringComparison.Ordinal)), "axisymmetric");

    [Test]
    public void Axisymmetric_cells_of_a_universal_file_are_refused() => AssertRefused(
        Write(
            File.ReadAllText(Stored("plate-gmsh.unv")).Replace("        91 ", "        81 ", StringComparison.Ordinal)),
        "axisymmetric");
}
