using MklTE.Meshing;

namespace MklTE.Tests.Meshing;

internal sealed class RefinementTests
{
    private static readonly Workers Workers = new(2);

    [Test]
    public void New_vertices_and_cells_follow_the_curved_boundary(
        [Values("disk", "ring", "ball", "cube-drilled")] string name)
    {
        var coarse = BuiltInDomain.Find(name).Plan(1).Build(Workers);
        var mesh = UniformRefinement.Refine(UniformRefinement.Refine(coarse, Workers), Workers);
        Assert.That(
            MeshMeasures.BoundaryPoints(mesh).Max(point => MeshMeasures.OffBoundary(name, point)), Is.LessThan(1e-15));
        Assert.That(MeshMeasures.GeometryDefect(mesh), Is.LessThan(1e-9));
    }

    [Test]
    public void Cells_do_not_degrade([Range(1, 6)] int seed)
    {
        var random = new Random(seed);
        double[] points =
        [
            .. new double[] { 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1 }.Select(x => x + (0.5 * random.NextDouble())),
        ];
        var mesh = UniformRefinement.Refine(new(3, points, [0, 1, 2, 3], [7]), Workers);
        double first = MeshMeasures.WorstShape(mesh);
        for (int step = 0; step < 3; step++)
        {
            mesh = UniformRefinement.Refine(mesh, Workers);
        }

        Assert.That(first, Is.Positive);
        Assert.That(MeshMeasures.WorstShape(mesh), Is.GreaterThan(first - 1e-9));
        Assert.That(mesh.Topology(Workers).BoundaryFaces, Has.Length.EqualTo(4 * 256));
    }

    [Test]
    public void Children_keep_their_region()
    {
        var names = new Dictionary<int, string> { [3] = "below" };
        var mesh = new Mesh(2, [0, 0, 1, 0, 1, 1, 0, 1], [0, 1, 2, 0, 2, 3], [3, 9]) { RegionNames = names };
        mesh = UniformRefinement.Refine(UniformRefinement.Refine(mesh, Workers), Workers);
        var expected = mesh
            .Cells.Chunk(3)
            .Select(cell => cell.Sum(v => mesh.Point(v)[0] - mesh.Point(v)[1]) > 0 ? 3 : 9);
        Assert.That(mesh.Regions, Is.EqualTo(expected).And.Length.EqualTo(32));
        Assert.That(mesh.RegionNames, Is.EqualTo(names));
    }

    [Test]
    public void Renumbering_brings_the_vertices_of_a_cell_together([Values("square", "cube")] string name)
    {
        var mesh = BuiltInDomain.Find(name).MeshWithUnknowns(40_000, 1, Workers);
        int[] shuffled = [.. Enumerable.Range(0, mesh.VertexCount)];
        new Random(1).Shuffle(shuffled);
        int[] placeOf = new Incidence(shuffled, 1, shuffled.Length, new(1)).Cells;
        double[] points = [.. shuffled.SelectMany(vertex => mesh.Point(vertex).ToArray())];
        var scattered = new Mesh(
            mesh.Dimension, points, Array.ConvertAll(mesh.Cells, vertex => placeOf[vertex]), mesh.Regions);

        var local = Renumbering.ForLocality(scattered, Workers);

        int[] spans = [.. local.Cells.Chunk(local.VerticesPerCell).Select(cell => cell.Max() - cell.Min()).Order()];
        Assert.That(spans[spans.Length / 2], Is.LessThan(mesh.VertexCount / 50));
        Assert.That(MeshSummary.Of(local, Workers).Measure, Is.EqualTo(1).Within(1e-10));
        Assert.That(Renumbering.ForLocality(scattered, new(1)).Cells.SequenceEqual(local.Cells));
    }
}
