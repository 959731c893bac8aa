using MklTE.Storage;

namespace MklTE.Tests.Storage;

internal sealed class ModeSamplerTests
{
    [Test]
    public void A_polynomial_of_the_elements_order_is_drawn_as_such(
        [Values(2, 3)] int dimension, [Values(1, 2, 4)] int order)
    {
        var mesh = SampleResults.OneCell(dimension, order);
        double Exact(double x, double y, double z) => Math.Pow(0.3 + x - (0.7 * y) + (0.5 * z), order);
        double[] w = [.. mesh.Points.Chunk(dimension).Select(p => Exact(p[0], p[1], p.ElementAtOrDefault(2)))];
        double level = dimension == 3 ? 0.3 : 0;

        var image = new ModeSampler(mesh, new(w, [.. w.Select(value => -value)])).Sample(new(2, level), 400);

        foreach (var (pixel, x, y) in Pixels(image))
        {
            double depth = Math.Min(Math.Min(x, y), 1 - level - x - y);
            bool matches =
                Math.Abs(image.W[pixel] - Exact(x, y, level)) < 0.01 * w.Max() && image.V[pixel] == -image.W[pixel];
            if (depth > 1e-6 ? !matches : depth < -1e-6 && image.IsInside(pixel))
            {
                Assert.Fail(FormattableString.Invariant($"({x}, {y}) has {image.W[pixel]} for {Exact(x, y, level)}"));
            }
        }
    }

    [TestCase(0, 0.5)]
    [TestCase(0.5, 0.125)]
    [TestCase(1, 0)]
    public void Slices_along_any_axis_have_the_true_area_even_on_a_face(double level, double area)
    {
        var mesh = SampleResults.OneCell(3, 1);
        var sampler = new ModeSampler(mesh, new(new double[4], new double[4]));
        for (int axis = 0; axis < 3; axis++)
        {
            var image = sampler.Sample(new(axis, level), 301);
            Assert.That(
                Pixels(image).Count(p => image.IsInside(p.Pixel)) * image.PixelSize * image.PixelSize,
                Is.EqualTo(area).Within(3 * image.PixelSize));
        }
    }

    [Test]
    public void The_default_slice_avoids_a_plane_on_which_the_mode_vanishes()
    {
        var mesh = SampleResults.OneCell(3, 1);
        double[] w = [.. mesh.Points.Chunk(3).Select(p => p[2] - 0.5)];
        Assert.That(new ModeSampler(mesh, new(w, w)).ChooseSlice(), Is.EqualTo(new Slice(1, 0.5)));
    }

    private static IEnumerable<(int Pixel, double X, double Y)> Pixels(ModeImage image) =>
        Enumerable.Range(0, image.W.Length).Select(pixel => (
            pixel,
            image.Across.Low + (((pixel % image.Columns) + 0.5) * image.PixelSize),
            image.Up.High - (((pixel / image.Columns) + 0.5) * image.PixelSize)));
}
