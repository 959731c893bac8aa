namespace MklTE.Meshing.Checks;

/// <summary>Cells of one shape: their nodes, their regions, and the numbers by which the source knows them.</summary>
internal sealed record CellBlock(CellShape Shape, int[] Nodes, int[] Regions, long[] Labels)
{
    public int Count => Regions.Length;

    public static CellBlock Allocate(CellShape shape, int count) =>
        new(shape, new int[count * shape.NodeCount], new int[count], new long[count]);

    public static int TopDimension(IEnumerable<CellBlock> blocks) =>
        blocks.Aggregate(0, (top, block) => block.Count > 0 ? Math.Max(top, block.Shape.Dimension) : top);

    /// <summary>One block of the given shape, which may keep fewer nodes of each cell.</summary>
    public static CellBlock Join(CellShape shape, IReadOnlyList<CellBlock> blocks)
    {
        if (blocks is [var only] && only.Shape == shape)
        {
            return only;
        }

        var joined = Allocate(shape, blocks.Sum(block => block.Count));
        int next = 0;
        foreach (var block in blocks)
        {
            for (int cell = 0; cell < block.Count; cell++)
            {
                block.CopyCell(cell, joined, next++);
            }
        }

        return joined;
    }

    public ReadOnlySpan<int> Cell(int cell) => Nodes.AsSpan(cell * Shape.NodeCount, Shape.NodeCount);

    public CellBlock Without(IReadOnlySet<int> regions)
    {
        var kept = Allocate(Shape, Regions.Count(region => !regions.Contains(region)));
        for (int cell = 0, next = 0; cell < Count; cell++)
        {
            if (!regions.Contains(Regions[cell]))
            {
                CopyCell(cell, kept, next++);
            }
        }

        return kept;
    }

    public void CopyCell(int cell, CellBlock target, int place)
    {
        Cell(cell)[..target.Shape.NodeCount].CopyTo(target.Nodes.AsSpan(place * target.Shape.NodeCount));
        (target.Regions[place], target.Labels[place]) = (Regions[cell], Labels[cell]);
    }
}
