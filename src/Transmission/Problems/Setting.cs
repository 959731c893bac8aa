using System.Globalization;
using static System.FormattableString;

namespace MklTE;

/// <summary>
/// One value as it was written, with the place to name in a message ("--size", or a file and its line) and the
/// folder that a path in it starts from.
/// </summary>
internal sealed record Setting(string Key, string Text, string Place, string Folder = "")
{
    private const int LongestQuote = 60;

    /// <summary>The place and the value, to begin a sentence with.</summary>
    public string Subject => $"{Place}: '{(Text.Length > LongestQuote ? Text[..LongestQuote] + "…" : Text)}'";

    /// <summary>A value from the calling program.</summary>
    public static Setting Of(string key, object value) =>
        new(key, Convert.ToString(value, CultureInfo.InvariantCulture)!, key);

    public InputException Error(string complaint) => new($"{Subject} {complaint}");

    /// <summary>An error that a decimal comma may have caused.</summary>
    public InputException NumberError(string complaint) => Error(complaint + DecimalComma.HintIfLikely(Text));

    public double Number() => Formula.PlainNumber(Text) is { } value && double.IsFinite(value)
        ? value
        : throw NumberError("is not a number.");

    /// <summary>A number above 0 and below a limit.</summary>
    public double Positive(double limit = double.PositiveInfinity) => Number() is > 0 and var value && value < limit
        ? value
        : throw Error(limit > double.MaxValue ? "must be above 0." : Invariant($"must be between 0 and {limit}."));

    /// <summary>Takes 1e6 too, but not 50.000, which means two different numbers to different readers.</summary>
    public long Integer(long least, long most)
    {
        bool hasPoint = Text.Contains('.') && !Text.AsSpan().ContainsAny('e', 'E');
        if (hasPoint || Formula.PlainNumber(Text) is not { } value || !double.IsInteger(value))
        {
            throw Error("is not a whole number. Write its digits with no point or comma.");
        }

        return value >= least && value <= most
            ? (long)value
            : throw Error(
                value < least ? Invariant($"must be at least {least}.") : Invariant($"must be at most {most}."));
    }

    public bool Switch() => bool.TryParse(Text, out bool value) ? value : throw Error("must be true or false.");

    public int IndexIn(string[] names) =>
        Array.FindIndex(names, name => name.Equals(Text.Trim(), StringComparison.OrdinalIgnoreCase))
            is >= 0
                and int index
            ? index
            : throw Error($"is unknown. {Spelling.Advice(Text, names)}");

    public T Choice<T>()
        where T : struct, Enum =>
        Enum.GetValues<T>()[IndexIn([.. Enum.GetValues<T>().Select(choice => choice.Name())])];

    public string FilePath() => string.IsNullOrWhiteSpace(Text) || Text.Any(char.IsControl)
        ? throw Error("is not a path. In a problem file, write / between folders.")
        : Path.Combine(Folder, Text.Trim());

    public (double Low, double High) Interval()
    {
        if (Text.Split(':').Select(Formula.PlainNumber).ToArray() is not [{ } low, { } high])
        {
            throw NumberError("is not an interval. Write LO:HI, such as 5:7.5.");
        }

        return low >= 0 && low < high && double.IsFinite(high * high)
            ? (low, high)
            : throw Error("must have 0 ≤ LO < HI.");
    }

    /// <summary>16G, 2500M or 1.5TiB. Units are powers of 1024, as in batch systems.</summary>
    public long Bytes()
    {
        string text = Text.Trim().ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = text is [.., var unit] ? "KMGT".IndexOf(unit) + 1 : 0;
        if (
            power == 0
            || !double.TryParse(text[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double amount))
        {
            throw NumberError("is not an amount of memory. Write a number and K, M, G or T, such as 16G.");
        }

        double bytes = Math.ScaleB(amount, 10 * power);
        return bytes is >= 1024 and < long.MaxValue ? (long)bytes / 1024 * 1024 : throw Error("is out of range.");
    }
}
