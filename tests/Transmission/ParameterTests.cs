using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class ParameterTests
{
    private const string Small = "solve --domain square --unknowns 100 --count 1 --json --quiet";

    [TestCase("-A a --set a=1/4", "-A 0.25")]
    [TestCase("-A a1 --set a1=0.3", "-A 0.3")]
    [TestCase("-A A1 --set a1=0.3 -n 1+a1", "-A 0.25 -n 1.3")]
    [TestCase("-A a11,a12;a12,a22 --set a11=5 --set a12=-1 --set a22=3", "-A 5,-1;-1,3")]
    [TestCase("-A s*eye(2) -n 2+θ*x --set s=pi --set θ=-0.5", "-A pi -n 2-0.5*x")]
    public void A_parameter_stands_for_its_value(string with, string without) =>
        Assert.That(Run($"{Small} {with}").Succeeded().K, Is.EqualTo(Run($"{Small} {without}").K).Within(1e-12));

    [TestCase("-A a", "needs a value: --set a=")]
    [TestCase("-A alpah --set alpha=2", "Did you mean 'alpha'?")]
    [TestCase("-A a+ --set a=2", "ends too soon")]
    [TestCase("-A a --set a=-2", "not positive definite")]
    [TestCase("-A 1/a --set a=0", "not finite")]
    [TestCase("-A a --set a", "NAME=VALUE")]
    [TestCase("-A a --set a=0,25", "with a point")]
    [TestCase("-A a --set a=b", "needs a number")]
    [TestCase("-A a --set a=2 --set a=3", "a second time")]
    [TestCase("-A 2 --set 2a=3", "not a name")]
    [TestCase("-A 2+r --set r=3", "name of a coordinate")]
    [TestCase("-A 2 --derivatives", "needs a parameter")]
    [TestCase("-A 2 --near 3,5", "with a point")]
    [TestCase("-A 2 --near 3+", "not a real or complex number")]
    public void Bad_input_is_refused_with_its_cause(string options, string cause) =>
        Run($"{Small} {options}").Exited(2, cause);

    [Test]
    public void An_idle_parameter_gets_a_warning() => Run($"{Small} -A 2 --set q=1").Exited(0, "'q' is in no formula");

    [Test]
    public void A_file_states_every_new_key_and_options_go_over_it()
    {
        using var folder = new TemporaryFolder();
        folder.Write("k.csv", "k\n1.50\n2.5\n");
        var stated = ProblemFile.Read(folder.Write("a.toml", """
            domain = "disk"
            tensor = "a, b"
            near = "3+0.5i"
            derivatives = true
            vary = ["a=2:3:5", "b = 1/2 : 1/4 : 3"]
            unknown = "b=2:4"
            measured = "k.csv"
            match = "some"
            noise = 1e-3

            [parameters]
            a = 2
            "β" = "1/8"
            """));
        var problem = stated.With([new("set", "a=2.5", "--set"), new("unknown", "a=1:2", "--unknown")]);

        foreach (var read in new[] { problem, ProblemFile.Read(folder.Write("b.toml", problem.ToText())) })
        {
            Assert.That(read.Parameters.ToString(), Is.EqualTo("a = 2.5, β = 0.125"));
            Assert.That(read.Study.Vary, Is.EqualTo(new SweepAxis[] { new("a", 2, 3, 5), new("b", 0.5, 0.25, 3) }));
            Assert.That(read.Study.Unknown, Is.EqualTo(new UnknownParameter[] { new("a", 1, 2) }));
            Assert.That(
                (read.Study.Measured!.ToString(), read.Study.Match, read.Study.Noise, read.Settings.Derivatives),
                Is.EqualTo(("1.50, 2.5", MatchKind.Some, 1e-3, true)));
            Assert.That(read.Settings.Near, Is.EqualTo(new System.Numerics.Complex(3, 0.5)));
        }
    }

    [TestCase("DefineConstant[ w = 1, r = {1, Name \"r\"} ];")]
    [TestCase("If (!Exists(r))\n  r = 1;\nEndIf")]
    [TestCase("// r = 1;")]
    public void A_script_takes_a_parameter(string definition)
    {
        using var folder = new TemporaryFolder();
        var mesh = Mklte.Run("mesh", "--mesh", Script(folder, definition), "--set", "r=2.5", "--size", "1", "--json");
        Assert.That(mesh.Succeeded().Out, Does.Match("\"measure\": (2.5|2.4999999)"));
    }

    [Test]
    public void A_script_that_overwrites_the_parameter_is_refused()
    {
        using var folder = new TemporaryFolder();
        Mklte.Run("solve", "--mesh", Script(folder, "r = 1;"), "-A", "4", "--set", "r=2").Exited(2, "DefineConstant");
    }

    private static string Script(TemporaryFolder folder, string definition) =>
        folder.Write("a.geo", $"SetFactory(\"OpenCASCADE\");\n{definition}\nRectangle(1) = {{0, 0, 0, r, 1}};\n");

    private static Outcome Run(string commandLine) => Mklte.Run(commandLine.Split(' '));
}
