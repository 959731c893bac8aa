using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class ExampleTests
{
    // Bessel roots for the ball and the uniform disks, quartic elements in another code for the square, and for the
    // other radial media roots found by integrating the radial equation with SciPy.
    private static readonly Dictionary<string, (double[] K, double Percent)> Expected = new()
    {
        ["ball.toml"] = (
            [5.2036121, 5.2036121, 5.2036121, 5.8861395, 6.1035843, 6.1035843, 6.1035843, 6.1035843, 6.1035843], 0.1),
        ["anisotropic-square.toml"] = ([3.6105102, 3.7454511, 4.0942370, 4.1863957], 0.01),
        ["classical-disk.toml"] = ([1.9879951, 2.6129300, 2.6129300, 3.2266479, 3.2266479], 0.01),
        ["conductive-disk.toml"] = ([1.1991870, 1.7774730, 1.7774730, 2.2360943, 2.2360943], 0.01),
        ["elastic-disk.toml"] = ([1.4513040, 1.7046382, 1.7046382], 0.05),
        ["graded-disk.toml"] = ([3.5154954, 3.5173611, 3.5173611], 0.01),
        ["void.toml"] = ([9.5789157, 9.5789157, 9.8473355, 9.8473355], 0.01),
        ["coated-ball.toml"] = ([1.9363193, 1.9628180, 1.9628180, 1.9628180], 0.5),
    };

    private static string Folder => Path.Combine(Repository.Root, "examples");

    [Test]
    public void Each_example_gives_the_known_values([ValueSource(nameof(Examples))] string name)
    {
        var (k, percent) = Expected[name];

        // The ball's own quadratic elements err by more than the 1.4% between its first two eigenvalues.
        string[] finer = name == "coated-ball.toml" ? ["--order", "3"] : [];
        Assert.That(
            Mklte.Run(["solve", Path.Combine(Folder, name), "--json", .. finer]).Succeeded().K,
            Is.EqualTo(k).Within(percent).Percent);
    }

    [Test]
    public void The_layered_example_runs_and_its_media_match_the_reference_on_the_reference_mesh()
    {
        string[] solve = ["solve", Path.Combine(Folder, "layered-disk.toml"), "--json"];
        Assert.That(Mklte.Run(solve).Succeeded().K, Has.Length.EqualTo(8));
        Assert.That(
            Mklte.Run([.. solve, "--mesh", Repository.MeshFile("layered-disk.msh"), "--order", "1"]).Succeeded().K,
            Is.EqualTo(DiscreteReference.K("layered-disk.msh", "core=A3 shell=A1", 8)).Within(1e-6).Percent);
    }

    private static IEnumerable<string> Examples() =>
        new DirectoryInfo(Folder)
            .GetFiles("*.toml")
            .Select(file => file.Name)
            .Where(name => name != "layered-disk.toml")
            .Order();
}
