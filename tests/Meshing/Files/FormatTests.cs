using System.Text;
using MklTE.Meshing;
using MklTE.Meshing.Files;

namespace MklTE.Tests.Meshing.Files;

/// <summary>One model as other programs save it; tests/Python/write_formats.py made the files.</summary>
internal sealed class FormatTests : MeshFileFixture
{
    private static readonly string[] TextFiles =
    [
        "box-41.msh", "box-22.msh", "box-gmsh.inp", "box-gmsh.mesh", "box-vtk-42.vtk", "box-vtk-appended-zlib.vtu",
        "box-meshio.node", "box-freefem.msh", "box-comsol.mphtxt", "box-netgen.vol", "box-mfem.mesh",
        "box-gmsh-free.bdf", "box-gmsh.unv",
    ];

    private static IEnumerable<string> Models => StoredNames("box-*").Concat(StoredNames("plate-*"));

    [TestCaseSource(nameof(Models))]
    public void Every_format_gives_the_same_cells_and_regions(string name)
    {
        var clean = Read(Stored(name.Split('-')[0] + "-41.msh"));
        var mesh = Read(Stored(name));
        bool hasRegions = name != "box-meshio-40-binary.msh";

        Assert.That(Shapes(mesh, Namer(mesh)), Is.EqualTo(Shapes(clean, Namer(clean))));
        Assert.That(MeshSummary.Of(mesh, Run.Workers).Measure, Is.EqualTo(1.25).Within(1e-12));

        Func<int, string>? Namer(Mesh of) =>
            hasRegions ? region =>
                of.RegionNames.GetValueOrDefault(region, region == 7 ? "core" : region == 9 ? "shell" : "?") : null;
    }

    [TestCase("box-41-binary.msh")]
    [TestCase("box-gmsh.inp")]
    [TestCase("box-meshio.meshb")]
    [TestCase("box-gmsh.mesh")]
    [TestCase("box-gmsh.vtk")]
    [TestCase("box-vtk-raw.vtu")]
    [TestCase("box-netgen.vol")]
    [TestCase("box-salome.med")]
    public void The_content_tells_the_format_whatever_the_name(string name)
    {
        File.Copy(Stored(name), Folder.File("model.geo"));

        Assert.That(Summary(Folder.File("model.geo")).Cells, Is.EqualTo(48));
    }

    [Test]
    public void Text_is_read_as_editors_save_it(
        [ValueSource(nameof(TextFiles))] string name,
        [Values("mark", "utf-16", "utf-16be bare", "crlf", "cr", "spaces", "gzip")] string way)
    {
        string text = File.ReadAllText(Stored(name));
        File.Copy(Stored("box-meshio.ele"), Folder.File("saved.ele"));
        string saved = Folder.File(name == "box-meshio.node" ? "saved.node" : "saved");
        File.WriteAllBytes(saved, way switch
        {
            "mark" => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
            "utf-16" => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))],
            "utf-16be bare" => Encoding.BigEndianUnicode.GetBytes(text),
            "crlf" => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
            "gzip" => [.. Packed(Encoding.UTF8.GetBytes(text[..99])), .. Packed(Encoding.UTF8.GetBytes(text[99..]))],
            "cr" => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
            _ => Encoding.UTF8.GetBytes("\n  " + text.ReplaceLineEndings(" \t\n  ")),
        });

        Assert.That(Shapes(Read(saved)), Is.EqualTo(Shapes(Read(Stored(name)))));
    }

    [Test]
    public void Accents_in_names_survive(
        [Values("box-41.msh", "box-gmsh.inp", "box-gmsh.unv")] string name,
        [Values("utf-8", "utf-16", "latin1")] string encoding)
    {
        string text = File.ReadAllText(Stored(name)).Replace("core", "Kern außen é", StringComparison.Ordinal);
        File.WriteAllText(Folder.File("pièce à"), text, Encoding.GetEncoding(encoding));

        Assert.That(
            Read(Folder.File("pièce à")).RegionNames.Values, Is.EquivalentTo(new[] { "Kern außen é", "shell" }));
    }

    [Test]
    public void The_locale_changes_nothing(
        [ValueSource(nameof(TextFiles))] string name, [Values("de-DE", "tr-TR")] string locale)
    {
        double[] expected = Read(Stored(name)).Points;
        Thread.CurrentThread.CurrentCulture = new(locale);

        Assert.That(Read(Stored(name)).Points, Is.EqualTo(expected));
    }

    [Test]
    public void Triangle_files_may_count_from_zero_and_carry_comments_attributes_and_midpoints()
    {
        Folder.Write(
            "a.1.node",
            "# corners first\n6 2 1 1\n0 0 0 .5 1\n1 2D0 0 .5 1 # east\n2 0 2 .5 1\n\n3 1 1 0 1\n4 0 1 0 1\n5 1 0 0 1\n"
        );
        var mesh = Read(Folder.Write("a.1.ele", "1 6 1\n0 0 1 2 3 4 5 2.5\n# end\n"));

        Assert.That(Shapes(mesh, region => mesh.RegionNames[region]), Is.EqualTo(new[] { "2.5(0 0)(0 2)(2 0)" }));
        Assert.That(mesh.Curved, Is.Null);
    }

    [TestCase("0")]
    [TestCase("1\n3 3 1 # entities\n0\n1 0\n1 0\n0 1\n")]
    public void The_newest_comsol_meshes_may_start_with_a_geometric_model(string model)
    {
        var mesh = Read(Write($"""
            0 1 2 5 mesh1 4 sel1 2 3 obj 3 obj
            0 0 1 4 Mesh 8 2
            {model}
            3 # number of mesh vertices
            0 0 2 0 0 1
            1 3 tri 3 1 0 1 2 1 4
            0 0 1 9 Selection 0
            7 Core #1 # Label
            5 mesh1 2 1 4
            """));

        Assert.That(Shapes(mesh, region => mesh.RegionNames[region]), Is.EqualTo(new[] { "Core #1(0 0)(0 1)(2 0)" }));
    }

    [Test]
    public void Nastran_fields_may_be_packed_tabbed_continued_and_short_of_an_exponent_letter()
    {
        var mesh = Read(Write("""
            $ A deck
            SOL 101
            CEND
            TITLE = one cell, by hand
            BEGIN BULK
            GRID           1              0.      0.      0.
            grid,2,,2.5-1,0.,0. $ east
            GRID*                  3                              0.           .02+2*G3
            *G3                   0.
            GRID    4               0.0000000.0000003.0000+0
            CTETRA\t1\t5\t1\t2\t3\t4
            ENDDATA
            """.Replace("\\t", "\t", StringComparison.Ordinal)));

        Assert.That(Shapes(mesh, region => $"{region}"), Is.EqualTo(new[] { "5(0 0 0)(0 0 3)(0 2 0)(0.25 0 0)" }));
    }

    [TestCase("GRID,1,7,0.,0.,0.", "local coordinate system")]
    [TestCase("INCLUDE 'rest.bdf'", "included")]
    [TestCase("CTRIAX6,1,1,1,2,3,4,5,6", "axisymmetric")]
    [TestCase("CTETRA 9 1 1 2 3 4", "not in their columns")]
    [TestCase("BEGIN BULK", "no ENDDATA")]
    public void Nastran_entries_that_would_change_the_body_are_refused(string entry, string cause) =>
        AssertRefused(Write($"GRID,2,,0.,0.,0.\n{entry}\n"), cause);

    [TestCase("Domain", "1 2 2", true)]
    [TestCase("anything", "1 2 2", true)]
    [TestCase("pressure", "1.5 2 2", false)]
    public void Whole_numbers_that_are_stored_as_reals_may_be_the_regions(string array, string values, bool areRegions)
    {
        var mesh = Read(Write($"""
            # vtk DataFile Version 3.0

            ASCII
            DATASET POLYDATA
            POINTS 5 float 0 0 0 1 0 0 1 1 0 0 1 0 2 0 0
            POLYGONS 3 12 3 0 1 2 3 0 2 3 3 1 4 2
            CELL_DATA 3
            SCALARS {array} double
            LOOKUP_TABLE default
            {values}
            """));

        Assert.That(mesh.Regions.Order(), Is.EqualTo(areRegions ? new[] { 1, 2, 2 } : [1, 1, 1]));
    }

    [Test]
    public void Polygonal_vtk_data_is_read_if_it_is_plane_triangles()
    {
        var mesh = Read(Write("""
            # vtk DataFile Version 3.0

            ASCII
            DATASET POLYDATA
            POINTS 4 float 0 0 0 1 0 0 1 1 0 0 1 0
            LINES 1 3 2 0 1
            POLYGONS 2 8 3 0 1 2 3 0 2 3
            CELL_DATA 3
            SCALARS zone int
            LOOKUP_TABLE default
            1 5 6
            """));

        Assert.That(Shapes(mesh, region => $"{region}"), Is.EqualTo(new[] { "5(0 0)(1 0)(1 1)", "6(0 0)(0 1)(1 1)" }));
    }

    [Test]
    public void Without_physical_groups_the_entities_of_gmsh_are_the_regions()
    {
        var square = SampleMesh.Square(1);
        string text = (square with { Cells = [.. square.Cells.Select(cell => cell with { Group = 0 })] }).ToGmsh();

        Assert.That(
            Read(Write(text.Replace("2 2 2 0 1 ", "2 2 2 0 8 ", StringComparison.Ordinal))).Regions,
            Is.EquivalentTo(new[] { 1, 8 }));
    }

    [Test]
    public void A_large_file_reads_to_the_same_bits_on_any_number_of_threads()
    {
        var cube = SampleMesh.Cube(21).Moved(node => node with { X = node.X + (node.Y * node.Y / 7) });
        var nodes = cube.Nodes.Select(node => FormattableString.Invariant($"{node.X} {node.Y} {node.Z} 0"));
        var cells = cube.Cells.Select(cell => $"{string.Join(' ', cell.Nodes)} 1");
        string path = Write($"MeshVersionFormatted 2 Vertices {cube.Nodes.Length} {string.Join('\n', nodes)} "
            + $"Tetrahedra {cube.Cells.Length} {string.Join("\r\n", cells)}");

        Mesh one = MeshFile.Read(path, new(), new(threads: 1)), five = MeshFile.Read(path, new(), new(threads: 5));

        Assert.That(five.Points.SequenceEqual(one.Points) && five.Cells.SequenceEqual(one.Cells));
        Assert.That(
            one.Points.Where((_, i) => i % 3 == 0).Order().SequenceEqual(cube.Nodes.Select(node => node.X).Order()));
        Assert.That(
            MeshSummary.Of(one, Run.Workers) with { Measure = 1 },
            Is.EqualTo(new MeshSummary(3, 10648, 8000, 55566, 1, 1)));
    }
}
