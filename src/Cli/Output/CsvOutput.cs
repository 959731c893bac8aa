using System.Globalization;

namespace MklTE.Cli;

/// <summary>Comma-separated rows. Numbers keep every digit; null and NaN leave the cell empty.</summary>
internal static class CsvOutput
{
    public static void WriteRow(TextWriter writer, params IEnumerable<object?> cells) =>
        writer.WriteLine(string.Join(',', cells.Select(Cell)));

    private static string? Cell(object? value) => value switch
    {
        double number when !double.IsFinite(number) => "",

        // A spreadsheet would take this for a formula.
        string text and ['=' or '+' or '-' or '@', ..] => Cell($"'{text}"),
        string text when text.AsSpan().ContainsAny(",\"\r\n") => $"\"{text.Replace("\"", "\"\"")}\"",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
