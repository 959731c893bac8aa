using System.Text.Json.Nodes;
using MklTE.Meshing;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Studies;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class CheckpointTests
{
    [TestCase("")]
    [TestCase("[1]")]
    [TestCase("{\"step\":{\"k\":6},\"check\":\"0\"}")]
    [TestCase("{\"step\":{\"k\":5},\"check\":7}")]
    public void A_damaged_step_is_not_reused(string content)
    {
        using var folder = new TemporaryFolder();
        var checkpoints = new Checkpoints(folder.Path);
        checkpoints.Keep("key", new JsonObject { ["k"] = 5 }, new());
        Assert.That(checkpoints.Find("key", json => json.ToJsonString()), Is.EqualTo("{\"k\":5}"));
        File.WriteAllText(Directory.GetFiles(folder.Path).Single(), content);
        Assert.That(checkpoints.Find("key", json => json), Is.Null);
    }

    [Test]
    public void A_folder_that_cannot_be_made_is_only_a_warning()
    {
        using var folder = new TemporaryFolder();
        var run = new Run();
        new Checkpoints(Path.Combine(folder.Write("file", ""), "steps")).Keep("key", new JsonObject(), run);
        Assert.That(run.Warnings.Single(), Does.Contain(Checkpoints.FolderVariable));
    }

    [Test]
    public void The_fingerprint_tells_curved_cells_from_straight_ones()
    {
        var curved = BuiltInDomain.Find("disk").Plan(2).Build(new(1));
        var straight = new Mesh(2, curved.Points, curved.Cells, curved.Regions);
        Assert.That(MeshFingerprint.Of(straight), Is.Not.EqualTo(MeshFingerprint.Of(curved)));
    }

    [Test]
    public void An_interrupted_study_goes_on_after_its_finished_steps()
    {
        using var folder = new TemporaryFolder();
        using var cancellation = new CancellationTokenSource();
        var problem = new ProblemDescription().With([new("domain", "disk", ""), new("tensor", "A1", "")]);
        PlannedMesh[] meshes = [.. new[] { 6, 8, 10 }.Select(level => PlannedMesh.Of(problem.Mesh.Domain!, level))];
        Convergence Study(Run run) => new ConvergenceStudy(problem, new(folder.Path), run).On(meshes);

        var first = Study(new(1, new Interrupter("mesh 3", cancellation), cancellation.Token));
        var second = Study(new(2));

        Assert.That((first.Steps.Count, first.Status), Is.EqualTo((2, "incomplete")));
        Assert.That(second.Steps.Select(step => step.IsReused), Is.EqualTo(new[] { true, true, false }));
        Assert.That(second.Steps[1].K, Is.EqualTo(first.Steps[1].K));
    }
}
