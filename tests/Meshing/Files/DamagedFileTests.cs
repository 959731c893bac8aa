using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Cad;
using MklTE.Problems;

namespace MklTE.Tests.Meshing.Files;

/// <summary>A damaged file gives a mesh or a message: never a crash, a hang or a large allocation.</summary>
internal sealed partial class DamagedFileTests : MeshFileFixture
{
    // The files have a few kilobytes; buffers and the tables of curved cells take the rest.
    private const long MostBytesAllocated = 32 << 20;

    private static readonly string[] Inflated =
        ["0", "-1", "7", "65536", "30000000", "1073741824", "2147483647", "4294967297", "999999999999999999", "1e300"];

    /// <summary>Set MKLTE_MUTATIONS for a long run.</summary>
    private static int Mutations =>
        int.Parse(Environment.GetEnvironmentVariable("MKLTE_MUTATIONS") ?? "100", CultureInfo.InvariantCulture);

    private static IEnumerable<string> Seeds => StoredNames("*");

    [TestCaseSource(nameof(Seeds))]
    public void Seeded_mutations_give_a_mesh_or_a_message(string name)
    {
        Array.ForEach(
            Directory.GetFiles(Stored(""), Path.ChangeExtension(name, "*")),
            path => File.Copy(path, Folder.File(Path.GetFileName(path))));
        byte[] original = File.ReadAllBytes(Stored(name));
        int refused = 0;
        for (int seed = 0; seed < Mutations; seed++)
        {
            File.WriteAllBytes(Folder.File(name), Mutate(original, new(seed)));
            refused += Attempt(Folder.File(name), $"seed {seed}") is null ? 0 : 1;
        }

        Assert.That(refused, Is.GreaterThan(Mutations / 4));
    }

    // Only our own part is tried: what passes goes on to gmsh.
    [Test]
    public void Seeded_mutations_of_stl_give_bodies_or_a_message([Values] bool binary)
    {
        byte[] original = SampleStl.Write(SampleStl.Facets(SampleMesh.Cube(1)), binary);

        int refused = Enumerable.Range(0, Mutations).Count(seed => Attempt(
            () => Assert.That(StlSurface.Read("part", Mutate(original, new(seed))).Bodies(), Is.Not.Empty),
            $"seed {seed}") is not null);

        Assert.That(refused, Is.GreaterThan(Mutations / 4));
    }

    [TestCase("box-22.msh", "$Nodes\n23", "$Nodes\n500000000")]
    [TestCase("box-41.msh", "3 1 4 24", "3 1 4 500000000")]
    [TestCase("box-gmsh.mesh", "Tetrahedra\n 48", "Tetrahedra\n 500000000")]
    [TestCase("box-vtk-42.vtk", "POINTS 23", "POINTS 500000000")]
    [TestCase("box-vtk-ascii.vtu", "NumberOfPoints=\"23\"", "NumberOfPoints=\"500000000\"")]
    [TestCase("box-meshio-lzma.vtu", "NumberOfCells=\"48\"", "NumberOfCells=\"500000000\"")]
    [TestCase("box-freefem.msh", "23 48 0", "23 500000000 0")]
    [TestCase("box-comsol.mphtxt", "4\n48\n", "4\n500000000\n")]
    [TestCase("box-netgen.vol", "points\n23", "points\n500000000")]
    [TestCase("box-mfem.mesh", "vertices\n23", "vertices\n500000000")]
    [TestCase("box-gmsh.unv", "        24\ncore", " 500000000\ncore")]
    public void A_header_that_claims_too_much_is_refused_at_once(string name, string count, string claim) =>
        Assert.That(
        Attempt(Write(File.ReadAllText(Stored(name)).Replace(count, claim, StringComparison.Ordinal))),
        Does.Contain("the header claims"));

    [TestCase(1, 100_000_000, "inflates past")]
    [TestCase(1_000_000_000, 1000, "cut off or damaged")]
    public void Compressed_data_is_held_to_what_it_declares(int declared, int actual, string phrase)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            zlib.Write(new byte[actual]);
        }

        byte[] sizes = [.. new[] { 1, declared, declared, (int)packed.Length }.SelectMany(BitConverter.GetBytes)];
        string path = Write($"""
            <VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor"><UnstructuredGrid>
            <Piece NumberOfPoints="3" NumberOfCells="{declared}">
            <Cells><DataArray type="UInt8" Name="types" format="binary">
            {Convert.ToBase64String(sizes)}{Convert.ToBase64String(packed.ToArray())}
            </DataArray></Cells></Piece></UnstructuredGrid></VTKFile>
            """);

        Assert.That(Attempt(path), Does.Contain(phrase));
    }

    // Such a file would otherwise give a part of its body.
    [Test]
    public void A_file_that_is_cut_off_at_the_end_of_a_line_never_loses_cells(
        [Values("box-freefem.msh", "box-comsol.mphtxt", "box-netgen.vol", "box-mfem.mesh", "box-gmsh.unv")] string name)
    {
        string[] lines = File.ReadAllLines(Stored(name));
        for (int kept = 1; kept < lines.Length; kept++)
        {
            string path = Folder.Write("cut", string.Join('\n', lines[..kept]));
            Assert.That(Attempt(path) is not null || Read(path).CellCount == 48, $"{kept} lines");
        }
    }

    [Test]
    public void Geometry_that_is_cut_off_never_reaches_gmsh(
        [Values("box.step", "box.brep")] string name, [Values(0.3, 0.6, 0.9, 0.99)] double share)
    {
        string text = File.ReadAllText(Support.Repository.DataFile($"files/{name}"));

        AssertRefused(Write(text[..(int)(share * Math.Min(text.Length, 10_000))]), "cut off");
    }

    [Test]
    public void Gzip_data_that_is_cut_off_anywhere_is_refused()
    {
        byte[] packed = Packed(Encoding.ASCII.GetBytes(SampleMesh.Square(2).ToAbaqus()));
        for (int kept = 2; kept < packed.Length; kept++)
        {
            File.WriteAllBytes(Folder.File("cut.gz"), packed[..kept]);
            Assert.That(Attempt(Folder.File("cut.gz")), Does.Contain("cut off"), $"{kept} bytes");
        }
    }

    [Test]
    public void Gzip_data_that_inflates_past_the_limit_takes_no_memory()
    {
        const int MemberBytes = 1 << 26, Members = 48;
        byte[] member = Packed(new byte[MemberBytes]);
        File.WriteAllBytes(Folder.File("large.gz"), [.. Enumerable.Repeat(member, Members).SelectMany(bytes => bytes)]);

        Assert.That(Attempt(Folder.File("large.gz")), Does.Contain("inflates past"));
    }

    [Test]
    public void Xml_resolves_no_outside_entity()
    {
        string outside = Folder.Write("outside.txt", "private words");
        string text = File.ReadAllText(Stored("box-vtk-ascii.vtu"))
            .Replace(
                "<VTKFile",
                $"<!DOCTYPE VTKFile [<!ENTITY e SYSTEM \"{new Uri(outside)}\">]><VTKFile",
                StringComparison.Ordinal)
            .Replace("</DataArray>", "&e;</DataArray>", StringComparison.Ordinal);

        Assert.That(Attempt(Write(text)), Does.Contain("DOCTYPE").And.Not.Contain("private"));
    }

    [Test]
    public void A_file_that_is_no_mesh_says_what_it_is()
    {
        File.WriteAllBytes(Folder.File("part.gz"), [0x1F, 0x8B, 8, 0]);
        File.WriteAllBytes(Folder.File("part.zip"), [.. "PK"u8, 3, 4, 0]);

        AssertRefused(Folder.File("absent.msh"), "no such mesh file");
        AssertRefused(Folder.Path, "is a folder");
        AssertRefused(Write(""), "empty");
        AssertRefused(Folder.File("part.gz"), "cut off");
        AssertRefused(Folder.File("part.zip"), "unpack it");
        AssertRefused(Write(SampleMesh.Square().ToGmsh()[..^200]), "cut off");
        AssertRefused(Folder.Write("alone.node", "3 2 0 0\n"), "alone.ele is missing");
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        byte[] bytes = [.. original];
        int at = random.Next(bytes.Length), end = Math.Min(bytes.Length, at + random.Next(1, 80));
        switch (random.Next(6))
        {
            case 0:
                return bytes[..at];
            case 1:
                return [.. bytes[..at], .. bytes[end..]];
            case 2:
                return [.. bytes[..end], .. bytes[at..]];
            case 3:
                BitConverter.GetBytes(random.Next(2) == 0 ? random.Next() : -random.Next(3))
                    .CopyTo(bytes, Math.Min(at, bytes.Length - 4));
                return bytes;
            case 4:
                var numbers = Number().Matches(Encoding.Latin1.GetString(bytes));
                var number = numbers[random.Next(random.Next(2) == 0 ? Math.Min(20, numbers.Count) : numbers.Count)];
                byte[] claim = Encoding.ASCII.GetBytes(Inflated[random.Next(Inflated.Length)]);
                return [.. bytes[..number.Index], .. claim, .. bytes[(number.Index + number.Length)..]];
            default:
                for (int left = random.Next(1, 4); left > 0; left--)
                {
                    bytes[random.Next(bytes.Length)] =
                        (byte)(random.Next(2) == 0 ? random.Next(256) : '0' + random.Next(10));
                }

                return bytes;
        }
    }

    // On one thread, so that all it allocates is counted.
    private static string? Attempt(string path, string note = "")
    {
        var run = new Run(threads: 1);
        MklTE.Meshing.Mesh Mesh() => new MeshSource { Path = path }.BuildUnrefined(new(), new(), run);
        double Measure() => MeshSurvey.Of(Mesh(), run.Workers).Summary.Measure;
        return Attempt(() => Assert.That(Measure(), Is.InRange(double.Epsilon, double.MaxValue), note), note);
    }

    // The message, or null if the reading succeeds.
    private static string? Attempt(Action read, string note)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string? message = null;
        try
        {
            read();
        }
        catch (InputException error)
        {
            message = error.Message;
        }
        catch (Exception error) when (error is not AssertionException)
        {
            Assert.Fail($"{note}: {error}");
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(MostBytesAllocated), note);
        return message;
    }

    [GeneratedRegex("[0-9]+|\0")]
    private static partial Regex Number();
}
