using MklTE.Meshing;

namespace MklTE.Tests.Meshing;

internal sealed class BuiltInDomainTests
{
    private static readonly Workers Workers = new(2);
    private static readonly string[] Names = [.. BuiltInDomain.All.Select(domain => domain.Name)];
    private static readonly string[] CurvedNames = ["disk", "ring", "ball", "cube-drilled"];

    [Test]
    public void A_mesh_fills_its_domain_with_well_shaped_cells(
        [ValueSource(nameof(Names))] string name, [Values(2, 5)] int level)
    {
        var domain = BuiltInDomain.Find(name);
        var mesh = AssertSound(domain, domain.Plan(level), worstShape: domain.Dimension == 2 ? 0.6 : 0.3);
        var onBoundary = mesh.Topology(Workers).IsBoundaryVertex;
        Assert.That(
            mesh.Cells.Chunk(mesh.VerticesPerCell).Count(cell => cell.All(vertex => onBoundary[vertex])), Is.Zero);
    }

    [Test]
    public void The_meshes_between_the_levels_are_sound_too([ValueSource(nameof(Names))] string name)
    {
        var domain = BuiltInDomain.Find(name);
        for (double unknowns = 20_000; unknowns < 45_000; unknowns *= 1.1)
        {
            AssertSound(domain, domain.PlanWithUnknowns((long)unknowns, 4), worstShape: 0.15);
        }
    }

    [Test]
    public void Unknowns_are_met_within_a_tenth([ValueSource(nameof(Names))] string name, [Range(1, 4)] int order)
    {
        for (double unknowns = 20_000; unknowns < 1e11; unknowns *= unknowns < 5e5 ? 1.02 : 1.7)
        {
            var plan = BuiltInDomain.Find(name).PlanWithUnknowns((long)unknowns, order);
            Assert.That(plan.Counts(order).Unknowns, Is.EqualTo(unknowns).Within(10).Percent);
        }
    }

    [Test]
    public void Quadratic_nodes_are_the_vertices_of_the_refined_mesh([ValueSource(nameof(Names))] string name)
    {
        var plan = BuiltInDomain.Find(name).Plan(2);
        var refined = MeshSummary.Of(UniformRefinement.Refine(plan.Build(Workers), Workers), Workers);
        Assert.That(
            (plan.Counts(2).Nodes, plan.Counts(2).InteriorNodes),
            Is.EqualTo((refined.Vertices, refined.InteriorVertices)));
    }

    [Test]
    public void The_size_is_the_typical_edge_length([ValueSource(nameof(Names))] string name)
    {
        var mesh = BuiltInDomain.Find(name).PlanOfSize(0.125).Build(Workers);
        double mean = mesh.Cells.Chunk(mesh.VerticesPerCell).SelectMany(cell => cell.Zip([.. cell[1..], cell[0]]))
            .Average(edge => MeshMeasures.Distance(mesh.Point(edge.First), mesh.Point(edge.Second)));
        Assert.That(mean, Is.EqualTo(0.125).Within(25).Percent);
    }

    [Test]
    public void Curved_cells_have_the_Jacobian_of_their_map([ValueSource(nameof(CurvedNames))] string name) =>
        Assert.That(MeshMeasures.GeometryDefect(BuiltInDomain.Find(name).Plan(2).Build(Workers)), Is.LessThan(1e-9));

    [Test]
    public void An_absurd_size_is_counted_but_not_built([ValueSource(nameof(Names))] string name)
    {
        var plan = BuiltInDomain.Find(name).PlanOfSize(1e-300);
        Assert.That(plan.Counts(4).Unknowns, Is.GreaterThan(1e15));
        Assert.That(() => plan.Build(Workers), Throws.TypeOf<ResourceException>());
    }

    [Test]
    public void An_unknown_name_lists_the_known_ones() =>
        Assert.That(
            () => BuiltInDomain.Find("sphere"), Throws.TypeOf<InputException>().With.Message.Contains("cube-drilled"));

    private static Mesh AssertSound(BuiltInDomain domain, MeshPlan plan, double worstShape)
    {
        var mesh = plan.Build(Workers);
        var summary = MeshSummary.Of(mesh, Workers);
        Assert.That(
            new MeshCounts(summary.Vertices, summary.InteriorVertices, summary.Cells), Is.EqualTo(plan.Counts()));
        Assert.That(summary.Bodies, Is.EqualTo(1));
        Assert.That(summary.Measure, Is.EqualTo(domain.Measure).Within(mesh.Curved is null ? 1e-10 : 13).Percent);
        Assert.That(mesh.Topology(Workers).OversharedFaces, Is.Empty);
        Assert.That(
            MeshMeasures.BoundaryPoints(mesh).Max(point => MeshMeasures.OffBoundary(domain.Name, point)),
            Is.LessThan(1e-15));
        Assert.That(MeshMeasures.WorstShape(mesh), Is.GreaterThan(worstShape));
        return mesh;
    }
}
