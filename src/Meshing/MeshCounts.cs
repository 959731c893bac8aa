namespace MklTE.Meshing;

/// <summary>The size of a mesh that need not exist yet, with the nodes of some element order.</summary>
internal readonly record struct MeshCounts(long Nodes, long InteriorNodes, long Cells)
{
    /// <summary>The size of the two-field pencil.</summary>
    public long Unknowns => Nodes + InteriorNodes;

    /// <summary>Refuses a mesh whose cells cannot be held in one array, as it is or after some refinements.</summary>
    public static void RequireIndexable(long cells, int dimension, long refinements = 0)
    {
        long limit = Array.MaxLength / (dimension + 1);
        for (; refinements > 0 && cells <= limit; refinements--)
        {
            cells <<= dimension;
        }

        if (cells > limit)
        {
            string over = refinements > 0 ? "over " : "";
            throw new ResourceException(
                FormattableString.Invariant($"The mesh would have {over}{cells:N0} cells, and the limit is {limit:N0}.")
                + " Use a coarser mesh and a higher order.");
        }
    }
}
