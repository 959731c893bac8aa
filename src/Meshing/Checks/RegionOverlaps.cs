using System.Globalization;

namespace MklTE.Meshing.Checks;

/// <summary>
/// A cell has one region. Of several groups that hold it, the smallest is the most specific and gets it.
/// </summary>
internal sealed class RegionOverlaps
{
    private readonly Dictionary<int, long> sizes = [];
    private (int Winner, int Loser)? example;

    public void Count(int region, int cells) => sizes[region] = sizes.GetValueOrDefault(region) + cells;

    public bool Has(int region) => sizes.GetValueOrDefault(region) > 0;

    /// <summary>Picks between two counted regions; the lower number where their sizes are equal.</summary>
    public int Choose(int first, int second)
    {
        if (first == second)
        {
            return first;
        }

        var pair = (sizes[first], first).CompareTo((sizes[second], second)) < 0 ? (first, second) : (second, first);
        example ??= pair;
        return pair.Item1;
    }

    public void Warn(string source, IReadOnlyDictionary<int, string> names, Run run)
    {
        if (example is var (winner, loser))
        {
            run.Warn($"{source}: some cells are in several groups, such as {Name(winner)} and {Name(loser)}. Each "
                + $"takes the smallest of its groups as its region, here {Name(winner)}.");
        }

        string Name(int region) =>
            names.TryGetValue(region, out string? name) ? $"\"{name}\"" : region.ToString(CultureInfo.InvariantCulture);
    }
}
