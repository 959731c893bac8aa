using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// What the assembly's rule misses of media that vary: the forms by that rule, less the same by a finer one.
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

    private static (double, ShapeTable)[] Rule(LagrangeBasis basis, int order) =>
        QuadratureRule.ForOrder(basis.Dimension, order).Tables(basis);

    // Only the departure from the medium at the centroid is integrated: both rules get the rest right.
    private static double Form(
        (double Value, Point3 Gradient) field, in Coefficients here, in Coefficients atCentroid, double lambda)
    {
        var (tensor, index) = (here.Tensor - atCentroid.Tensor, here.Index - atCentroid.Index);
        return field.Gradient.Dot(tensor * field.Gradient) - (lambda * index * field.Value * field.Value);
    }

    private void Integrate(ModesOnCell cell, (double Weight, ShapeTable Point)[] rule, int sign, double[] sums)
    {
        foreach (var (weight, point) in rule)
        {
            var (frame, (x, y, z)) = (cell.FrameAt(point), cell.PlaceOf(point));
            var (medium, background) = (cell.Material.At(x, y, z), cell.Background.At(x, y, z));
            for (int mode = 0; mode < sums.Length; mode++)
            {
                double lambda = modes.Lambdas[mode];
                double form = Form(point.Evaluate(cell.W(mode), frame), medium, cell.AtCentroid, lambda);
                if (cell.Background.Constant is null)
                {
                    form -= Form(point.Evaluate(cell.V(mode), frame), background, cell.BackgroundAtCentroid, lambda);
                }

                sums[mode] += double.IsFinite(form) ? sign * weight * frame.Stretch * form : 0;
            }
        }
    }
}
