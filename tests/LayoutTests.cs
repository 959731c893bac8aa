using System.Text.RegularExpressions;
using System.Xml.Linq;
using MklTE.Cli;
using MklTE.Tests.Support;

namespace MklTE.Tests;

public sealed partial class LayoutTests
{
    [Test]
    public void Projects_refer_only_downward_and_as_the_architecture_page_says()
    {
        var rows = File.ReadLines(Path.Combine(Repository.Root, "docs", "architecture.md"))
            .SkipWhile(line => !line.StartsWith("| `Cli`", StringComparison.Ordinal))
            .TakeWhile(line => line.Length > 0)
            .Select(line => line.Split('|'))
            .Select(cells => (Project: Names(cells[1]).Single(), References: Names(cells[2])))
            .ToList();
        var order = rows.ConvertAll(row => row.Project);

        Assert.That(
            Directory.GetDirectories(Path.Combine(Repository.Root, "src")).Select(Path.GetFileName),
            Is.EquivalentTo(order));
        foreach (var (project, references) in rows)
        {
            var actual = XDocument.Load(Path.Combine(Repository.Root, "src", project, $"{project}.csproj"))
                .Descendants("ProjectReference")
                .Select(reference => Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")!));
            Assert.That(actual, Is.EquivalentTo(references), project);
            Assert.That(references, Is.SubsetOf(order.Skip(order.IndexOf(project) + 1)), project);
        }
    }

    // An option's spelling means nothing to a caller of the library.
    [Test]
    public void Only_the_command_line_spells_out_options()
    {
        string[] options = [.. VerbSyntax.All.SelectMany(verb => verb.Options).Select(option => $"--{option.Name} ")];
        var offenders =
            from file in SourcesOutside("Cli")
            from line in File.ReadLines(file)
            where !line.TrimStart().StartsWith("//", StringComparison.Ordinal)
                && options.Any(line.Replace('.', ' ').Contains)
            select line;
        Assert.That(offenders, Is.Empty);
    }

    [Test]
    public void No_project_below_Transmission_chooses_a_solver() =>
        Assert.That(
            SourcesOutside("Cli", "Transmission").Where(file => File.ReadAllText(file).Contains("SolverKind.")),
            Is.Empty);

    [Test]
    public void Every_type_that_the_architecture_page_names_exists()
    {
        string code = string.Concat(SourcesOutside().Select(File.ReadAllText));
        var names = Names(File.ReadAllText(Path.Combine(Repository.Root, "docs", "architecture.md")));
        bool IsInTheCode(string name) => Regex.IsMatch(code, $@"\b{name}\b") || IsFolder(name);
        Assert.That(names.Where(name => char.IsUpper(name[0]) && !IsInTheCode(name)), Is.Empty);
    }

    private static bool IsFolder(string name) =>
        Directory.EnumerateDirectories(Path.Combine(Repository.Root, "src"), name, SearchOption.AllDirectories).Any();

    private static IEnumerable<string> SourcesOutside(params string[] projects) =>
        Directory.GetDirectories(Path.Combine(Repository.Root, "src"))
            .Where(folder => !projects.Contains(Path.GetFileName(folder)))
            .SelectMany(folder => Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories));

    private static string[] Names(string cell) => [.. Quoted().Matches(cell).Select(match => match.Groups[1].Value)];

    [GeneratedRegex("`(\\w+)`")]
    private static partial Regex Quoted();
}
