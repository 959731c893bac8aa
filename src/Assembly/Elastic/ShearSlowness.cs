namespace MklTE.Assembly;

/// <summary>How short the waves of solids are, for the choice of a coarse level.</summary>
internal static class ShearSlowness
{
    /// <summary>
    /// The error of a coarse eigenvalue grows with the stiffness against compression, by this for each (λ + μ)/μ.
    /// </summary>
    private const double DriftOfCompression = 0.1;

    /// <summary>The largest (wavenumber of shear / k)² around each node, with that growth.</summary>
    public static float[] AtNodes(LagrangeSpace space, Media media, Workers workers)
    {
        static double Of(Solid solid) =>
            solid.Density / solid.Shear * (1 + (DriftOfCompression * (solid.Lame + solid.Shear) / solid.Shear));

        var (mesh, nodeCells) = (space.Mesh, space.NodeCells);
        float[] ofCell = workers.Tabulate(mesh.CellCount, cell => (float)Math.Max(
            Of(Solid.Of(media.AtCentroid(mesh, cell))), Of(Solid.Of(media.BackgroundAtCentroid(mesh, cell)))));
        return workers.Tabulate(space.NodeCount, node => nodeCells.CellsOf(node).ToArray().Max(cell => ofCell[cell]));
    }
}
