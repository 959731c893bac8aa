namespace MklTE.Meshing;

/// <summary>
/// Rounds a polytope to a disk or ball by y ↦ radius · y / √(1 − g² + |y|²). The parameters are y and the polytope's
/// gauge g, which is 0 at the centre and 1 on the boundary.
/// </summary>
internal sealed class RoundChart(int dimension, double radius) : Chart(dimension, dimension + 1)
{
    protected override void Map(
        ReadOnlySpan<double> parameters, ReadOnlySpan<double> directions, Span<double> point, Span<double> jacobian)
    {
        int n = Dimension;
        double squared = 1 + Product(parameters, parameters);
        double scale = radius / Math.Sqrt(squared);
        for (int i = 0; i < n; i++)
        {
            point[i] = scale * parameters[i];
        }

        for (int j = 0; !directions.IsEmpty; j++, directions = directions[(n + 1)..])
        {
            double growth = Product(parameters, directions) / squared;
            for (int i = 0; i < n; i++)
            {
                jacobian[(i * n) + j] = scale * (directions[i] - (growth * parameters[i]));
            }
        }
    }

    // y·y′ − g g′
    private double Product(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        (a[0] * b[0]) + (a[1] * b[1]) + (Dimension == 3 ? a[2] * b[2] : 0) - (a[Dimension] * b[Dimension]);
}
