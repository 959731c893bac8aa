using MklTE.Meshing;
using MklTE.Meshing.Files;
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
                .Select(vertex => $"({string.Join(' ', mesh.Point(vertex).ToArray().Select(x => Invariant($"{Math.Round(x, 7) + 0.0}")))})")
                .Order(StringComparer.Ordinal)))
            .Order(StringComparer.Ordinal),
    ];

    protected static double[] Eigenvalues(string path, params string[] options) =>
        Mklte.Run(["solve", "--mesh", path, "-A", "1/4", "--count", "2", "--json", .. options]).Succeeded().K;

    /// <summary>The name says nothing of the format.</summary>
    protected string Write(string text) => Folder.Write($"{Path.GetRandomFileName()}.dat", text);

    protected string Write(SampleMesh mesh) => Write(mesh.ToGmsh());

    protected Mesh Read(string path, CoincidentNodes coincident = CoincidentNodes.Refuse) =>
        MeshFile.Read(path, new() { Coincident = coincident }, Run);

    protected MeshSummary Summary(string path, CoincidentNodes coincident = CoincidentNodes.Refuse) =>
        MeshSummary.Of(Read(path, coincident), Run.Workers);

    protected static void AssertRefused(string path, params string[] phrases) =>
        Mklte.Run("mesh", "--mesh", path).Exited(2, [Path.GetFileNameWithoutExtension(path), .. phrases]);
}
