using System.Text;
using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>What people and their editors tend to do to TOML.</summary>
internal static class SyntaxHints
{
    /// <summary>The likely cause of a syntax error in a line, where the parser's own words would not show it.</summary>
    public static string? For(string line) => line.Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries) switch
    {
        _ when line.Any("“”„‘’«»".Contains) => "Use straight quotes (\"), not typographic ones.",
        _ when line.Any("\u00A0\u202F\u200B\uFEFF".Contains) => "It has a no-break or invisible space; type it again.",
        _ when line.Contains('\\') => "Write / between folders, or put the path in single quotes.",
        [var key, ..] when !Ascii.IsValid(key) && !key.Contains('"') =>
            "Put quotes around a name with accents: [regions.\"cœur\"].",
        [_, "True" or "False" or "TRUE" or "FALSE" or "yes" or "no"] => "Write true or false.",
        [var key, [not ('"' or '\'' or '[' or '{'), ..] value]
            when value is not ("true" or "false") && (value.Contains('/') || Formula.PlainNumber(value) is null) =>
            $"Anything but a plain number needs quotes: {key} = \"…\".",
        _ => null,
    };
}
