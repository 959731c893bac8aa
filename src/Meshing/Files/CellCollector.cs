using System.Runtime.InteropServices;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>Sorts cells that come one by one into a block for each shape.</summary>
internal sealed class CellCollector
{
    private readonly List<Pile> piles = [];
    private Pile? last;

    public int Count => piles.Sum(pile => pile.Labels.Count);

    /// <summary>Adds a cell, and returns the room for its nodes.</summary>
    public Span<int> Add(CellShape shape, long label, int region)
    {
        var pile = last = ReferenceEquals(last?.Shape, shape) ? last : PileOf(shape);
        pile.Labels.Add(label);
        pile.Regions.Add(region);
        CollectionsMarshal.SetCount(pile.Nodes, pile.Nodes.Count + shape.NodeCount);
        return CollectionsMarshal.AsSpan(pile.Nodes)[^shape.NodeCount..];
    }

    public List<CellBlock> ToBlocks() =>
        piles.ConvertAll(pile => new CellBlock(pile.Shape, [.. pile.Nodes], [.. pile.Regions], [.. pile.Labels]));

    private Pile PileOf(CellShape shape)
    {
        if (piles.Find(pile => pile.Shape == shape) is not { } found)
        {
            piles.Add(found = new(shape, [], [], []));
        }

        return found;
    }

    private sealed record Pile(CellShape Shape, List<int> Nodes, List<int> Regions, List<long> Labels);
}
