using System.Globalization;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace MklTE.Problems;

/// <summary>Reads problem files. Every complaint names its line.</summary>
internal sealed class ProblemFile
{
    public const int MaxBytes = 1 << 20;

    private readonly string path;
    private readonly List<Setting> settings = [];
    private readonly OrderedDictionary<string, (Setting Name, List<Setting> Settings)> regions = [];

    private ProblemFile(string path) => this.path = path;

    public static ProblemDescription Read(string path)
    {
        string text = TextDecoder.Decode(InputFile.Read(path, "problem file", MaxBytes)).ReplaceLineEndings("\n");
        return text.Contains('\0') || text.StartsWith('$')
            ? throw new InputException($"{path} is not a problem file. A mesh or a result is given as `mesh = FILE`.")
            : new ProblemFile(path).Parse(text);
    }

    private static string[] Parts(KeySyntax? key) => [Word(key!.Key), .. key.DotKeys.Select(item => Word(item.Key))];

    private static string Word(BareKeyOrStringValueSyntax? word) =>
        (word as BareKeySyntax)?.Key?.Text ?? ((StringValueSyntax)word!).Value!;

    private ProblemDescription Parse(string text)
    {
        var document = Syntax(text);
        Collect([], document.KeyValues);
        foreach (var table in document.Tables)
        {
            EnterTable(Parts(table.Name), table.Items, table.Name!.Span);
        }

        return new ProblemDescription
        {
            FilePath = path,
            Regions = [.. regions.Values.Select(region =>
                new RegionDescription(region.Name, new ProblemDescription().With(region.Settings).Medium))],
        }.With(settings);
    }

    private DocumentSyntax Syntax(string text)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, path, validate: true);
        }
        catch (TomlException failure)
        {
            // Other faults come back as diagnostics.
            throw new InputException($"{path}: its arrays or tables are nested too deeply.", failure);
        }

        if (
            document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is not { } error
        )
        {
            return document;
        }

        string line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line) ?? "";
        throw new Setting("", line.Trim(), Place(error.Span))
            .NumberError($"is not valid TOML. {SyntaxHints.For(line) ?? error.Message}");
    }

    private void EnterTable(string[] name, IEnumerable<KeyValueSyntax> items, SourceSpan span)
    {
        if (name is not (["regions"] or ["regions", _] or ["parameters"]))
        {
            throw new Setting("", string.Join('.', name), Place(span)).Error(
                "is not a table of problem files. The only ones are [parameters] and [regions.NAME], " +
                "with quotes around a name that has spaces or points.");
        }

        if (name is [_, var region])
        {
            SettingsOf(region, span);
        }

        Collect(name, items);
    }

    private void Collect(string[] table, IEnumerable<KeyValueSyntax> items)
    {
        foreach (var item in items)
        {
            string[] key = [.. table, .. Parts(item.Key)];
            var span = item.Key!.Span;
            if (item.Value is InlineTableSyntax inline)
            {
                EnterTable(key, inline.Items.Select(entry => entry.KeyValue!), span);
                continue;
            }

            var setting = new Setting(key[^1], "", $"{Place(span)}, {key[^1]}", Path.GetDirectoryName(path) ?? "");
            if (key is ["parameters", var parameter])
            {
                string text = TextOf(item.Value, setting with { Key = "set" }, depth: 0);
                settings.Add(setting with { Key = "set", Text = $"{parameter}={text}" });
                continue;
            }

            // A list is the option given several times.
            var list = ListFor(key, span);
            var values = key is [var name] && ProblemKey.IsRepeatable(name) && item.Value is ArraySyntax several
                ? several.Items.Select(each => each.Value)
                : [item.Value];
            list.AddRange(values.Select(value => setting with { Text = TextOf(value, setting, depth: 0) }));
        }
    }

    private List<Setting> ListFor(string[] key, SourceSpan span)
    {
        var unknown = new Setting("", key[^1], Place(span));
        return key switch
        {
            [var name] when ProblemKey.Find(name) is not null => settings,
            ["regions"] or ["regions", _] =>
                throw unknown.Error("needs a table: [regions.NAME], with tensor and index below it."),
            ["parameters"] => throw unknown.Error("needs a table: [parameters], with NAME = VALUE below it."),
            [var name] => throw unknown.Error(
                $"is not a key. {Spelling.Advice(name, [.. ProblemKey.All.Select(known => known.Name)])}"),
            ["regions", var region, var name] when ProblemKey.OfRegions.Any(known => known.Name == name) =>
                SettingsOf(region, span),
            ["regions", _, var name] when ProblemKey.Find(name) is not null =>
                throw unknown.Error("is not a key of regions. Move it above the first [regions.NAME]."),
            ["regions", _, var name] => throw unknown.Error(
                "is not a key of regions. "
                + $"{Spelling.Advice(name, [.. ProblemKey.OfRegions.Select(known => known.Name)])}"),
            _ => throw (unknown with { Text = string.Join('.', key) }).Error(
                "is not a key. Those of a region are regions.NAME.tensor and regions.NAME.index, or lame and density."),
        };
    }

    private List<Setting> SettingsOf(string region, SourceSpan span)
    {
        regions.TryAdd(region, (new("regions", region, Place(span)), []));
        return regions[region].Settings;
    }

    // Each value becomes the text that the option of the same name would have.
    private static string TextOf(ValueSyntax? value, Setting setting, int depth) => (value, setting.Key, depth) switch
    {
        (StringValueSyntax text, _, _) => text.Value!.Trim(),
        (IntegerValueSyntax integer, _, _) => integer.Value.ToString(CultureInfo.InvariantCulture),
        (FloatValueSyntax number, _, _) => number.Token!.Text!.Replace("_", ""),
        (BooleanValueSyntax flag, _, _) => flag.Value ? "true" : "false",
        (ArraySyntax array, "range" or "measured" or "lame" or "background-lame", 0) => Joined(array, setting, depth),
        (ArraySyntax array, "tensor" or "background-tensor", 0 or 1) => Joined(array, setting, depth),
        _ => throw new InputException(
            $"{setting.Place}: this kind of value does not fit here. Write a number, or text in quotes."),
    };

    private static string Joined(ArraySyntax array, Setting setting, int depth)
    {
        string separator =
            setting.Key == "range" ? ":"
            : array.Items.Any(item => item.Value is ArraySyntax) ? "; "
            : ", ";
        return string.Join(separator, array.Items.Select(item => TextOf(item.Value, setting, depth + 1)));
    }

    private string Place(SourceSpan span) => $"{path}, line {span.Start.Line + 1}";
}
