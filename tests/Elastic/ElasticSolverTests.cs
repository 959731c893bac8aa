using MathNet.Numerics;
using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

internal sealed class ElasticSolverTests
{
    // Equal Lamé constants; equal densities, where the rigid motions head Jordan blocks; and neither.
    [TestCase(0, 9000)]
    [TestCase(1, 9000)]
    [TestCase(2, 9000, Explicit = true)]
    [TestCase(3, 60_000, Explicit = true)]
    [TestCase(4, 60_000, Explicit = true)]
    [TestCase(5, 60_000, Explicit = true)]
    public void Multigrid_itself_finds_the_eigenvalues_of_the_direct_search(int row, int unknowns)
    {
        var (direct, multigrid) = (Solve(row, unknowns, "pardiso"), Solve(row, unknowns, "multigrid"));
        Assert.That((string)multigrid.Json["solver"]!, Is.EqualTo("multigrid"));
        Assert.That(multigrid.K, Is.EqualTo(direct.K).Within(1e-7).Percent);
    }

    [Test]
    public void The_factor_on_disk_gives_the_same_eigenvalues() =>
        Assert.That(Solve(1, 3000, "out-of-core").K, Is.EqualTo(Solve(1, 3000, "pardiso").K).Within(1e-7).Percent);

    // Their k² is in proportion to the difference of the densities.
    [Test]
    public void Nearly_equal_densities_give_one_small_eigenvalue_for_each_rigid_motion()
    {
        const string Disk = "--domain disk --order 3 --unknowns 1500 --count 4 --lame 1,1 --background-lame 2,2";
        double[] Smallest(string density) => Solids.Run("solve", $"{Disk} --density {density}").Succeeded().K;
        double[] exact = SolidDisk.Uniform(new(1, 1, 0.99), new(2, 2, 1)).Roots(2);
        double[] tiny = Smallest("0.99999999");

        Assert.That(Smallest("0.99")[..3], Is.EqualTo(exact).Within(0.01).Percent);
        Assert.That(tiny[..3], Is.EqualTo(exact.Select(k => k / 1000)).Within(1).Percent);
        Assert.That(Smallest("1")[0], Is.EqualTo(tiny[3]).Within(1e-5).Percent);
    }

    [Test]
    public void A_mode_is_normalized_and_the_first_of_the_disk_is_a_torsion()
    {
        var mesh = BuiltInDomain.Find("disk").Plan(7).Build(new(1));
        var media = Solids.Media(Solids.Material(new Solid(4, 1, 1)), Solids.Material(new Solid(4, 1, 4)));
        var result = Solver.Solve(mesh, media, Solids.Settings with { Order = 4, Count = 1 }, new(1));
        var (k, mode) = (result.Eigenvalues[0].K, result.Modes[0]);

        // w = a J₁(2kr) and v = b J₁(kr) along the circles, equal on the rim.
        static double J1(double x) => SpecialFunctions.BesselJ(1, x);
        double W(double r) => J1(2 * k * r) / J1(k);
        double V(double r) => J1(k * r) / J1(k / 2);
        double norm = Math.Sqrt(Integrate.GaussLegendre(
            r => 2 * Math.PI * r * ((W(r) * W(r)) + (V(r) * V(r))), 0, 0.5, 40));
        double Misfit(double[] field, Func<double, double> profile, int sign) =>
            Enumerable.Range(0, result.Mesh.NodeCount).Max(node =>
            {
                var at = Point3.Of(result.Mesh.Point(node));
                double turn = at.Length > 0 ? sign * profile(at.Length) / (norm * at.Length) : 0;
                return double.Hypot(field[2 * node] + (turn * at.Y), field[(2 * node) + 1] - (turn * at.X));
            });

        Assert.That(mode.Components, Is.EqualTo(2));
        Assert.That(new[] { 1, -1 }.Min(sign => Misfit(mode.W, W, sign) + Misfit(mode.V, V, sign)), Is.LessThan(0.02));
    }

    private static Outcome Solve(int row, int unknowns, string solver) => Mklte.Run(
        ["solve", .. ElasticReference.All[row].Options, "--unknowns", $"{unknowns}", "--count", "3", "--solver", solver,
            "--json"]).Succeeded();
}
