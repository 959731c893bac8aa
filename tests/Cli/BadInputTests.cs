using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class BadInputTests
{
    // The mesh could never be made, so a refusal with exit 2 has come before any long work.
    private const string Huge = "solve --domain ball --unknowns 2000000000";

    [TestCase("slove", "Did you mean 'solve'?")]
    [TestCase("solve --domian disk", "Did you mean --domain?")]
    [TestCase("solve --tol 1e-6", "Did you mean --tolerance?")]
    [TestCase("solve -mesh a.msh", "Did you mean --mesh?")]
    [TestCase("solve –domain disk", "Did you mean --domain?")]
    [TestCase("solve -a 11", "Did you mean -A (--tensor)?")]
    [TestCase("solve -N 11", "Did you mean -n (--index)?")]
    [TestCase("solve --frobnicate", "mklte solve --help")]
    [TestCase("solve --domain disc -A 4", "Did you mean 'disk'?")]
    [TestCase("solve --domain torus -A 4", "cube-cavity")]
    [TestCase("solve -A 4", "No domain")]
    [TestCase("solve --domain disk", "No medium")]
    [TestCase("solve --domain disk --mesh a.msh -A 4", "exclude each other")]
    [TestCase("solve --mesh a.msh --unknowns 100 -A 4", "for built-in domains")]
    [TestCase("solve --mesh missing.msh -A 4", "missing.msh")]
    [TestCase("solve missing.toml", "no such problem file")]
    [TestCase("solve a.toml b.toml", "'b.toml' belongs to no option")]
    [TestCase($"{Huge} -A", "needs a value")]
    [TestCase($"{Huge} -A --json", "needs a value")]
    [TestCase($"{Huge} -A 4 --tensor 5", "given twice")]
    [TestCase($"{Huge} -A 4 --json=no", "takes no value")]
    [TestCase($"{Huge} -A -4", "not positive definite")]
    [TestCase($"{Huge} -A 0,25", "with a point")]
    [TestCase($"{Huge} -A 1,5", "with a point")]
    [TestCase($"{Huge} -n 1,5", "with a point")]
    [TestCase($"{Huge} -n -2", "above 0")]
    [TestCase($"{Huge} -A 5,1,0;2,3,0;0,0,4", "not symmetric")]
    [TestCase($"{Huge} -A A1", "the domain is 3D")]
    [TestCase($"{Huge} -A 4 --size 0.1", "exclude each other")]
    [TestCase($"{Huge} -A 4 --count -3", "at least 1")]
    [TestCase($"{Huge} -A 4 --count 1,000", "not a whole number")]
    [TestCase($"{Huge} -A 4 --order 5", "at most 4")]
    [TestCase($"{Huge} -A 4 --range 7:5", "LO < HI")]
    [TestCase($"{Huge} -A 4 --range -1:5", "0 ≤ LO")]
    [TestCase($"{Huge} -A 4 --range 5,5:7", "with a point")]
    [TestCase($"{Huge} -A 4 --tolerance 0,001", "with a point")]
    [TestCase($"{Huge} -A 4 --tolerance nan", "not a number")]
    [TestCase($"{Huge} -A 4 --memory 1,5G", "with a point")]
    [TestCase($"{Huge} -A 4 --solver mumps", "pardiso")]
    [TestCase($"{Huge} -A 4 --matrices", "--out")]
    [TestCase($"{Huge} -A 4 --out no-such-folder/a.h5", "folder does not exist")]
    [TestCase($"{Huge} -A 4 --out a.mat", "'export'")]
    public void Bad_input_gets_one_message_and_exit_2(string commandLine, string cause)
    {
        var outcome = Mklte.Run([.. commandLine.Split(' '), "--quiet"]).Exited(2, cause);
        Assert.That(outcome.Out, Is.Empty);
        Assert.That(outcome.Error.TrimEnd(), Does.StartWith("error: ").And.Not.Contain("\n"));
    }

    [Test]
    public void A_cut_off_mesh_and_a_mesh_in_place_of_the_problem_file_are_named()
    {
        using var folder = new TemporaryFolder();
        string cut = folder.Write("cut.msh", File.ReadAllText(Repository.MeshFile("disk.msh"))[..20_000]);
        Mklte.Run("solve", "--mesh", cut, "-A", "4").Exited(2, "cut.msh");
        Mklte.Run("solve", Repository.MeshFile("ball.msh"), "-A", "4").Exited(2, "--mesh FILE");
    }

    [Test]
    public void An_output_never_replaces_an_input_under_any_name()
    {
        using var folder = new TemporaryFolder();
        string mesh = folder.Write("mesh.h5", "the mesh"),
            problem = folder.Write("problem", "domain = 'disk'\ntensor = 4");
        File.CreateSymbolicLink(folder.File("link.h5"), "mesh.h5");
        Directory.CreateSymbolicLink(folder.File("here"), ".");

        foreach (string name in new[] { "mesh.h5", "./mesh.h5", "link.h5", "here/here/mesh.h5" })
        {
            Mklte
                .Run("solve", "--mesh", mesh, "-A", "4", "--out", folder.File(name))
                .Exited(2, "would replace the input");
        }

        Mklte.Run("solve", problem, "--out", problem).Exited(2, "would replace the input");
        Assert.That(File.ReadAllText(mesh), Is.EqualTo("the mesh"));
    }

    [TestCase("[regions.cor]", "line 3: 'cor' is not a region of the mesh. Did you mean 'core'?")]
    [TestCase("[regions.'co\u0302re']", "stores an accent apart")]
    [TestCase("[regions.7]", "It has: core (1), shell (2).")]
    [TestCase("[regions.1]\n[regions.core]", "line 4: 'core' is a region that already has a medium")]
    public void A_region_must_be_in_the_mesh_and_be_given_once(string regions, string message)
    {
        using var folder = new TemporaryFolder();
        string problem = folder.Write(
            "a.toml", $"mesh = '{Repository.MeshFile("layered-disk.msh")}'\ntensor = 4\n{regions}");
        Mklte.Run("solve", problem).Exited(2, message);
    }
}
