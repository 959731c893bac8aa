using System.Text.RegularExpressions;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Abaqus;

/// <summary>
/// Regions from element sets: those that sections name or, in a part without sections, all. A cell in no set takes
/// the name of its instance.
/// </summary>
internal static partial class AbaqusRegions
{
    /// <summary>Fills in the regions of the pieces' cells, counting from 1, and gives their names.</summary>
    public static Dictionary<int, string> Assign(
        string source, List<(RawMesh Piece, AbaqusPart[] Scopes)> instances, Run run)
    {
        int dimension = CellBlock.TopDimension(instances.SelectMany(instance => instance.Piece.Blocks));
        var regions = new List<(string Instance, string Name)>();
        var overlaps = new RegionOverlaps();
        foreach (var (piece, scopes) in instances)
        {
            var blocks = piece.Blocks.Where(block => block.Shape.Dimension == dimension).ToList();
            AssignInstance(blocks, scopes, overlaps, name =>
            {
                regions.Add((scopes[^1].Name, name));
                return regions.Count;
            });
        }

        // A name that several instances use is qualified as in Abaqus: Instance.Set.
        var uses = regions.CountBy(region => region.Name, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        var names = regions.Index().Where(region => region.Item.Name != "").ToDictionary(
            region => region.Index + 1,
            region => region.Item is var (instance, name) && uses[name] > 1 && instance != ""
                ? $"{instance}.{name}"
                : region.Item.Name);
        overlaps.Warn(source, names, run);
        return names;
    }

    private static void AssignInstance(
        List<CellBlock> blocks, AbaqusPart[] scopes, RegionOverlaps overlaps, Func<string, int> newRegion)
    {
        var regionOf = new Dictionary<long, int>(blocks.Sum(block => block.Count));
        blocks.ForEach(block => Array.ForEach(block.Labels, label => regionOf[label] = 0));
        foreach (var (name, members, isFallback) in Candidates(scopes))
        {
            long[] labels = [.. members
                .SelectMany(range => Labels(range, regionOf))
                .Where(label => regionOf.TryGetValue(label, out int held) && !(isFallback && held != 0))];
            if (labels.Length > 0)
            {
                int region = newRegion(name);
                overlaps.Count(region, labels.Length);
                Array.ForEach(labels, label =>
                    regionOf[label] = regionOf[label] == 0 ? region : overlaps.Choose(regionOf[label], region));
            }
        }

        int rest = regionOf.ContainsValue(0) ? newRegion(scopes[^1].Name) : 0;
        foreach (var block in blocks)
        {
            for (int cell = 0; cell < block.Count; cell++)
            {
                block.Regions[cell] = regionOf[block.Labels[cell]] is > 0 and int region ? region : rest;
            }
        }
    }

    // Gmsh adds a set for each entity of its model; those come last, and only take what is left.
    private static IEnumerable<(string Name, IEnumerable<LabelRange> Members, bool IsFallback)> Candidates(
        AbaqusPart[] scopes)
    {
        var sets = scopes.SelectMany(scope => scope.Sets.Values).ToList();
        bool hasSections = sets.Exists(set => set.Material is not null);
        return sets.Where(set => hasSections ? set.Material is not null : !set.IsInternal)
            .GroupBy(set => set.IsInternal ? set.Material! : set.Name, StringComparer.OrdinalIgnoreCase)
            .Select(same => (same.Key, same.SelectMany(set => set.Members), IsFallback: GmshEntity().IsMatch(same.Key)))
            .OrderBy(set => set.IsFallback);
    }

    // A range may be far wider than the mesh.
    private static IEnumerable<long> Labels(LabelRange range, Dictionary<long, int> cells) => range.Count > cells.Count
        ? cells.Keys.Where(range.Holds)
        : Enumerable.Range(0, (int)Math.Max(0, range.Count)).Select(index => range.First + ((long)index * range.Step));

    [GeneratedRegex("^(Surface|Volume)[0-9]+$")]
    private static partial Regex GmshEntity();
}
