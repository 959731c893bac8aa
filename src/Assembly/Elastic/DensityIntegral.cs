namespace MklTE.Assembly;

/// <summary>How well a mesh knows ∫(ρ − ρ_b)|e|² for a rigid motion e. See <see cref="IndexIntegral"/>.</summary>
internal static class DensityIntegral
{
    /// <summary>At the rim of a ball, |e|² of a rotation is up to this many times its mean.</summary>
    private const double WeightOfRim = 2.5;

    /// <summary>The estimated error on each body, for an e with a mean square of 1.</summary>
    public static double[] Errors(LagrangeSpace space, Media media, Workers workers)
    {
        var (mesh, rule) = (space.Mesh, QuadratureRule.ForOrder(space.Mesh.Dimension, space.Basis.Order));
        var points = Array.ConvertAll(rule.Points, point => new ShapeTable(space.Basis, point));
        double Excess(int cell, in CellFrame frame) => frame.Stretch
            * (Solid.At(media.Of(mesh, cell), frame.Point) - Solid.At(media.BackgroundOf(mesh, cell), frame.Point))
            .Density;

        // The cell through its nodes, less the cell in its true shape.
        double OfShape(int cell) => space.Basis.Order == 1 || mesh.Curved?.IsCurved(cell) != true ? 0
            : points.Zip(rule.Weights, (point, weight) => weight * (Excess(cell, CellFrame.Through(space, cell, point))
                - Excess(cell, CellFrame.At(mesh, cell, point.Reference)))).Where(double.IsFinite).Sum();

        var ofShapes = new double[space.Topology.BodyCount];
        foreach (var (cell, error) in workers.Tabulate(mesh.CellCount, OfShape).Index())
        {
            ofShapes[space.Topology.BodyOfVertex[mesh.Cell(cell)[0]]] += error;
        }

        return [.. IndexIntegral.Errors(space, media, workers)
            .Zip(ofShapes, (ofMesh, ofShape) => WeightOfRim * (ofMesh + Math.Abs(ofShape)))];
    }
}
