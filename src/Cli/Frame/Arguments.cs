using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>
/// Fills a verb's properties from its arguments, in one pass. CommandLineParser declares the verbs and options, but its
/// own reader takes "-1/8" for an option, "0,5" for 5 and "-mesh" for four switches.
/// </summary>
internal static class Arguments
{
    public static Command Parse(VerbSyntax verb, IEnumerable<string> arguments)
    {
        var command = (Command)Activator.CreateInstance(verb.Type)!;
        var (words, given, values) = (new Queue<string>(arguments), new HashSet<string>(), new List<string>());
        while (words.TryDequeue(out string? word) && word != "--")
        {
            // Word processors turn "--" into a dash, which Find then points out.
            if (word is not ['-' or '–' or '—', _, ..])
            {
                values.Add(word);
                continue;
            }

            var (option, attached) = Find(verb, word);
            object value = ValueOf(option, attached, words, option.Property.GetValue(command));
            bool isAllowed = given.Add(option.Name) || option.IsRepeatable;
            option.Property.SetValue(
                command, isAllowed ? value : throw new InputException($"--{option.Name} is given twice. Keep one."));
        }

        values.AddRange(words);
        CheckPresence(verb, given, values);
        foreach (var (declared, value) in verb.Values.Zip(values))
        {
            declared.Property.SetValue(command, value);
        }

        return command;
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
            string plural = verb.Options.Any(option => option.Name == $"{name}s") ? $" Did you mean --{name}s?" : "";
            return $"It belongs to {string.Join(", ", owners)}.{plural}";
        }

        return Spelling.Nearest(name, verb.Options.Select(option => option.Name)) is { } nearest
            ? $"Did you mean --{nearest}?"
            : SeeHelp(verb);
    }

    private static object ValueOf(OptionSyntax option, string? attached, Queue<string> words, object? sofar)
    {
        if (option.IsSwitch)
        {
            return attached is null ? true : throw new InputException($"--{option.Name} takes no value.");
        }

        bool follows = words.TryPeek(out string? next)
            && !next.StartsWith("--", StringComparison.Ordinal) && next is not ("-A" or "-n");
        string? text = attached ?? (follows ? words.Dequeue() : null);
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException($"--{option.Name} needs a value: --{option.Name} {option.Attribute.MetaValue}");
        }

        var setting = new Setting(option.Name, text.ReplaceLineEndings(" ").Trim(), $"--{option.Name}");
        return option.IsRepeatable ? ((IReadOnlyList<string>)sofar!).Append(setting.Text).ToList()
            : option.ValueType == typeof(int) ? (int)setting.Integer(new(int.MinValue, int.MaxValue))
            : setting.Text;
    }

    private static void CheckPresence(VerbSyntax verb, HashSet<string> options, List<string> values)
    {
        var expected = verb.Values.Select(value => value.Attribute).ToList();
        if (values.Count > expected.Count)
        {
            throw new InputException(
                $"'{values[expected.Count]}' belongs to no option. "
                + $"Put quotes around a value with spaces. {SeeHelp(verb)}");
        }

        string? missing = expected.Skip(values.Count).FirstOrDefault(value => value.Required)?.MetaName
            ?? verb.Options.Where(option => option.Attribute.Required && !options.Contains(option.Name))
                .Select(option => $"--{option.Name} {option.Attribute.MetaValue}").FirstOrDefault();
        if (missing is not null)
        {
            throw new InputException($"'{verb.Verb.Name}' needs {missing}. {SeeHelp(verb)}");
        }
    }

    private static string SeeHelp(VerbSyntax verb) => $"See 'mklte {verb.Verb.Name} --help'.";
}
