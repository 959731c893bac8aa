using System.Text.Json.Nodes;
using MklTE.Assembly;
using MklTE.Cli;
using MklTE.Results;
using MklTE.Storage;
using MklTE.Tests.Support;
using ScottPlot.Plottables;

namespace MklTE.Tests.Storage;

/// <summary>Displacements, as they are stored and drawn.</summary>
internal sealed class VectorModeTests
{
    [Test]
    public void A_file_keeps_vectors_where_no_reader_of_scalars_looks([Values(2, 3)] int dimension)
    {
        using var folder = new TemporaryFolder();
        var result = Turning(dimension);
        ResultFile.Write(folder.File("a.h5"), result);

        var found = Python.Run("read_vector_result.py", folder.File("a.h5"));
        var again = ResultFile.Read(folder.File("a.h5"));

        Assert.That((int)found["version"]!, Is.EqualTo(2));
        Assert.That(found["groups"]!.AsArray().Select(name => (string)name!), Has.None.AnyOf("modes", "complex_modes"));
        Assert.That(Rows(found["w"]), Is.EqualTo(result.Modes[0].W.Chunk(dimension)));
        Assert.That(Rows(found["imaginary_v"]), Is.EqualTo(result.ComplexModes[0].Imaginary.V.Chunk(dimension)));
        Assert.That(again.Components, Is.EqualTo(dimension));
        Assert.That(again.Modes[0].V, Is.EqualTo(result.Modes[0].V));
        Assert.That(again.ComplexModes[0].Real.W, Is.EqualTo(result.ComplexModes[0].Real.W));
    }

    [Test]
    public void ParaView_gets_three_components([Values(2, 3)] int dimension)
    {
        using var folder = new TemporaryFolder();
        var result = Turning(dimension);
        VtuFile.Write(folder.File("a.vtu"), result);

        var found = Python.Run("read_vtu.py", folder.File("a.vtu"));

        var expected = found["points"].Numbers().Chunk(3).Select(point => new[] { -point[1], point[0], point[2] });
        Assert.That(Rows(found["fields"]!["w_1"]), Is.EqualTo(expected));
    }

    [TestCase(2, 2, 0.0)]
    [TestCase(3, 2, 0.2)]
    [TestCase(3, 0, 0.2)]
    public void Arrows_point_along_the_field(int dimension, int normal, double level)
    {
        var (result, slice) = (Turning(dimension), new Slice(normal, level));
        var part = ModePart.Of("", result.Mesh, result.Modes[0], slice);
        float[][] w = part.Pixels(ModeField.All[0]);
        using var panel = new ScottPlot.Plot();

        Arrows.Add(panel, part.Image, w[slice.Across], w[slice.Up], limit: 1);

        // Each arrow is a shaft and two barbs, all drawn from its tip.
        var shafts = panel.GetPlottables<LinePlot>().Chunk(3).Select(arrow => arrow[0]);
        var errors = shafts.Select(shaft =>
        {
            var (tip, tail) = (shaft.Start, shaft.End);
            var (right, up) = ((tip.X + tail.X) / 2, (tip.Y + tail.Y) / 2);
            double expected = normal == 2 ? Math.Atan2(right, -up) : Math.Atan2(up, level);
            return Math.Abs(Math.Atan2(tip.Y - tail.Y, tip.X - tail.X) - expected);
        });
        Assert.That(errors.ToList(), Has.Count.GreaterThan(20).And.All.LessThan(1e-5));
    }

    [TestCase(2, "1")]
    [TestCase(3, "c1")]
    public void The_plot_verb_draws_them(int dimension, string mode)
    {
        using var folder = new TemporaryFolder();
        ResultFile.Write(folder.File("a.h5"), Turning(dimension));

        Mklte.Run("plot", folder.File("a.h5"), "--mode", mode, "--field", "w", "--out", folder.File("a.png"))
            .Succeeded();

        // Lengths have warm colours only.
        using var picture = SkiaSharp.SKBitmap.Decode(folder.File("a.png"));
        Assert.That(picture.Pixels.Count(colour => colour.Red > colour.Blue + 50), Is.GreaterThan(10_000));
        Assert.That(picture.Pixels.Count(colour => colour.Blue > colour.Red + 50), Is.Zero);
    }

    private static double[][] Rows(JsonNode? table) => [.. table!.AsArray().Select(row => row.Numbers())];

    // w = (−y, x, z) and v = −2w.
    private static Result Turning(int dimension)
    {
        var mesh = SampleResults.OneCell(dimension, 2);
        ModeFields Times(double factor)
        {
            double[] w = [.. mesh.Points.Chunk(dimension).SelectMany(p => (double[])[-p[1], p[0], .. p[2..]])];
            return new([.. w.Select(x => factor * x)], [.. w.Select(x => -2 * factor * x)]) { Components = dimension };
        }

        return SampleResults.Bare(mesh) with
        {
            Eigenvalues = [new(4, 1e-12)],
            Modes = [Times(1)],
            ComplexEigenvalues = [new(new(1, 2), 1e-12)],
            ComplexModes = [new(Times(3), Times(5))],
        };
    }
}
