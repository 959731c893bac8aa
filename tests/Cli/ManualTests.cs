using System.Text.RegularExpressions;
using MklTE.Cli;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

/// <summary>Keeps the manual and the help pages true.</summary>
[NonParallelizable]
internal sealed partial class ManualTests
{
    [Test]
    public void The_commands_of_a_page_run_in_order([ValueSource(nameof(PagesWithCommands))] string page) =>
        RunAll(CommandsOf(page));

    // Residuals, times and memory differ from machine to machine. All else is as the README shows it.
    [Test]
    public void The_first_command_of_the_README_prints_what_is_shown()
    {
        using var folder = new TemporaryFolder();
        string[] shown = [.. Page("README.md").Split('\n')
            .SkipWhile(line => !line.StartsWith("$ scripts/mklte", StringComparison.Ordinal))];
        string[] words = [.. shown[0].Split(' ').Skip(2).Select(word => word == "ball.h5" ? folder.File(word) : word)];
        string printed =
            Mklte.Run([.. words, "--threads", "2"]).Succeeded().Out.Replace(folder.File("ball.h5"), "ball.h5");
        static string Steady(string text) => Measured().Replace(text, "").Trim();

        string expected = string.Join('\n', shown.Skip(1).TakeWhile(line => line is not ['$', ..]));
        Assert.That(Steady(printed), Is.EqualTo(Steady(expected)));
    }

    [Test]
    public void Every_verb_shows_an_example_and_the_examples_run()
    {
        foreach (var verb in VerbSyntax.All)
        {
            Assert.That(
                Mklte.Run(verb.Verb.Name, "--help").Succeeded().Out,
                Does.Contain($"Example:\n  mklte {verb.Verb.Name}"));
        }

        RunAll(VerbSyntax.All.SelectMany(verb => verb.Examples).Where(IsShort));
    }

    [Test]
    public void Every_verb_option_and_key_is_in_the_manual()
    {
        string commands = Page("docs/commands.md"), problemFiles = Page("docs/problem-files.md");
        var names = VerbSyntax.All.SelectMany(verb =>
            verb.Options.Select(option => $"--{option.Name}").Append($"`{verb.Verb.Name}`"));
        Assert.That(names.Where(name => !commands.Contains(name)).Distinct(), Is.Empty);
        Assert.That(
            ProblemKey.All.Select(key => key.Name).Where(name => !problemFiles.Contains($"`{name}`")),
            Is.Empty);
    }

    [Test]
    public void Every_key_of_problem_files_is_an_option_of_solve_sweep_or_fit_and_the_reverse()
    {
        string[] verbs = ["solve", "sweep", "fit"], ofStudies = ["csv", "plot", "fresh"];
        Assert.That(
            verbs.SelectMany(verb => VerbSyntax.Find(verb).Options).Select(option => option.Name).Except(ofStudies),
            Is.EquivalentTo(ProblemKey.All.Select(key => key.Name)));
    }

    [Test]
    public void Every_public_type_is_on_the_library_page()
    {
        string page = Page("docs/library.md");
        var types = Directory
            .GetFiles(AppContext.BaseDirectory, "MklTE.*.dll")
            .Where(path => !path.EndsWith("Tests.dll", StringComparison.Ordinal))
            .SelectMany(path => System.Reflection.Assembly.LoadFrom(path).GetExportedTypes());
        Assert.That(types.Select(type => type.Name).Where(name => !page.Contains($"`{name}`")), Is.Empty);
    }

    private static string Page(string page) => File.ReadAllText(Path.Combine(Repository.Root, page));

    private static IEnumerable<string> PagesWithCommands() =>
        Directory
            .GetFiles(Repository.Root, "*.md")
            .Concat(Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md"))
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Where(page => CommandsOf(page).Any())
            .Order();

    private static IEnumerable<string> CommandsOf(string page) => ShellBlock().Matches(Page(page))
        .SelectMany(block => block.Groups[1].Value.Replace("\\\n", "").Split('\n', StringSplitOptions.TrimEntries))
        .Where(line => line.Split(' ')[0] is "mklte" or "scripts/mklte" && IsShort(line));

    private static bool IsShort(string line) => !line.EndsWith("# long", StringComparison.Ordinal);

    // In a scratch folder with a copy of examples/. A line may end with "> FILE".
    private static void RunAll(IEnumerable<string> lines)
    {
        using var folder = new TemporaryFolder();
        Directory.CreateDirectory(folder.File("examples"));
        foreach (var example in new DirectoryInfo(Path.Combine(Repository.Root, "examples")).GetFiles())
        {
            example.CopyTo(folder.File($"examples/{example.Name}"));
        }

        string outer = Environment.CurrentDirectory;
        Environment.CurrentDirectory = folder.Path;
        try
        {
            foreach (string line in lines)
            {
                string[] words =
                [
                    .. Word()
                        .Matches(line)
                        .Select(word => word.Value)
                        .TakeWhile(word => word[0] != '#')
                        .Skip(1)
                        .Select(word => word.Trim('\'', '"')),
                ];
                var outcome = Mklte.Run([.. words.TakeWhile(word => word != ">")]);
                Assert.That(outcome.ExitCode, Is.Zero, $"{line}\n{outcome.Error}");
                if (words is [.., ">", var file])
                {
                    folder.Write(file, outcome.Out);
                }
            }
        }
        finally
        {
            Environment.CurrentDirectory = outer;
        }
    }

    [GeneratedRegex(@"\d\.\de-\d\d|^(time|memory) .*", RegexOptions.Multiline)]
    private static partial Regex Measured();

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    [GeneratedRegex("""'[^']*'|"[^"]*"|\S+""")]
    private static partial Regex Word();
}
