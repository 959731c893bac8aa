using MklTE.Tests.Support;

namespace MklTE.Tests.Meshing.Files;

/// <summary>Files from other projects, which are not ours to ship. Skipped where their folder is absent.</summary>
internal sealed class PublicMeshTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "..", "shared", "public-meshes");
    private static readonly string Index = Path.Combine(Folder, "INDEX.tsv");

    private static IEnumerable<TestCaseData> Rows => File.Exists(Index)
        ? Repository.Table(Index).Select(row => new TestCaseData(row).SetArgDisplayNames(row["file"]))
        : [new TestCaseData(new Dictionary<string, string>()).Ignore("The public meshes are not here.")];

    [TestCaseSource(nameof(Rows))]
    public void A_public_mesh_gives_its_counts_and_eigenvalues(Dictionary<string, string> row)
    {
        string path = Path.Combine(Folder, row["file"]), expected = row["k_for_A_0.25"];

        // The index repeats the values of its 64-bit twin, but this file's nodes lie elsewhere. These are from SciPy.
        string[] words = (row["file"] == "petsc_gmsh-3d-binary-32.msh" ? "9.20619658 10.66832818" : expected)
            .Split(' ');
        var solved = Mklte.Run("solve", "--mesh", path, "-A", "0.25", "--count", $"{words.Length}", "--json");
        if (words[0] == "refuse:")
        {
            solved.Exited(2, "surface in 3D", "no volume cells");
            return;
        }

        var mesh = Mklte.Run("mesh", "--mesh", path, "--json").Succeeded().Json;
        Assert.That(
            new[] { "vertices", "interiorVertices", "cells", "bodies", "measure" }.Select(key => (double)mesh[key]!),
            Is.EqualTo(new[] { "vertices", "interior_vertices", "cells", "bodies", "measure" }.Select(key =>
                Repository.Number(row[key]))).Within(1e-5).Percent);
        switch (words[0])
        {
            case "too":
                solved.Exited(2, "interior", "--refine");
                break;
            case "no":
                Assert.That(solved.Exited(3).K, Is.Empty);
                break;
            default:
                Assert.That(solved.Succeeded().K, Is.EqualTo(words.Select(Repository.Number)).Within(1e-3).Percent);
                break;
        }
    }
}
