using System.Xml.Linq;
using MklTE.Cli;
using MklTE.Storage;
using MklTE.Tests.Storage;
using MklTE.Tests.Support;
using SkiaSharp;

namespace MklTE.Tests.Cli;

internal sealed class PlotTests
{
    private TemporaryFolder folder = null!;

    [OneTimeSetUp]
    public void Solve()
    {
        folder = new();
        Mklte
            .Run(
                "solve", "--domain", "ring", "-A", "A1", "--order", "3", "--unknowns", "1500", "--complex", "--out",
                folder.File("ring.h5"))
            .Succeeded();
        Mklte
            .Run(
                "solve", "--domain", "cube-cavity", "-A", "11", "--size", "0.125", "--count", "1", "--out",
                folder.File("cavity.h5"))
            .Succeeded();
        ResultFile.Write(folder.File("empty.h5"), SampleResults.Bare(SampleResults.OneCell(2, 1)));
        Mklte
            .Run("export", "--domain", "disk", "-A", "11", "--size", "0.2", "--out", folder.File("export.h5"))
            .Succeeded();
    }

    [OneTimeTearDown]
    public void RemoveFiles() => folder.Dispose();

    [Test]
    public void A_ring_is_round_its_hole_is_white_and_red_and_blue_balance()
    {
        using var picture = SKBitmap.Decode(Plot("ring.h5", "ring.png", "--field", "w"));

        // The colour bar lies in the last fifth.
        var pixels = picture
            .Pixels.Select(
                (colour, at) => (X: at % picture.Width, Y: at / picture.Width, Warmth: colour.Red - colour.Blue))
            .Where(pixel => pixel.X < 0.8 * picture.Width && Math.Abs(pixel.Warmth) > 8)
            .ToList();
        var (across, up) = (
            Extent.Of(pixels.Select(pixel => (double)pixel.X)), Extent.Of(pixels.Select(pixel => (double)pixel.Y)));

        Assert.That(up.Length, Is.EqualTo(across.Length).Within(2).Percent);
        Assert.That(picture.GetPixel((int)across.Middle, (int)up.Middle), Is.EqualTo(SKColors.White));
        Assert.That(
            pixels.Min(pixel => double.Hypot(pixel.X - across.Middle, pixel.Y - up.Middle)),
            Is.GreaterThan(0.24 * across.Length));
        Assert.That(
            pixels.Count(pixel => pixel.Warmth > 0),
            Is.EqualTo(pixels.Count(pixel => pixel.Warmth < 0)).Within(5).Percent);
    }

    [Test]
    public void A_slice_names_its_plane_axes_and_fields() =>
        Assert.That(
            Texts(Plot("cavity.h5", "slice.svg", "--slice", "y=0.4")),
            Is.SupersetOf(new[] { "x", "z", "w", "v", "w − v" })
                .And.One.Match(@"^Mode 1, k = [0-9.]+, y = 0\.4$")
                .And.None.EqualTo("y"));

    [Test]
    public void The_spectrum_shows_both_of_each_conjugate_pair()
    {
        int pairs = ResultFile.Read(folder.File("ring.h5")).ComplexEigenvalues.Count;
        Assert.That(
            Texts(Plot("ring.h5", "spectrum.svg", "--spectrum")),
            Is.SupersetOf(new[] { "Re k", "Im k", "real (6)", $"complex ({2 * pairs})" }));
    }

    [Test]
    public void A_tiny_domain_far_from_the_origin_has_short_tick_labels()
    {
        var cell = SampleResults.OneCell(2, 1);
        ResultFile.Write(
            folder.File("far.h5"),
            SampleResults.Full(cell with { Points = [.. cell.Points.Select(x => 5 + (2e-6 * x))] }));
        Assert.That(
            Texts(Plot("far.h5", "far.svg", "--field", "v")),
            Is.SupersetOf(new[] { "(x − 5.000001) / 10⁻⁶", "−1.0", "0.5" }));
    }

    [Test]
    public void Curves_keep_users_text_and_leave_out_what_has_no_logarithm()
    {
        PlotSeries[] series =
        [
            new("a < b & c", [1e3, 1e4, 1e5, 1e6], [1e-2, 0, double.NaN, 1e-6]),
            new("none", [1], [0]),
        ];
        LogLogPlot.Save(folder.File("curves.svg"), "</svg>", [new("size", "error", series)]);
        Assert.That(
            Texts(folder.File("curves.svg")),
            Is.SupersetOf(new[] { "</svg>", "a < b & c", "10⁻⁴", "10⁶" }).And.None.EqualTo("none"));
    }

    [TestCase("disk", "Order 2, against the exact eigenvalues", "k₁ = 5.8052")]
    [TestCase("square", "Order 2, against the extrapolated limits", "relative error of k")]
    public void A_convergence_plot_says_what_its_errors_are_measured_against(string domain, string title, string label)
    {
        string path = folder.File($"{domain}.svg");
        Mklte
            .Run(
                "converge", "--domain", domain, "-A", "A1", "--order", "2", "--size", "0.2", "--levels", "3", "--count",
                "1", "--plot", path)
            .Succeeded();
        Assert.That(Texts(path), Is.SupersetOf(new[] { title, label, "rate 4", "edge length h" }));
    }

    [TestCase("ring.h5", "a.jpg", "", ".png, .svg or .vtu")]
    [TestCase("ring.h5", "a.png", "--mode 7", "modes 1 to 6")]
    [TestCase("ring.h5", "a.png", "--field u", "--field")]
    [TestCase("ring.h5", "a.png", "--slice z=0", "3D")]
    [TestCase("ring.h5", "a.png", "--spectrum --mode 2", "one at a time")]
    [TestCase("ring.h5", "a.vtu", "--mode 2", "all modes")]
    [TestCase("cavity.h5", "a.png", "--slice z=2", "from 0 to 1")]
    [TestCase("cavity.h5", "a.png", "--slice z=0,5", "point")]
    [TestCase("cavity.h5", "a.png", "--slice top", "not a plane")]
    [TestCase("empty.h5", "a.png", "", "no mode")]
    [TestCase("empty.h5", "a.png", "--spectrum", "no eigenvalue")]
    [TestCase("export.h5", "a.png", "", "exported matrices")]
    public void What_cannot_be_drawn_is_refused(string result, string picture, string options, string words)
    {
        Mklte
            .Run([
                "plot",
                folder.File(result),
                "--out",
                folder.File(picture),
                .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            ])
            .Exited(2, words);
        Assert.That(File.Exists(folder.File(picture)), Is.False);
    }

    private static string[] Texts(string svg) =>
        [
            .. XElement
                .Load(svg)
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(text => text.Value),
        ];

    private string Plot(string result, string picture, params string[] options)
    {
        Mklte.Run(["plot", folder.File(result), "--out", folder.File(picture), .. options]).Succeeded();
        return folder.File(picture);
    }
}
