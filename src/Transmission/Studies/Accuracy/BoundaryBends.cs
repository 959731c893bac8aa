using MklTE.Meshing;

namespace MklTE.Studies;

internal static class BoundaryBends
{
    /// <summary>True if neither the boundary nor a surface between regions has a corner.</summary>
    public static bool AreAllSlight(Mesh mesh, Workers workers)
    {
        // Each region costs a pass over the mesh, and with more than these some surely meet at a corner.
        const int MostRegions = 16;
        int[] regions = [.. mesh.Regions.Distinct()];
        Mesh Part(int region)
        {
            int[] cells = [.. mesh.Cells.Where((_, entry) => mesh.Regions[entry / mesh.VerticesPerCell] == region)];
            return new(mesh.Dimension, mesh.Points, cells, new int[cells.Length / mesh.VerticesPerCell]);
        }

        return regions.Length <= MostRegions
            && regions.All(
                region => Facets.BoundaryBends(Part(region), workers).All(bend => Math.Abs(bend) < Facets.Corner));
    }
}
