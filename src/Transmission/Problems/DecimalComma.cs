using System.Text.RegularExpressions;

namespace MklTE.Problems;

/// <summary>Tells a comma that stands for a decimal point from one that parts entries or arguments.</summary>
internal static partial class DecimalComma
{
    private const string Hint = " Decimals are written with a point: 0.25, not 0,25.";

    /// <summary>Who writes one decimal with a point writes all that way.</summary>
    public static bool IsLikely(string text) => !DecimalPoint().IsMatch(text)
        && (LeadingZero().IsMatch(text) || OtherSeparator().IsMatch(text)
            || (LonePair().IsMatch(text) && !List().IsMatch(text)));

    /// <summary>A sentence to add to a complaint, or nothing.</summary>
    public static string HintIfLikely(string text) => IsLikely(text) ? Hint : "";

    /// <summary>The same where a comma is already known to be one too many.</summary>
    public static string HintIfAny(string text) =>
        !DecimalPoint().IsMatch(text) && CommaInNumber().IsMatch(text) ? Hint : "";

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInNumber();

    [GeneratedRegex(@"\.[0-9]")]
    private static partial Regex DecimalPoint();

    // 0,25: no tensor starts with a zero.
    [GeneratedRegex(@"\A(diag)?[\s\[(]*0,[0-9]*[1-9]")]
    private static partial Regex LeadingZero();

    // 1,5 2,5 or 1,5, 2,5: the entries are parted by something else.
    [GeneratedRegex(@"[0-9],[0-9]+(,\s|\s+[0-9])|[0-9](,\s|\s)\s*[0-9]+,[0-9]")]
    private static partial Regex OtherSeparator();

    // 1,5, but not 1,2,3 or x1,2.
    [GeneratedRegex(@"(?<![\w,])[0-9]+,[0-9]+(?![0-9,])")]
    private static partial Regex LonePair();

    // Rows, brackets, two fractions, or a function of several arguments.
    [GeneratedRegex(@"[0-9]\s*;\s*-?[0-9]|\[|/[0-9]+,[0-9]+/|\b(diag|min|max|hypot|atan2|pow|if|where)\s*\(")]
    private static partial Regex List();
}
