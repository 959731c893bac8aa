using System.Globalization;

namespace MklTE.Cli.Worker;

/// <summary>A client's value as the text that the option of the same name would have.</summary>
internal static class ValueText
{
    /// <summary>Entries are parted by the separator, and rows by semicolons.</summary>
    public static string Of(object? value, string separator, string place)
    {
        object?[] items = Items(value);
        if (items is [] || value is Table or null)
        {
            string fault = items is [] ? "it is empty" : "this kind of value does not fit here";
            throw new InputException($"{place}: {fault}. Give a number, several numbers or a text.");
        }

        bool hasRows = items.Any(item => Items(item).Length > 1);
        return value switch
        {
            string text => text,
            Numbers { Values: [var number] } => number.ToString(CultureInfo.InvariantCulture),
            _ => string.Join(hasRows ? "; " : separator, items.Select(item => Of(item, separator, place))),
        };
    }

    /// <summary>For an option that may be repeated. A table gives NAME=VALUE, or NAME=LO:HI and the like.</summary>
    public static IEnumerable<string> Several(object? value, string place) => value is Table named
        ? named.Select(entry => $"{entry.Key}={Of(entry.Value, ":", $"{place}, {entry.Key}")}")
        : Items(value).Select(item => Of(item, ":", place));

    // The entries of a list or the rows of an array. Anything else is its own only item.
    private static object?[] Items(object? value) => value switch
    {
        List<object?> list => [.. list],
        Numbers { Values: [] } => [],
        Numbers { Squeezed: { Shape: [var rows, .. var each] } array } =>
            [.. array.Values.Chunk(array.Values.Length / rows).Select(row => new Numbers(each, row))],
        _ => [value],
    };
}
