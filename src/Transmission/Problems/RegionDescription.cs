using System.Globalization;

namespace MklTE.Problems;

/// <summary>The medium of the region with a given name or number.</summary>
internal sealed record RegionDescription(Setting Name, MediumDescription Medium)
{
    /// <summary>The numbers of the regions meant. A name comes before a number, and may be shared.</summary>
    public static int[] NumbersOf(Setting given, IReadOnlySet<int> present, IReadOnlyDictionary<int, string> names)
    {
        string wanted = given.Text.Trim();
        var named = names.Where(region => present.Contains(region.Key)).ToDictionary();
        if (
            named.Where(region => region.Value.Trim() == wanted).Select(region => region.Key).ToArray()
            is [_, ..] numbers)
        {
            return numbers;
        }

        if (int.TryParse(wanted, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number)
            && present.Contains(number))
        {
            return [number];
        }

        string[] all = [.. present.Order().Select(region =>
            named.TryGetValue(region, out string? name) ? $"{name} ({region})" : $"{region}")];
        string advice = Spelling.Nearest(wanted, named.Values) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"It has: {Spelling.List(all)}.";
        string accents = named.Values.Append(wanted).Any(HasLooseAccent)
            ? " Names that look alike differ if one stores an accent apart from its letter; use the region's number."
            : "";
        throw given.Error($"is not a region of the mesh. {advice}{accents}");
    }

    private static bool HasLooseAccent(string name) =>
        name.Any(letter => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark);
}
