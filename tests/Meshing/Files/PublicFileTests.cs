using MklTE.Tests.Support;

namespace MklTE.Tests.Meshing.Files;

/// <summary>
/// Other formats and CAD files from other projects, which are not ours to ship. Skipped where absent.
/// </summary>
internal sealed class PublicFileTests : MeshFileFixture
{
    private static readonly string Shelf = Path.Combine(Repository.Root, "..", "shared", "public-files");
    private static readonly string Index = Path.Combine(Shelf, "INDEX.tsv");

    private static readonly Dictionary<string, string> Refusals = new()
    {
        ["dealii_mesh_example_intro.mphtxt"] = "it is a prism",
        ["dolfinx_cooks_tri_mesh.xdmf"] = "XDMF",
        ["petsc_FourSquareT-large.exo"] = "Exodus",
        ["trimesh_teapot.stl"] = "not closed",
    };

    private static IEnumerable<TestCaseData> Meshes => Rows(row => !IsGeometry(row));

    private static IEnumerable<TestCaseData> Geometries => Rows(IsGeometry);

    [TestCaseSource(nameof(Meshes))]
    public void A_public_file_gives_its_row_or_its_true_fault(Dictionary<string, string> row)
    {
        var solved = Solve(row, "--count", "3");
        if (Refusals.TryGetValue(row["file"], out string? cause))
        {
            solved.Exited(2, cause);
            return;
        }

        string[] keys = ["vertices", "cells", "measure"];
        var k =
            row["k_for_A_0.25"].Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Repository.Number).ToList();
        Assert.That(
            keys.Select(key => (double)solved.Succeeded().Json["mesh"]![key]!),
            Is.EqualTo(keys.Select(key => Repository.Number(row[key]))).Within(1e-5).Percent);
        Assert.That(solved.K.Take(k.Count), Is.EqualTo(k).Within(1e-3).Percent);
    }

    [Explicit("Meshes and solves each solid at the default size, in some minutes.")]
    [TestCaseSource(nameof(Geometries))]
    public void A_public_solid_is_solved_with_no_option(Dictionary<string, string> row)
    {
        RequireGmsh();

        var solved = Solve(row).Succeeded();

        Assert.That(solved.K, Has.Length.EqualTo(6));
        if (row["measure"] is not "")
        {
            Assert.That(
                (double)solved.Json["mesh"]!["measure"]!,
                Is.EqualTo(Repository.Number(row["measure"])).Within(0.5).Percent);
        }
    }

    private static bool IsGeometry(Dictionary<string, string> row) =>
        row["format"].ToUpperInvariant() is "STEP" or "IGES" or "STL" && !Refusals.ContainsKey(row["file"]);

    private static IEnumerable<TestCaseData> Rows(Func<Dictionary<string, string>, bool> wanted) => File.Exists(Index)
        ? Repository.Table(Index).Where(wanted).Select(row => new TestCaseData(row).SetArgDisplayNames(row["file"]))
        : [new TestCaseData(new Dictionary<string, string>()).Ignore("The public files are not here.")];

    private static Outcome Solve(Dictionary<string, string> row, params string[] options) =>
        Mklte.Run(["solve", "--mesh", Path.Combine(Shelf, row["file"]), "-A", "1/4", "--json", .. options]);
}
