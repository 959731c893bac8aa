using System.Text;
using CommandLine;
using CommandLine.Text;

namespace MklTE.Cli;

/// <summary>The help pages.</summary>
internal static class Help
{
    private const int PageWidth = 100;

    public static string Version => $"mklte {typeof(Help).Assembly.GetName().Version!.ToString(3)}";

    public static string Overview() => $"""
        {Version}: transmission eigenvalues of anisotropic media and of solids, in 2D and 3D

        Usage: mklte VERB [OPTIONS]

        {TwoColumns([.. VerbSyntax.All.Select(verb => (verb.Verb.Name, verb.Verb.HelpText))])}
        Example:
          mklte solve --domain ball -A 11 --unknowns 50000 --out ball.h5

        'mklte VERB --help' lists the options of a verb.
        Exit codes: 0 done, 2 bad input, 3 incomplete, 4 no MKL, memory or disk, 130 interrupted.

        """;

    public static string Of(VerbSyntax verb)
    {
        var values = verb.Values.Select(value => (value.Attribute.MetaName, value.Attribute.HelpText));
        var options = verb
            .Options.OrderBy(Rank)
            .Select(option => (Signature(option.Attribute), option.Attribute.HelpText));
        string usage = string.Concat(verb.Values.Select(value => value.Attribute)
            .Select(value => value.Required ? $" {value.MetaName}" : $" [{value.MetaName}]"));
        return $"""
            Usage: mklte {verb.Verb.Name}{usage} [OPTIONS]

            {verb.Verb.HelpText}

            Example:
            {string.Concat(verb.Examples.Select(example => $"  {example}\n"))}
            {TwoColumns([.. values, .. options])}
            """;
    }

    // The order in which a problem is stated: where, which medium, what to find, the verb's own, then the rest.
    private static int Rank(OptionSyntax option) => option.Property.DeclaringType!.Name switch
    {
        nameof(MeshOptions) => 0,
        nameof(PencilOptions) => 1,
        nameof(SearchOptions) => 2,
        nameof(ResourceOptions) => 4,
        nameof(Command) => 5,
        _ => 3,
    };

    private static string Signature(OptionAttribute option) =>
        $"{(option.ShortName is "" ? "" : $"-{option.ShortName}, ")}--{option.LongName} {option.MetaValue}".TrimEnd();

    private static string TwoColumns(IReadOnlyList<(string Name, string Meaning)> rows)
    {
        int indent = rows.Max(row => row.Name.Length) + 4;
        var text = new StringBuilder();
        foreach (var (name, meaning) in rows)
        {
            string wrapped = TextWrapper.WrapAndIndentText(meaning, indent, PageWidth - indent);
            text.Append($"  {name}".PadRight(indent)).AppendLine(wrapped.TrimStart());
        }

        return text.ToString();
    }
}
