using System.IO.Compression;
using MklTE.Meshing;
using MklTE.Meshing.Files.Cad;
using MklTE.Problems;
using MklTE.Tests.Support;
using static System.FormattableString;

namespace MklTE.Tests.Meshing.Files;

/// <summary>A scratch folder for each test, and ways to read and compare the meshes in it.</summary>
internal abstract class MeshFileFixture
{
    protected TemporaryFolder Folder { get; private set; } = null!;

    /// <summary>The run of <see cref="Read"/>, with its warnings.</summary>
    protected Run Run { get; private set; } = null!;

    [SetUp]
    public void MakeFolder() => (Folder, Run) = (new(), new());

    [TearDown]
    public void RemoveFolder() => Folder.Dispose();

    protected static string Stored(string name) => Repository.DataFile(Path.Combine("formats", name));

    protected static IEnumerable<string> StoredNames(string pattern) =>
        Directory.GetFiles(Stored(""), pattern).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal);

    /// <summary>
    /// The cells by the places of their corners, whatever the numbering; with their regions if a name is given.
    /// </summary>
    protected static string[] Shapes(Mesh mesh, Func<int, string>? region = null) =>
    [
        .. Enumerable.Range(0, mesh.CellCount)
            .Select(cell => region?.Invoke(mesh.Regions[cell]) + string.Concat(mesh.Cell(cell).ToArray()
                .Select(vertex => $"({string.Join(' ', mesh.Point(vertex).ToArray().Select(Rounded))})")
                .Order(StringComparer.Ordinal)))
            .Order(StringComparer.Ordinal),
    ];

    protected static double[] Eigenvalues(string path, params string[] options) =>
        Mklte.Run(["solve", "--mesh", path, "-A", "1/4", "--count", "2", "--json", .. options]).Succeeded().K;

    protected static byte[] Packed(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    protected static void RequireGmsh()
    {
        if (GmshProgram.Locate() is null)
        {
            Assert.Ignore("gmsh is not installed.");
        }
    }

    /// <summary>Has gmsh write a file from a script for OpenCASCADE.</summary>
    protected string FromGmsh(string name, string script, params string[] options)
    {
        RequireGmsh();
        string path = Folder.Write("source.geo", $"SetFactory(\"OpenCASCADE\");\n{script}\n");
        Assert.That(GmshProgram.Run(path, [path, .. options, "-o", Folder.File(name)], Folder.Path, default), Is.Null);
        return Folder.File(name);
    }

    /// <summary>The name says nothing of the format.</summary>
    protected string Write(string text) => Folder.Write($"{Path.GetRandomFileName()}.dat", text);

    protected string Write(SampleMesh mesh) => Write(mesh.ToGmsh());

    protected Mesh Read(string path, CoincidentNodes coincident = CoincidentNodes.Refuse) =>
        new MeshSource { Path = path, Coincident = coincident }.BuildUnrefined(new(), new(), Run);

    protected MeshSummary Summary(string path, CoincidentNodes coincident = CoincidentNodes.Refuse) =>
        MeshSummary.Of(Read(path, coincident), Run.Workers);

    protected static void AssertRefused(string path, params string[] phrases) =>
        Mklte.Run("mesh", "--mesh", path).Exited(2, [Path.GetFileNameWithoutExtension(path), .. phrases]);

    private static string Rounded(double x) => Invariant($"{Math.Round(x, 7) + 0.0}");
}
