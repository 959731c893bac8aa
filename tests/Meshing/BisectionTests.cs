using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Studies;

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
            mesh = Bisection.Refine(mesh, cuts, [], run).Mesh;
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
        var graded = Bisection.Refine(coarse, new int[coarse.CellCount], [(vertex, Edge)], run).Mesh;
        var space = new LagrangeSpace(graded, order: 2, run.Workers);
        Point3[] rim = [.. NodeSubset.With(space.IsBoundary, new(1)).Nodes.Select(space.Point)];

        Assert.That(rim.Select(point => point.Length), Is.All.EqualTo(tip.Length).Within(1e-13));
        Assert.That(rim.Count(point => (point - tip).Length <= Edge), Is.GreaterThanOrEqualTo(5));
        Assert.That(space.Mesh.CellCount, Is.LessThan(coarse.CellCount + (domain == "disk" ? 400 : 8000)));
    }

    [Test]
    public void Layers_along_the_edges_of_a_cavity_are_thin_conforming_and_few()
    {
        const int Layers = 3;
        var run = new Run(threads: 1);
        var coarse = BuiltInDomain.Find("cube-cavity").Plan(1).Build(run.Workers);
        var crease = Creases.Of(coarse, new(new(SymmetricTensor.Identity)), order: 2, run.Workers).Single();
        var layered = LayeredMesh.Of(coarse, [crease with { Layers = Layers }], run);
        var mesh = layered.Mesh;

        // The edges of the cavity are where two coordinates are 1/4 from the centre.
        static double FromEdges(Point3 point)
        {
            double[] offsets = [.. Enumerable.Range(0, 3).Select(axis => Math.Abs(point[axis] - 0.5) - 0.25)];
            return Enumerable.Range(0, 3).Min(along => Math.Sqrt(
                offsets.Select((offset, axis) => axis == along ? Math.Max(offset, 0) : offset).Sum(x => x * x)));
        }

        var innermost = Enumerable.Range(0, mesh.CellCount).Where(cell => layered.CreaseOf[cell] == 0)
            .SelectMany(cell => mesh.Cell(cell).ToArray()).Select(vertex => FromEdges(Point3.At(mesh, vertex)));
        double Surface(Mesh each) => SurfaceFace.AllOf(each, run.Workers).Sum(face => face.Area);
        Assert.That(crease.Edges, Has.Length.EqualTo(24));

        // The coarse cells reach √2/4 from an edge, and those at a corner get one layer less.
        double reach = Math.Sqrt(2) / 4 * Math.Pow(LayeredMesh.Ratio, Layers);
        Assert.That(innermost.Max(), Is.InRange(reach, reach / LayeredMesh.Ratio));
        Assert.That((Surface(mesh), Measure(mesh)), Is.EqualTo((Surface(coarse), Measure(coarse))).Within(1e-10));
        Assert.That(mesh.CellCount, Is.LessThan(20 * coarse.CellCount));
    }

    private static double Measure(Mesh mesh) => MeshSummary.Of(mesh, new(1)).Measure;
}
