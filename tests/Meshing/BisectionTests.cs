using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Tests.Meshing;

[Parallelizable(ParallelScope.Children)]
public sealed class BisectionTests
{
    [Test]
    public void Random_cuts_leave_a_conforming_mesh_of_the_same_body([Values("lshape", "cube-cavity")] string domain)
    {
        var (run, random) = (new Run(threads: 1), new Random(5));
        var coarse = BuiltInDomain.Find(domain).MeshWithUnknowns(100, 1, run.Workers);
        var mesh = coarse;
        for (int round = 0; round < 3; round++)
        {
            int[] cuts = [.. mesh.Regions.Select(_ => random.Next(20) == 0 ? 2 : 0)];
            mesh = Bisection.Refine(mesh, cuts, [], run);
        }

        // A face that was cut on one side only would count as boundary.
        double Surface(Mesh each) => SurfaceFace.AllOf(each, run.Workers).Sum(face => face.Area);
        Assert.That(mesh.CellCount, Is.GreaterThan(1.4 * coarse.CellCount));
        Assert.That(Surface(mesh), Is.EqualTo(Surface(coarse)).Within(1e-10));
        Assert.That(Measure(mesh), Is.EqualTo(Measure(coarse)).Within(1e-10));
    }

    [Test]
    public void Cells_shrink_toward_a_vertex_and_keep_their_curved_shape([Values("disk", "ball")] string domain)
    {
        const double Edge = 1e-6;
        var run = new Run(threads: 1);
        var coarse = BuiltInDomain.Find(domain).MeshWithUnknowns(100, 1, run.Workers);
        int vertex = Array.IndexOf(coarse.Topology(run.Workers).IsBoundaryVertex, true);
        var tip = Point3.At(coarse, vertex);
        var graded = Bisection.Refine(coarse, new int[coarse.CellCount], [(vertex, Edge)], run);
        var space = new LagrangeSpace(graded, order: 2, run.Workers);
        Point3[] rim = [.. NodeSubset.With(space.IsBoundary).Nodes.Select(space.Point)];

        Assert.That(rim.Select(point => point.Length), Is.All.EqualTo(tip.Length).Within(1e-13));
        Assert.That(rim.Count(point => (point - tip).Length <= Edge), Is.GreaterThanOrEqualTo(5));
        Assert.That(space.Mesh.CellCount, Is.LessThan(coarse.CellCount + (domain == "disk" ? 400 : 8000)));
    }

    private static double Measure(Mesh mesh) => MeshSummary.Of(mesh, new(1)).Measure;
}
