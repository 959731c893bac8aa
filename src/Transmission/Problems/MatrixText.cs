using System.Text.RegularExpressions;
using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>
/// Cuts a matrix into the texts of its entries, as we, MATLAB and NumPy write it. One row stands for a diagonal.
/// </summary>
internal static partial class MatrixText
{
    /// <summary>Stands for a letter inside brackets, where nothing parts the entries around them.</summary>
    private const char Hidden = '_';

    /// <summary>Nine entries of the greatest length, and what stands between them.</summary>
    private const int MostLetters = 10 * FormulaCompiler.MaxLength;

    public static string[][] Rows(string text, Setting source)
    {
        if (text.Length > MostLetters)
        {
            throw source.Error($"is too long: a formula may have {FormulaCompiler.MaxLength} characters.");
        }

        text = FormulaCompiler.WithoutModules(text).Replace('−', '-').Trim().TrimEnd(';');
        var matrix = Scaled().Match(Outline(text));
        if (!matrix.Success)
        {
            return RowsOf(text, spacesPart: Outline(text).Contains(';'));
        }

        string Part(string name) => text.Substring(matrix.Groups[name].Index, matrix.Groups[name].Length);
        var (before, inner, after) = (Part("before"), Part("inner").Trim(), Part("after"));
        if (Sum().IsMatch(matrix.Groups["before"].Value) || Sum().IsMatch(matrix.Groups["after"].Value))
        {
            throw source.Error("cannot be read: a matrix may be multiplied or divided by a number, but not be part of "
                + "a sum or a list. Write out its entries.");
        }

        string[][] rows = Part("function") switch
        {
            "" => Bracketed(inner),
            "eye" or "identity" => inner is "2" or "3"
                ? [[.. Enumerable.Repeat("1", inner[0] - '0')]]
                : throw source.Error("cannot be read: the identity is eye(2) or eye(3)."),
            "diag" => Diagonal(Argument(inner), source),
            _ => Argument(inner),
        };
        return before + after is ""
            ? rows
            : Array.ConvertAll(rows, row => Array.ConvertAll(row, entry => $"{before}({entry}){after}"));
    }

    // diag(a, b), diag([a b]) or diag((a, b)).
    private static string[][] Argument(string text) => Whole().IsMatch(Outline(text))
        ? Bracketed(text[1..^1].Trim())
        : RowsOf(text, spacesPart: false);

    private static string[][] Diagonal(string[][] rows, Setting source) => rows switch
    {
        [_] => rows,
        _ when Array.TrueForAll(rows, row => row.Length == 1) => [[.. rows.Select(row => row[0])]],
        _ => throw source.Error("cannot be read: diag takes the entries of the diagonal, such as diag(1/2, 1/8)."),
    };

    // What stands between the outer brackets: rows in brackets of their own, or rows parted by semicolons.
    private static string[][] Bracketed(string text) => NestedRows().Match(Outline(text)) is { Success: true } nested
        ? [.. nested.Groups[1].Captures.Select(row => Entries(text.Substring(row.Index, row.Length), spacesPart: true))]
        : RowsOf(text.TrimEnd(';'), spacesPart: true);

    private static string[][] RowsOf(string text, bool spacesPart) =>
        [.. Split(text, spacesPart ? RowEnd() : Semicolon()).Select(row => Entries(row, spacesPart))];

    private static string[] Entries(string row, bool spacesPart) =>
        Split(row.Trim(), spacesPart && !Outline(row).Contains(',') ? Gap() : Comma());

    private static string[] Split(string text, Regex separator)
    {
        var parts = new List<string>();
        foreach (var range in separator.EnumerateSplits(Outline(text)))
        {
            parts.Add(text[range]);
        }

        return [.. parts];
    }

    // The text with all that is inside brackets hidden, letter for letter.
    private static string Outline(string text)
    {
        char[] letters = [.. text];
        for (int at = 0, depth = 0; at < letters.Length; at++)
        {
            depth -= text[at] is ')' or ']' ? 1 : 0;
            letters[at] = depth > 0 ? Hidden : text[at];
            depth += text[at] is '(' or '[' ? 1 : 0;
        }

        return new(letters);
    }

    [GeneratedRegex(@"\A(?<before>(.*\*)?)\s*(\[(?<inner>_*)\]|(?<function>diag|eye|identity|array|matrix)\s*"
        + @"\((?<inner>_*)\))\s*(?<after>(\.?[*/](?!\*).*)?)\z")]
    private static partial Regex Scaled();

    // A sign between two values, but not that of an exponent; or anything else that binds less than a product.
    [GeneratedRegex(@"(?<=[\w).]\s*)(?<![0-9.][eE])[-+]|[,;<>=&|≤≥≠]")]
    private static partial Regex Sum();

    [GeneratedRegex(@"\A(\[_*\]|\(_*\))\z")]
    private static partial Regex Whole();

    [GeneratedRegex(@"\A(?:\[(_*)\][\s,;]*)+\z")]
    private static partial Regex NestedRows();

    [GeneratedRegex(";")]
    private static partial Regex Semicolon();

    [GeneratedRegex(@";\s*|(?<![,\s])[ \t]*\r?\n")]
    private static partial Regex RowEnd();

    [GeneratedRegex(",")]
    private static partial Regex Comma();

    // MATLAB's rule: a space parts two values, and a sign that has a space before it but none after starts a value.
    [GeneratedRegex(@"(?<=[\w).])\s+(?=[\w(]|\.[0-9]|[-+]\S)")]
    private static partial Regex Gap();
}
