using System.Globalization;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class FitTests
{
    private const string Disk = "--domain disk --order 4 --unknowns 900";

    [Test]
    [Explicit("Some 150 small solves, and a few to five digits.")]
    public void The_tensor_of_the_L_shape_and_its_mirror_image_are_found()
    {
        var fit = new Problem(Domain.BuiltIn("lshape"), Medium.Parametric("a, b; b, c"))
        {
            Unknown = [("a", 0.05, 0.5), ("b", -0.04, 0.04), ("c", 0.05, 0.5)],
            Measured = PaperReference.Of("lshape", "A4").K,
            Accuracy = 1e-5,
        }.Fit();
        Assert.That(
            fit.Solutions.OrderBy(each => each.Parameters["a"]).SelectMany(each => each.Parameters.Values),
            Is.EqualTo(new[] { 0.1372, 0.0189, 0.1545, 0.1545, 0.0189, 0.1372 }).Within(1e-4));
    }

    [Test]
    [Explicit("Some thirty solves in 3D.")]
    public void The_tensor_of_the_ball_is_found_within_wide_bounds()
    {
        var fit = Run("--domain ball -A a --unknown a=0.05:50 --measured 5.2036,5.8861 --accuracy 1e-5 --json");
        var solution = fit.Succeeded().Json["solutions"]!.AsArray().Single()!;
        Assert.That((double)solution["parameters"]!["a"]!, Is.EqualTo(11).Within(2e-3));
    }

    [TestCase("distinct", "1.98800,2.61293,3.22665")]
    [TestCase("all", "2.61293,1.98800,2.61293")]
    [TestCase("some", "2.61293,3.74092,3.82644")]
    public void An_index_is_found_with_the_uncertainty_that_the_slopes_give(string match, string measured)
    {
        var fit = Run($"{Disk} -n n --unknown n=9:25 --measured {measured} --match {match} --noise 1e-3 --json");
        var solution = fit.Succeeded().Json["solutions"]![0]!;
        double[] data = [.. measured.Split(',').Select(Repository.Number)];
        var roots = new DiskRoots(1, 16);
        double information = data.Select(k => roots.Nearest(k))
            .Sum(root => Math.Pow((roots.Derivatives(root.Order, root.K).ByN / root.K).Real / 1e-3, 2));

        Assert.That((double)solution["parameters"]!["n"]!, Is.EqualTo(16).Within(0.01));
        Assert.That((double)solution["uncertainty"]!["n"]!, Is.EqualTo(1 / Math.Sqrt(information)).Within(2).Percent);
        Assert.That(solution["k"]!.AsArray().GetValues<double>(), Is.EqualTo(data).Within(0.03).Percent);
        Assert.That(fit.Error, Does.Not.Contain("warning"));
    }

    [Test]
    [Explicit("Some hundred small solves.")]
    public void Data_from_the_same_mesh_give_their_tensor_and_its_mirror_image_exactly()
    {
        var square = Domain.BuiltIn("square", unknowns: 250);
        var data = new Problem(square, new(Tensor.Plane(0.15, 0.22))) { Order = 3, Count = 4 }.Solve().Eigenvalues;
        var fit = new Problem(square, Medium.Parametric("a, b"))
        {
            Order = 3,
            Unknown = [("a", 0.1, 0.3), ("b", 0.1, 0.3)],
            Measured = [.. data.Select(value => value.K)],
            Match = MatchKind.All,
        }.Fit();

        Assert.That(
            fit.Solutions.Take(2).OrderBy(each => each.Parameters["a"]).SelectMany(each => each.Parameters.Values),
            Is.EqualTo(new[] { 0.15, 0.22, 0.22, 0.15 }).Within(1e-8));
        Assert.That(fit.Warnings, Has.One.Contains("is not small beside the noise"));
    }

    [Test]
    public void A_product_of_two_unknowns_determines_neither()
    {
        var fit = Run(
            "--domain disk --order 4 --unknowns 400 -n p*q --unknown p=3:5 --unknown q=3:5 --measured 1.988,2.613 "
            + "--json");
        var solution = fit.Exited(0, "do not determine 'p' and 'q'").Json["solutions"]!.AsArray().Single()!;
        double Value(string name) => (double)solution["parameters"]![name]!;
        Assert.That(Value("p") * Value("q"), Is.EqualTo(16).Within(0.02));
        Assert.That((double)solution["uncertainty"]!["p"]!, Is.EqualTo(2));
    }

    [TestCase("1.9880,2.7000", "the least misfit is")]
    [TestCase("0.1,0.2", "too few eigenvalues")]
    public void Nothing_fitting_is_exit_3(string measured, string cause)
    {
        var fit = Run($"{Disk} -n n --unknown n=12:20 --measured {measured} --json").Exited(3, cause);
        Assert.That(fit.Json["solutions"]!.AsArray(), Is.Empty);
    }

    [Test]
    [Explicit("Each solve has a mesh of its own from gmsh.")]
    public void A_radius_is_found_by_meshing_again()
    {
        double[] roots = [.. MklTE.Tests.Eigen.Generator.LayeredBall.Roots(2, [new(0.3, 1, 6), new(0.5, 1, 16)], 5)];
        var domain = Domain.FromFile(Path.Combine(Repository.Root, "examples", "coated-disk.geo"), size: 0.12);
        var fit = new Problem(domain, new(1, 16))
        {
            Order = 4,
            Unknown = [("R", 0.15, 0.4)],
            Measured = [.. roots.Distinct().Take(3)],
            Noise = 1e-4,
        }.WithRegion("core", new(1, 6)).Fit();
        Assert.That(fit.Solutions.Single().Parameters["R"], Is.EqualTo(0.3).Within(1e-4));
    }

    [TestCase("-n n --measured 2.0", "needs a parameter to find")]
    [TestCase("-n n --unknown n=2:3", "needs eigenvalues")]
    [TestCase("-n n --unknown n=3:2 --measured 2.0", "LO < HI")]
    [TestCase("-n n --unknown 5000 --measured 2.0", "--unknowns")]
    [TestCase("-n n --unknown m=2:3 --measured 2.0", "'m' is in no formula")]
    [TestCase("-n n --unknown n=2:3 --measured 2.5,2.5", "--match all")]
    [TestCase("-n n --unknown n=2:3 --measured k.csv", "no such file of measurements")]
    [TestCase("-n n --unknown n=2:3 --measured 2.0 --match any", "some")]
    [TestCase("-A a,2 --unknown a=0.2:0.3 --measured 2.0", "No values within the bounds")]
    public void Bad_input_is_refused_with_its_cause(string options, string cause) =>
        Run($"{Disk} {options}").Exited(2, cause);

    [Test]
    [SetCulture("de-DE")]
    public void The_library_reads_and_writes_its_settings_in_any_locale()
    {
        var problem = new Problem(Domain.BuiltIn("disk"), Medium.Parametric("a"))
        {
            Unknown = [("a", 0.5, 1.5)],
            Vary = [("a", 0.5, 1.5, 3)],
            Measured = [1.25, 2.5],
            Near = new(1.5, 0.5),
        };
        Assert.That(CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator, Is.EqualTo(","));
        Assert.That(
            problem.ToString(),
            Does.Contain("\"a=0.5:1.5\"").And.Contain("a=0.5:1.5:3").And.Contain("1.25, 2.5").And.Contain("1.5+0.5i"));
        Assert.That(() => problem with { Unknown = [("a", 1, 2), ("a", 1, 3)] }, Throws.TypeOf<InputException>());
        Assert.That(() => problem with { Measured = [double.NaN] }, Throws.TypeOf<InputException>());
    }

    private static Outcome Run(string options) => Mklte.Run(["fit", .. options.Split(' ')]);
}
