using System.Text;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class ProblemFileTests
{
    private const string Accented = """
        # Größe
        mesh = "maillé.msh"
        tensor = "1/4"
        count = 8

        [regions."cœur"]
        tensor = "1/6, 1/8"

        """;

    private static readonly Dictionary<string, Func<string, byte[]>> Savings = new()
    {
        ["UTF-8 with a mark"] = text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        ["UTF-16 with a mark"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["UTF-16 big-endian"] = Encoding.BigEndianUnicode.GetBytes,
        ["Windows-1252"] = text => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(text),
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ["stray spaces"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", " \t\n  ").Replace("= \"", "=  \" ")),
    };

    private TemporaryFolder folder = null!;

    [SetUp]
    public void MakeFolder() => folder = new();

    [TearDown]
    public void RemoveFolder() => folder.Dispose();

    [Test]
    public void Every_key_is_read_and_survives_the_resolved_text()
    {
        var problem = Read("""
            mesh = "sub/a \"b\".msh"
            size = 0.125
            refine = 2
            coincident = "merge"
            tensor = [[5, "1/2"], [0.5, 3]]
            index = "2 + x"
            order = 3
            accuracy = 1e-5
            range = [1.5, 7]
            complex = true
            tolerance = 1e-10
            pencil = "deflated"
            solver = "out-of-core"
            method = "arnoldi"
            verify = true
            threads = 3
            memory = "1.5G"
            scratch = "fast"
            regions.7 = { index = 4 }
            regions."a.b\\c".tensor = [2, 5]
            """);

        foreach (var read in new[] { problem, Read(problem.ToText()) })
        {
            Assert.That(
                read.Mesh,
                Is.EqualTo(
                    new MeshSource
                    {
                        Path = folder.File("sub/a \"b\".msh"),
                        Size = 0.125,
                        Refine = 2,
                        Coincident = CoincidentNodes.Merge,
                    }));
            Assert.That(read.Settings, Is.EqualTo(new SolveSettings
            {
                Order = 3,
                Range = (1.5, 7),
                Complex = true,
                Tolerance = 1e-10,
                Pencil = PencilKind.Deflated,
                Solver = SolverKind.OutOfCore,
                Method = KrylovMethod.Arnoldi,
                Verify = true,
                MemoryBytes = 3L << 29,
                ScratchFolder = folder.File("fast"),
            }));
            Assert.That(
                (read.Accuracy, read.Threads, read.Medium.Tensor!.Constant!.Value.Xy),
                Is.EqualTo((1e-5, 3, 0.5)));
            Assert.That(read.Medium.Index!.Formula.At(1, 0, 0), Is.EqualTo(3));
            Assert.That(read.Regions.Select(region => region.Name.Text), Is.EqualTo(new[] { "7", "a.b\\c" }));
            Assert.That(read.Regions[1].Medium.Tensor!.Constant!.Value.Yy, Is.EqualTo(5));
        }
    }

    [Test]
    public void A_file_reads_the_same_however_it_was_saved([ValueSource(nameof(SavingNames))] string saving)
    {
        File.WriteAllBytes(folder.File("saved.toml"), Savings[saving](Accented));
        Assert.That(
            ProblemFile.Read(folder.File("saved.toml")).ToText(),
            Is.EqualTo(Read(Accented).ToText()).And.Contain("cœur"));
    }

    [TestCase("tensr = 2", 2, "Did you mean 'tensor'?")]
    [TestCase("Count = 2", 2, "Did you mean 'count'?")]
    [TestCase("[region.core]", 2, "[regions.NAME]")]
    [TestCase("[[regions]]\nname = 'core'", 3, "[regions.NAME]")]
    [TestCase("[regions.core]\nindx = 2", 3, "Did you mean 'index'?")]
    [TestCase("[regions.core]\ncount = 2", 3, "Move it above")]
    [TestCase("[regions.cœur]", 2, "quotes around a name")]
    [TestCase("tensor = 1/4", 2, "needs quotes")]
    [TestCase("tensor = 0,25", 2, "with a point")]
    [TestCase("tensor = \"0,25\"", 2, "with a point")]
    [TestCase("tensor = [0,25]", 2, "not positive definite")]
    [TestCase("tensor = “A1”", 2, "straight quotes")]
    [TestCase("count\u00A0= 3", 2, "no-break")]
    [TestCase("verify = True", 2, "true or false")]
    [TestCase("scratch = \"C:\\data\"", 2, "between folders")]
    [TestCase("unknowns = 50.000", 2, "not a whole number")]
    [TestCase("count = 0", 2, "at least 1")]
    [TestCase("count = [1]", 2, "kind of value")]
    [TestCase("memory = 16", 2, "such as 16G")]
    [TestCase("pencil = \"twofield\"", 2, "Did you mean 'two-field'?")]
    [TestCase("count = 3\nrange = \"1:2\"", 3, "exclude each other")]
    [TestCase("count = 3\ncount = 4", 3, "already defined")]
    public void A_fault_is_named_with_its_line(string lines, int line, string cause) =>
        Assert.That(
            () => Read($"domain = \"disk\"\n{lines}\n"),
            Throws
                .TypeOf<InputException>()
                .With.Message.Contains($"problem.toml, line {line}")
                .And.Message.Contains(cause));

    [Test]
    public void Deep_nesting_and_a_huge_file_are_refused()
    {
        Assert.That(() => Read($"tensor = {new string('[', 200_000)}"), Throws.TypeOf<InputException>());
        Assert.That(() => Read(string.Concat(Enumerable.Repeat("a = {", 100_000))), Throws.TypeOf<InputException>());
        Assert.That(
            () => Read(new string('#', ProblemFile.MaxBytes + 1)),
            Throws.TypeOf<InputException>().With.Message.Contains("at most"));
    }

    [Test]
    public void A_damaged_file_gives_a_problem_or_an_input_error()
    {
        byte[] whole = Encoding.UTF8.GetBytes(
            $"range = [1, 2]\nregions.a = {{ index = 2 }}\n{Accented.Replace("count = 8", "size = 0.5")}");
        var random = new Random(11);
        int refused = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            byte[] bytes = whole[..(trial % 4 == 0 ? random.Next(1, whole.Length) : whole.Length)];
            bytes[random.Next(bytes.Length)] =
                trial % 2 == 0 ? (byte)random.Next(256) : whole[random.Next(whole.Length)];
            File.WriteAllBytes(folder.File("damaged.toml"), bytes);
            try
            {
                ProblemFile.Read(folder.File("damaged.toml")).ToText();
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(500, 999));
    }

    private static string[] SavingNames() => [.. Savings.Keys];

    private ProblemDescription Read(string text) => ProblemFile.Read(folder.Write("problem.toml", text));
}
