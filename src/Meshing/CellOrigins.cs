using MklTE.Meshing.Checks;

namespace MklTE.Meshing;

/// <summary>Ties a mesh, however it was cleaned, renumbered and refined, to the one that the caller gave.</summary>
/// <param name="GivenPoints">[nodes, dimension], unused ones included.</param>
/// <param name="GivenCells">The triangles or tetrahedra, omitted and repeated ones included.</param>
/// <param name="Places">For each cell of the mesh, the place of the given cell in which it lies.</param>
internal sealed record CellOrigins(double[] GivenPoints, CellBlock GivenCells, int[] Places)
{
    /// <summary>Marks a raw mesh, so that the mesh built from it has its origins.</summary>
    public static RawMesh Keep(RawMesh raw)
    {
        int dimension = CellBlock.TopDimension(raw.Blocks);
        var blocks = raw.Blocks
            .Where(block => block.Shape.IsSimplex && block.Shape.Dimension == dimension && block.Count > 0).ToList();
        if (blocks is not [{ Shape: var shape }, ..])
        {
            return raw;
        }

        bool keepsAllNodes = shape.BasisNodes is not null && blocks.TrueForAll(block => block.Shape == shape);
        var kept = keepsAllNodes ? shape : CellShape.Simplex(dimension, dimension + 1);
        return raw with { GivenCells = CellBlock.Join(kept, blocks) };
    }

    /// <summary>Null if the raw mesh is not marked, or if its labels do not tell its cells apart.</summary>
    /// <param name="raw">With its final coordinates.</param>
    /// <param name="kept">The cells that are left after cleaning.</param>
    /// <param name="order">For each cell of the mesh, its place among those.</param>
    public static CellOrigins? Of(RawMesh raw, CellBlock kept, int[] order)
    {
        if (raw.GivenCells is not { } given)
        {
            return null;
        }

        if (kept.Labels.AsSpan().SequenceEqual(given.Labels))
        {
            return new(raw.Points, given, order);
        }

        Dictionary<long, int> places = new(given.Count);
        foreach (var (place, label) in given.Labels.Index())
        {
            if (!places.TryAdd(label, place) && !given.Cell(place).SequenceEqual(given.Cell(places[label])))
            {
                return null;
            }
        }

        return new(raw.Points, given, Array.ConvertAll(order, cell => places[kept.Labels[cell]]));
    }

    /// <summary>Those of another mesh, each of whose cells lies in a parent cell of this one.</summary>
    public CellOrigins OfChildren(int[] parents) =>
        this with { Places = Array.ConvertAll(parents, parent => Places[parent]) };
}
