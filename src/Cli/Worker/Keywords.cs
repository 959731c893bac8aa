using MklTE.Problems;

namespace MklTE.Cli.Worker;

/// <summary>
/// Reads the keywords of a call into a problem. They are the keys of problem files that its verb has as options, with
/// _ for -. So a new key needs no change here or in a client.
/// </summary>
/// <param name="verb">The verb of the program that does the same work.</param>
/// <param name="call">What the client calls it.</param>
/// <param name="dialect">The client's language.</param>
/// <param name="ask">Puts a question to the client; null if it cannot answer.</param>
internal sealed class Keywords(string verb, string call, Dialect dialect, Func<Table, Table>? ask)
{
    private static readonly string[] Studies = ["solve", "sweep", "fit"];

    /// <summary>By verb. A client gets arrays, so the formats of the program's output mean nothing to it.</summary>
    public static IReadOnlyDictionary<string, string[]> OptionsOf { get; } =
        Studies.Concat(["export", "plot"]).ToDictionary(
            name => name,
            name => VerbSyntax.Find(name).Options.Select(option => option.Name).Except(["json", "csv"]).ToArray());

    public ProblemDescription Read(Table given)
    {
        var problem = given.Take("problem") is { } path ? ProblemFile.Read(ValueText.Of(path, ", ", "problem")) : new();
        List<(string Region, Setting Setting)> ofRegions = [.. RegionSettings(given.Take("regions"))];
        List<Setting> settings = [];
        foreach (var (keyword, value) in given)
        {
            string key = KeyOf(keyword);
            if (value is Table byRegion && !SuppliedMedium.IsFunction(byRegion) && IsOfRegions(key))
            {
                ofRegions.AddRange(byRegion.Select(entry => (entry.Key, InRegion(entry.Key, key, entry.Value))));
            }
            else
            {
                settings.AddRange(SettingsOf(key, keyword, value));
            }
        }

        problem = ofRegions.GroupBy(entry => entry.Region, entry => entry.Setting)
            .Aggregate(problem.With(settings), (sofar, region) => WithRegion(sofar, region.Key, [.. region]));
        var mesh = given.Find("mesh") is Table arrays
            ? problem.Mesh with { Path = null, Raw = ArrayMesh.Read(arrays, dialect) }
            : problem.Mesh;
        return problem with { Mesh = mesh with { KeepsOrigins = true } };
    }

    private static bool IsOfRegions(string key) => ProblemKey.OfRegions.Any(known => known.Name == key);

    // What a problem file says of the region holds where the keywords say nothing.
    private static ProblemDescription WithRegion(ProblemDescription problem, string name, Setting[] settings)
    {
        var earlier = problem.Regions.FirstOrDefault(region => region.Name.Text == name);
        var medium = new ProblemDescription { Medium = earlier?.Medium ?? new() }.With(settings).Medium;
        var others = problem.Regions.Where(region => region.Name.Text != name);
        return problem with { Regions = [.. others, new(Setting.Of("regions", name), medium)] };
    }

    private string KeyOf(string keyword)
    {
        string key = keyword == "parameters" ? "set" : keyword.Replace('_', '-');
        if (OptionsOf[verb].Contains(key))
        {
            return key;
        }

        string[] owners = Array.FindAll(Studies, other => OptionsOf[other].Contains(key));
        string[] known = [.. OptionsOf[verb].Select(Dialect.Keyword), "regions", "parameters"];
        string advice = owners is [_, ..] ? $"It belongs to {string.Join(", ", owners)}."
            : keyword is "A" or "n" ? $"Did you mean '{(keyword is "A" ? "tensor" : "index")}'?"
            : Spelling.Advice(keyword, known);
        throw new InputException($"{call} has no keyword '{keyword}'. {advice}");
    }

    private IEnumerable<Setting> SettingsOf(string key, string keyword, object? value) => value switch
    {
        Table when key == "mesh" => [new(key, "(arrays)", keyword)],
        not string when key == "mesh" => throw new InputException(
            "mesh: give a path, or the points and the cells together."),
        _ when ProblemKey.CoefficientOf(key) is not null =>
            [SuppliedMedium.SettingOf(key, keyword, value, dialect, ask)],
        _ when ProblemKey.IsRepeatable(key) =>
            ValueText.Several(value, keyword).Select(text => new Setting(key, text, keyword)),
        _ => [new(key, ValueText.Of(value, key == "range" ? ":" : ", ", keyword), keyword)],
    };

    private IEnumerable<(string, Setting)> RegionSettings(object? regions)
    {
        if (regions is not null && (regions is not Table table || table.Values.Any(medium => medium is not Table)))
        {
            string example = dialect.IsMatlab
                ? "{2, struct('index', 16)}. The region of each cell goes after p and t"
                : "{2: {\"index\": 16}}. The region of each cell goes into mesh=(points, cells, regions)";
            throw new InputException($"regions: give each region's name or number with its medium, as in {example}.");
        }

        return from region in regions as Table ?? []
               from entry in (Table)region.Value!
               select (region.Key, InRegion(region.Key, entry.Key.Replace('_', '-'), entry.Value));
    }

    private Setting InRegion(string region, string key, object? value) => IsOfRegions(key)
        ? SuppliedMedium.SettingOf(key, $"{Dialect.Keyword(key)} of region {region}", value, dialect, ask)
        : throw new Setting("", key, $"region {region}").Error("is not a key of regions. "
            + Spelling.Advice(key, [.. ProblemKey.OfRegions.Select(known => Dialect.Keyword(known.Name))]));
}
