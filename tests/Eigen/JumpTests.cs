using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>What multigrid needs where the medium jumps by orders of magnitude.</summary>
internal sealed class JumpTests
{
    private static readonly Workers One = new(1);

    // The coat is one cell thick, and the core is as stiff as the body.
    [TestCase(2, 40)]
    [TestCase(3, 20)]
    public void Every_coarse_level_can_move_a_core_inside_its_soft_coat(int dimension, int side)
    {
        var discrete = new Discretization(GridMesh.UnitBox(dimension, side), order: 1, One);
        double FromCore(double x, double y, double z) =>
            side * (new[] { x, y, z }.Take(dimension).Max(at => Math.Abs(at - 0.45)) - 0.2);
        var media = new Media(new Material(
            (x, y, z) => new(SymmetricTensor.Isotropic(FromCore(x, y, z) is > 0 and < 1 ? 1e-3 : 5), 1)));
        double[] Core(NodeCloud cloud) => [.. Enumerable.Range(0, cloud.Count).Select(cloud.Point)
            .Select(point => FromCore(point.X, point.Y, point.Z) < 0.5 ? 1.0 : 0)];

        var levels = new CoarseLevels(
            discrete.Space, discrete.Graph, toHold: [], Patch.StiffnessOfCells(discrete.Mesh, media, One), One);

        var above = levels.Finest;
        foreach (var (cloud, prolongation, _) in Enumerable.Range(1, 3).Select(depth => levels.At(depth, One)!))
        {
            double[] core = Core(cloud);
            var interpolated = Enumerable.Range(0, above.Count).Select(node => prolongation.ColumnsOf(node).ToArray()
                .Zip(prolongation.ValuesOf(node).ToArray(), (parent, weight) => weight * core[parent]).Sum());
            Assert.That(interpolated, Is.EqualTo(Core(above)).Within(1e-12));
            Assert.That(cloud.Count, Is.LessThan(above.Count / 2));
            above = cloud;
        }
    }

    // K is zero on constants, so the product is σM·1, which is 1e-9 of the entries of K.
    [Test]
    public void Single_precision_keeps_the_mass_beside_a_huge_stiffness()
    {
        var mesh = GridMesh.UnitBox(2, 30).Moved((x, _) => (0.7 * x) + (0.3 * x * x));
        var pencil = Solver.Assemble(mesh, new(new(SymmetricTensor.Isotropic(1e6), 3)), new(), new(threads: 1)).Pencil;
        using var matrix = new LaneMatrix(1, pencil.K, -2, pencil.M, One);
        using LaneBlock ones = new(pencil.Size, One), product = new(pencil.Size, One);
        using var column = BlockBuffer.Of([[.. Enumerable.Repeat(1.0, pencil.Size)]]);
        ones.CopyFrom(column.Block);

        matrix.Multiply(ones, product);

        product.CopyTo(column.Block);
        var expected = Enumerable.Range(0, pencil.Size).Select(row => -2 * pencil.M.ValuesOf(row).ToArray().Sum());
        Assert.That(column.Block[0].ToArray(), Is.EqualTo(expected).Within(1e-3).Percent);
    }
}
