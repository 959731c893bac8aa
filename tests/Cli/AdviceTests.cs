using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

/// <summary>Requests that look harmless and could mislead.</summary>
public sealed class AdviceTests
{
    [Test]
    public void An_eigenvalue_that_enters_a_range_late_is_waited_for()
    {
        var run = Mklte.Run(
            "solve", "--domain", "disk", "-A", "A1", "--range", "7:7.58", "--accuracy", "1e-3", "--order", "1",
            "--json");

        Assert.That(run.Succeeded().K, Is.EqualTo(new[] { 7.5659716, 7.5659716 }).Within(0.1).Percent);
    }

    [Test]
    public void A_tensor_that_every_region_overrides_is_pointed_out()
    {
        using var folder = new TemporaryFolder();
        string problem = folder.Write("layers.toml", "[regions.core]\ntensor = 3\n[regions.shell]\ntensor = 4\n");

        Mklte
            .Run("solve", problem, "--mesh", Repository.MeshFile("layered-disk.msh"), "-A", "5", "--count", "1")
            .Exited(0, "is not used");
    }
}
