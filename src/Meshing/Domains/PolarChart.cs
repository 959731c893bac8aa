namespace MklTE.Meshing;

/// <summary>The map b + ρ u/|u| around a circular hole. The parameters are u, in the xy-plane, then ρ and b.</summary>
internal sealed class PolarChart(int dimension) : Chart(dimension, dimension + 3)
{
    protected override void Map(
        ReadOnlySpan<double> parameters, ReadOnlySpan<double> directions, Span<double> point, Span<double> jacobian)
    {
        int n = Dimension;
        double length = Math.Sqrt((parameters[0] * parameters[0]) + (parameters[1] * parameters[1]));
        double cos = parameters[0] / length, sin = parameters[1] / length, radius = parameters[2];
        parameters.Slice(3, n).CopyTo(point);
        point[0] += radius * cos;
        point[1] += radius * sin;
        for (int j = 0; !directions.IsEmpty; j++, directions = directions[ParameterCount..])
        {
            double arc = radius * ((cos * directions[1]) - (sin * directions[0])) / length;
            jacobian[j] = directions[3] + (directions[2] * cos) - (arc * sin);
            jacobian[n + j] = directions[4] + (directions[2] * sin) + (arc * cos);
            if (n == 3)
            {
                jacobian[6 + j] = directions[5];
            }
        }
    }
}
