using System.Text.RegularExpressions;
using System.Xml.Linq;
using MklTE.Tests.Support;

namespace MklTE.Tests;

public sealed partial class LayoutTests
{
    [Test]
    public void Projects_refer_only_downward_and_as_the_architecture_page_says()
    {
        var rows = File.ReadLines(Path.Combine(Repository.Root, "docs", "architecture.md"))
            .SkipWhile(line => !line.StartsWith("| `", StringComparison.Ordinal))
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

    private static string[] Names(string cell) => [.. Quoted().Matches(cell).Select(match => match.Groups[1].Value)];

    [GeneratedRegex("`(\\w+)`")]
    private static partial Regex Quoted();
}
