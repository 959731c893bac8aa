namespace MklTE.Meshing.Checks;

/// <summary>
/// Keeps one of each cell that is listed several times, as Gmsh 2.2 does once for each physical group.
/// </summary>
internal static class RepeatedCells
{
    public static CellBlock Remove(RawMesh raw, CellBlock cells, Run run)
    {
        var overlaps = new RegionOverlaps();
        Array.ForEach(cells.Regions, region => overlaps.Count(region, 1));
        var places = new Dictionary<(int, int, int, int), int>(cells.Count);
        var kept = CellBlock.Allocate(cells.Shape, cells.Count);
        int plainRepeats = 0;
        Span<int> corners = stackalloc int[4];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            corners[3] = -1;
            cells.Cell(cell)[..(cells.Shape.Dimension + 1)].CopyTo(corners);
            corners.Sort();
            var key = (corners[0], corners[1], corners[2], corners[3]);
            if (places.TryGetValue(key, out int place))
            {
                plainRepeats += kept.Regions[place] == cells.Regions[cell] ? 1 : 0;
                kept.Regions[place] = overlaps.Choose(kept.Regions[place], cells.Regions[cell]);
            }
            else
            {
                cells.CopyCell(cell, kept, places.Count);
                places.Add(key, places.Count);
            }
        }

        overlaps.Warn(raw.Source, raw.RegionNames, run);
        if (plainRepeats > 0)
        {
            run.Warn($"{raw.Source}: some cells are listed more than once; each is used once "
                + $"({plainRepeats} dropped).");
        }

        int count = places.Count;
        return new(
            cells.Shape, kept.Nodes[..(count * cells.Shape.NodeCount)], kept.Regions[..count], kept.Labels[..count]);
    }
}
