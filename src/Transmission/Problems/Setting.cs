using System.Globalization;
using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>
/// One value as it was written, with the place to name in a message ("--size", or a file and its line) and the
/// folder that a path in it starts from.
/// </summary>
internal sealed record Setting(string Key, string Text, string Place, string Folder = "")
{
    private const int LongestQuote = 60;

    /// <summary>The values, if the calling program supplies them. The text then only says so.</summary>
    public SuppliedField? Supplied { get; init; }

    /// <summary>The place and the value, to begin a sentence with.</summary>
    public string Subject => $"{Place}: '{(Text.Length > LongestQuote ? Text[..LongestQuote] + "…" : Text)}'";

    /// <summary>A text from the calling program.</summary>
    public static Setting Of(string key, string text) => new(key, text, key);

    public InputException Error(string complaint) => new($"{Subject} {complaint}");

    /// <summary>An error that a decimal comma may have caused.</summary>
    public InputException NumberError(string complaint) => Error(complaint + DecimalComma.HintIfLikely(Text));

    /// <summary>A number that passes one of the checks in <see cref="Limits"/>.</summary>
    public double Number(Func<double, string?> check) =>
        Formula.PlainNumber(Text) is { } value && double.IsFinite(value)
            ? Checked(value, check)
            : throw NumberError("is not a number.");

    /// <summary>Takes 1e6 too, but not 50.000, which means two different numbers to different readers.</summary>
    public long Integer(WholeRange range)
    {
        bool hasPoint = Text.Contains('.') && !Text.AsSpan().ContainsAny('e', 'E');
        if (hasPoint || Formula.PlainNumber(Text) is not { } value || !double.IsInteger(value))
        {
            throw Error("is not a whole number. Write its digits with no point or comma.");
        }

        return (long)Checked(value, range.Complaint);
    }

    public bool Switch() => bool.TryParse(Text, out bool value) ? value : throw Error("must be true or false.");

    public int IndexIn(string[] names)
    {
        int index = Array.FindIndex(names, name => name.Equals(Text.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index : throw Error($"is unknown. {Spelling.Advice(Text, names)}");
    }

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

        return Checked((low, high), Limits.Interval);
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

        return (long)Checked(Math.ScaleB(amount, 10 * power), Limits.Bytes) / 1024 * 1024;
    }

    private T Checked<T>(T value, Func<T, string?> check) =>
        check(value) is { } complaint ? throw Error(complaint) : value;
}
