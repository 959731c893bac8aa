using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// What the assembly's rule misses of a medium that varies: the form of w by that rule, less the same by a finer one.
/// </summary>
internal sealed class QuadratureError(SolvedModes modes)
{
    // Linear elements take the medium at the centroid, and integrate the rest exactly.
    private readonly (double Weight, ShapeTable Point)[] used = Rule(modes.Space.Basis, modes.Space.Basis.Order);
    private readonly (double Weight, ShapeTable Point)[] finer = Rule(modes.Space.Basis, modes.Space.Basis.Order + 1);

    public void AddTo(Span<ErrorShare> shares, ModesOnCell cell)
    {
        var difference = new double[shares.Length];
        if (modes.Space.Basis.Order > 1)
        {
            Integrate(cell, used, 1, difference);
        }

        Integrate(cell, finer, -1, difference);
        for (int mode = 0; mode < shares.Length; mode++)
        {
            shares[mode] += ErrorShare.Of(difference[mode]);
        }
    }

    private static (double, ShapeTable)[] Rule(LagrangeBasis basis, int order)
    {
        var rule = QuadratureRule.ForOrder(basis.Dimension, order);
        return [.. rule.Weights.Zip(rule.Points, (weight, point) => (weight, new ShapeTable(basis, point)))];
    }

    // Only the medium's departure from that at the centroid is integrated: both rules get the rest right.
    private void Integrate(ModesOnCell cell, (double Weight, ShapeTable Point)[] rule, int sign, double[] sums)
    {
        foreach (var (weight, point) in rule)
        {
            var (frame, (x, y, z)) = (cell.FrameAt(point), cell.PlaceOf(point));
            var medium = cell.Material.At(x, y, z);
            var (tensor, index) = (medium.Tensor - cell.AtCentroid.Tensor, medium.Index - cell.AtCentroid.Index);
            for (int mode = 0; mode < sums.Length; mode++)
            {
                var (w, gradient) = point.Evaluate(cell.W(mode), frame);
                double form = gradient.Dot(tensor * gradient) - (modes.Lambdas[mode] * index * w * w);
                sums[mode] += double.IsFinite(form) ? sign * weight * frame.Stretch * form : 0;
            }
        }
    }
}
