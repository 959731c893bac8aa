namespace MklTE.Meshing.Checks;

/// <summary>Picks among the regions that a mesh has, some of which have names.</summary>
internal delegate IEnumerable<int> RegionChoice(IReadOnlySet<int> present, IReadOnlyDictionary<int, string> names);

/// <summary>Takes regions out of a mesh before it is checked, so that their cells may be of any shape.</summary>
internal static class OmittedRegions
{
    public static RawMesh Remove(RawMesh raw, RegionChoice choice, Run run)
    {
        int dimension = CellBlock.TopDimension(raw.Blocks);
        if (dimension < 2)
        {
            return raw;
        }

        // A cell that is listed once for each of its groups must first be given to one.
        var blocks = raw.Blocks.Where(block => block.Shape.Dimension == dimension).GroupBy(block => block.Shape)
            .Select(same => CellBlock.Join(same.Key, [.. same]))
            .Select(block => block.Shape.IsSimplex ? RepeatedCells.Remove(raw, block, run) : block)
            .ToList();
        HashSet<int> present = [.. blocks.SelectMany(block => block.Regions)];
        HashSet<int> omitted = [.. choice(present, raw.RegionNames)];
        return present.IsSubsetOf(omitted)
            ? throw new InputException($"{raw.Source}: every region is omitted, so no body is left; keep at least one.")
            : raw with { Blocks = blocks.ConvertAll(block => block.Without(omitted)) };
    }
}
