using System.Globalization;
using System.Text.RegularExpressions;

namespace MklTE.Cli.Worker;

/// <summary>Names settings as a client writes them, as <see cref="OptionWording"/> does for the program.</summary>
internal sealed partial class Dialect(bool isMatlab)
{
    public bool IsMatlab => isMatlab;

    public static string Keyword(string key) => key.Replace('-', '_');

    public string[] Reword(IEnumerable<string> messages) => [.. messages.Select(message => Reword(message)!)];

    public string? Reword(string? message) => message is null ? null : NamedSetting().Replace(message, AsKeyword);

    [GeneratedRegex(@"`(?<key>[a-z-]+)(?: = (?<value>[^`]+))?`|(?<=^|\s)--(?<key>[a-z][a-z-]*)")]
    private static partial Regex NamedSetting();

    private string AsKeyword(Match setting)
    {
        var (key, value) = (setting.Groups["key"].Value, setting.Groups["value"].Value.Trim('\''));
        if (!Keywords.OptionsOf.Values.Any(options => options.Contains(key)))
        {
            return setting.Value;
        }

        if (!isMatlab && key is "set" or "vary" or "unknown" && value.Split('=') is [var parameter, var numbers])
        {
            string entry = numbers.Contains(':') ? $"({string.Join(", ", numbers.Split(':'))})" : numbers;
            return $"{(key == "set" ? "parameters" : key)}={{\"{parameter}\": {entry}}}";
        }

        bool isNumber = double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        string literal = isNumber ? value : isMatlab ? $"'{value}'" : $"\"{value}\"";
        string name = isMatlab ? $"'{Keyword(key)}'" : Keyword(key);
        return value is "" ? $"'{Keyword(key)}'" : isMatlab ? $"{name}, {literal}" : $"{name}={literal}";
    }
}
