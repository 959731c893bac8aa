using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

internal sealed class ElasticInputTests
{
    [TestCase("disk", "--lame 1,x --background-lame 3,3", "solid has a shear modulus μ that is not positive")]
    [TestCase("disk", "--lame 4*x,1 --background-lame 9,9", "λ + μ > 0")]
    [TestCase("cube", "--lame -0.8+0*x,1 --background-lame 9,9", "λ + 2μ/3 > 0")]
    [TestCase("disk", "--lame 1,1 --background-lame 3,3 --background-density x", "background has a density")]
    [TestCase("disk", "--lame 1,1", "no contrast")]
    [TestCase("disk", "--lame 1,1 --background-lame 2,1 --density 4", "not elliptic")]
    [TestCase("disk", "--lame 1,2 --background-lame 9,1", "stiffer than its background in shear")]
    [TestCase("square", "--lame 1,1 --density 1.01+x-y", "changes its sign")]
    [TestCase("square", "--lame 1,2.01+x-y --background-lame 1,2", "changes its sign")]
    [TestCase("disk", "--lame 1,1 --density 4 --pencil deflated", "two-field")]
    public void An_ill_posed_problem_is_refused_with_the_reason(string domain, string media, string reason) =>
        Solids.Run("solve", $"--domain {domain} --unknowns 600 {media}").Exited(2, reason);

    [Test]
    public void Parts_that_meet_at_a_point_are_refused()
    {
        var square = GridMesh.UnitBox(2, 2);
        int corner = square.VertexCount - 1;
        var bowTie = new Mesh(
            2, [.. square.Points, .. square.Moved((x, _) => x + 1).Points[2..]],
            [.. square.Cells, .. square.Cells.Select(vertex => corner + vertex)], new int[2 * square.CellCount]);
        var media = Solids.Media(Solids.Material(new Solid(1, 1, 1)), Solids.Material(new Solid(2, 2, 1)));
        Assert.That(
            () => Solver.Assemble(bowTie, media, Solids.Settings, new(1)),
            Throws.TypeOf<InputException>().With.Message.Contains("touch at (1, 1)").And.Message.Contains("hinge"));
    }

    [TestCase(1, 4, false)]
    [TestCase(1, 100, true)]
    [TestCase(4, 100, false)]
    public void Low_orders_warn_of_locking(int order, int lame, bool warns)
    {
        var outcome = Solids.Run(
            "solve", $"--domain disk --lame {lame},1 --density 4 --order {order} --unknowns 1500 --count 1");
        Assert.That(outcome.Succeeded().Error, warns ? Does.Contain("lock") : Does.Not.Contain("lock"));
    }

    [TestCase("disk", 1)]
    [TestCase("ball", 2)]
    public void The_unknowns_that_are_asked_for_and_forecast_are_those_of_the_pencil(string domain, int order)
    {
        string options = $"--domain {domain} --lame 1,1 --density 9 --order {order} --unknowns 4000 --count 1";
        int forecast = (int)Solids.Run("solve", $"{options} --dry-run").Succeeded().Json["unknowns"]!;
        Assert.That(forecast, Is.EqualTo(4000).Within(order == 1 ? 10 : 50).Percent);
        Assert.That((int)Solids.Run("solve", options).Succeeded().Json["unknowns"]!, Is.EqualTo(forecast));
    }
}
