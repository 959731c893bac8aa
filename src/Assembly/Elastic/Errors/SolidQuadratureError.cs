namespace MklTE.Assembly;

/// <summary>What the assembly's rule misses of solids that vary, as in <see cref="QuadratureError"/>.</summary>
internal sealed class SolidQuadratureError(SolvedModes modes)
{
    // Linear elements take the solids at the centroid, and integrate the rest exactly.
    private readonly (double Weight, ShapeTable Point)[] used = modes.Space.Basis.Order > 1 ? Rule(modes, 0) : [];
    private readonly (double Weight, ShapeTable Point)[] finer = Rule(modes, 1);

    public void AddTo(Span<ErrorShare> shares, SolidsOnCell cell)
    {
        double[] assembled = Integrate(cell, used), better = Integrate(cell, finer);
        for (int mode = 0; mode < shares.Length; mode++)
        {
            shares[mode] += ErrorShare.Of(assembled[mode] - better[mode]);
        }
    }

    private static (double, ShapeTable)[] Rule(SolvedModes modes, int ordersMore) =>
        QuadratureRule.ForOrder(modes.Mesh.Dimension, modes.Space.Basis.Order + ordersMore).Tables(modes.Space.Basis);

    // Only the departure from the solids at the centroid is integrated: both rules get the rest right.
    private double[] Integrate(SolidsOnCell cell, (double Weight, ShapeTable Point)[] rule)
    {
        var sums = new double[modes.Count];
        foreach (var (weight, point) in rule)
        {
            var (frame, solids) = (cell.FrameAt(point), cell.SolidsAt(cell.PlaceOf(point)));
            var fields = cell.FieldsAt(point, frame);
            for (int mode = 0; mode < sums.Length; mode++)
            {
                double form = fields[2 * mode].Form(solids.W - cell.AtCentroid.W, modes.Lambdas[mode])
                    - fields[(2 * mode) + 1].Form(solids.V - cell.AtCentroid.V, modes.Lambdas[mode]);
                sums[mode] += double.IsFinite(form) ? weight * frame.Stretch * form : 0;
            }
        }

        return sums;
    }
}
