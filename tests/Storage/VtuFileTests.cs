using MklTE.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Storage;

internal sealed class VtuFileTests
{
    [TestCase(2, 1, "triangle")]
    [TestCase(3, 2, "tetra10")]
    [TestCase(3, 4, "VTK_LAGRANGE_TETRAHEDRON")]
    public void Meshio_reads_the_mesh_and_all_modes(int dimension, int order, string type)
    {
        using var folder = new TemporaryFolder();
        var result = SampleResults.Full(SampleResults.OneCell(dimension, order));
        VtuFile.Write(folder.File("a.vtu"), result);

        var found = Python.Run("read_vtu.py", folder.File("a.vtu"));

        var (w, v) = result.Modes[1];
        Assert.That((string)found["types"]![0]!, Is.EqualTo(type));
        Assert.That(found["points"].Numbers().Where((_, i) => i % 3 < dimension), Is.EqualTo(result.Mesh.Points));
        Assert.That(found["cells"].Numbers().Order(), Is.EqualTo(result.Mesh.Cells));
        Assert.That(found["regions"].Numbers(), Is.EqualTo(new[] { 7 }));
        Assert.That(found["fields"]![result.Mesh.RegionNames[7]].Numbers(), Is.EqualTo(new[] { 7, dimension }));
        Assert.That(found["fields"]!["wavenumbers"].Numbers(), Is.EqualTo(new[] { 2, 3 }));
        Assert.That(found["fields"]!["w_2"].Numbers(), Is.EqualTo(w));
        Assert.That(found["fields"]!["v_2"].Numbers(), Is.EqualTo(v));
        Assert.That(found["fields"]!["w_minus_v_2"].Numbers(), Is.EqualTo(w.Zip(v, (a, b) => a - b)));
    }

    [Test]
    public void VTK_finds_every_node_in_its_place_for_all_orders_and_both_orientations()
    {
        using var folder = new TemporaryFolder();
        List<string> files = [];
        foreach (
            var mesh in Enumerable
                .Range(1, 4)
                .SelectMany(order => new[] { SampleResults.OneCell(2, order), SampleResults.OneCell(3, order) }))
        {
            var mirrored = mesh with { Points = [.. mesh.Points.Select((x, i) => i % mesh.Dimension == 0 ? -x : x)] };
            foreach (var cell in new[] { mesh, mirrored })
            {
                files.Add(folder.File($"{files.Count}.vtu"));
                VtuFile.Write(files[^1], cell);
            }
        }

        Assert.That(Python.Run("read_with_vtk.py", [.. files]).Numbers(), Has.Exactly(16).LessThan(1e-14));
    }
}
