using System.Globalization;
using System.Text.Json;
using CommandLine;

namespace MklTE.Cli;

/// <summary>
/// Reads a verb's arguments. The parser takes "-1/8" for an option, "0,5" for 5 and "-mesh" for four switches, so
/// each option is checked here first and handed over in the one form that it cannot mistake: --name=value.
/// </summary>
internal static class Arguments
{
    /// <summary>
    /// Parts the values of an option that is given several times. No argument of a process can hold it.
    /// </summary>
    public const char Repetition = '\0';

    public static Command Parse(VerbSyntax verb, IEnumerable<string> arguments)
    {
        var (options, values) = Split(verb, new(arguments));
        CheckPresence(verb, options, values);
        string[] words =
        [
            verb.Verb.Name,
            .. options.Select(option => option.Value is null ? $"--{option.Key}" : $"--{option.Key}={option.Value}"),
            .. values.Count > 0 ? values.Prepend("--") : [],
        ];

        using var parser = new Parser(settings => settings.EnableDashDash = true);
        return parser.ParseArguments(words, verb.Type).Value as Command
            ?? throw new InputException($"These arguments cannot be read. {SeeHelp(verb)}");
    }

    private static (Dictionary<string, string?> Options, List<string> Values) Split(
        VerbSyntax verb, Queue<string> words)
    {
        Dictionary<string, string?> options = [];
        List<string> values = [];
        while (words.TryDequeue(out string? word) && word != "--")
        {
            // Word processors turn "--" into a dash, which Find then points out.
            if (word is not ['-' or '–' or '—', _, ..])
            {
                values.Add(word);
                continue;
            }

            var (option, attached) = Find(verb, word);
            string? value = ValueOf(option, attached, words);
            if (!options.TryAdd(option.Name, value))
            {
                options[option.Name] += option.IsRepeatable
                    ? Repetition + value
                    : throw new InputException($"--{option.Name} is given twice. Keep one.");
            }
        }

        return (options, [.. values, .. words]);
    }

    private static (OptionSyntax Option, string? Attached) Find(VerbSyntax verb, string word)
    {
        string[] parts = word.Split('=', 2);
        foreach (var option in verb.Options)
        {
            string? letter = option.Attribute.ShortName is "" ? null : $"-{option.Attribute.ShortName}";
            if (parts[0] == $"--{option.Name}" || parts[0] == letter)
            {
                return (option, parts.ElementAtOrDefault(1));
            }

            if (word.Length > 2 && word[..2] == letter && char.IsAsciiDigit(word[2]))
            {
                return (option, word[2..]);
            }
        }

        string advice = Advice(verb, parts[0].TrimStart('-', '–', '—'));
        throw new InputException($"'{verb.Verb.Name}' has no option {parts[0]}. {advice}");
    }

    private static string Advice(VerbSyntax verb, string name)
    {
        var byLetter = verb.Options.FirstOrDefault(
            option => name.Equals(option.Attribute.ShortName, StringComparison.OrdinalIgnoreCase));
        if (byLetter is not null && name != "")
        {
            return $"Did you mean -{byLetter.Attribute.ShortName} (--{byLetter.Name})?";
        }

        var owners = VerbSyntax.All.Where(other => other.Options.Any(option => option.Name == name))
            .Select(other => other.Verb.Name).ToList();
        if (owners.Count > 0 && !owners.Contains(verb.Verb.Name))
        {
            return $"It belongs to {string.Join(", ", owners)}.";
        }

        return Spelling.Nearest(name, verb.Options.Select(option => option.Name)) is { } nearest
            ? $"Did you mean --{nearest}?"
            : SeeHelp(verb);
    }

    private static string? ValueOf(OptionSyntax option, string? attached, Queue<string> words)
    {
        if (option.IsSwitch)
        {
            return attached is null ? null : throw new InputException($"--{option.Name} takes no value.");
        }

        bool follows = words.TryPeek(out string? next)
            && !next.StartsWith("--", StringComparison.Ordinal) && next is not ("-A" or "-n");
        string? text = attached ?? (follows ? words.Dequeue() : null);
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException($"--{option.Name} needs a value: --{option.Name} {option.Attribute.MetaValue}");
        }

        return Checked(new(option.Name, text.ReplaceLineEndings(" ").Trim(), $"--{option.Name}"), option.ValueType);
    }

    private static string Checked(Setting setting, Type type) =>
        type switch
        {
            _ when type == typeof(int) => setting
                .Integer(int.MinValue, int.MaxValue)
                .ToString(CultureInfo.InvariantCulture),
            _ when type == typeof(long) => setting
                .Integer(long.MinValue, long.MaxValue)
                .ToString(CultureInfo.InvariantCulture),
            _ when type == typeof(double) => setting.Number().ToString(CultureInfo.InvariantCulture),
            { IsEnum: true } => Enum.GetNames(type)[
                setting.IndexIn([.. Enum.GetNames(type).Select(JsonNamingPolicy.KebabCaseLower.ConvertName)])
            ],
            _ => setting.Text,
        };

    private static void CheckPresence(VerbSyntax verb, Dictionary<string, string?> options, List<string> values)
    {
        var expected = verb.Values;
        if (values.Count > expected.Count)
        {
            throw new InputException(
                $"'{values[expected.Count]}' belongs to no option. Put quotes around a value with spaces. {SeeHelp(verb)}");
        }

        string? missing = expected.Skip(values.Count).FirstOrDefault(value => value.Required)?.MetaName
            ?? verb.Options.Where(option => option.Attribute.Required && !options.ContainsKey(option.Name))
                .Select(option => $"--{option.Name} {option.Attribute.MetaValue}").FirstOrDefault();
        if (missing is not null)
        {
            throw new InputException($"'{verb.Verb.Name}' needs {missing}. {SeeHelp(verb)}");
        }
    }

    private static string SeeHelp(VerbSyntax verb) => $"See 'mklte {verb.Verb.Name} --help'.";
}
