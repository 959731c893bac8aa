using MathNet.Numerics.Integration;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>Points and positive weights on the reference simplex.</summary>
internal sealed record QuadratureRule(double[][] Points, double[] Weights)
{
    /// <summary>Exact for polynomials of degree 2 · order, so for the mass matrix of a straight cell.</summary>
    public static QuadratureRule ForOrder(int dimension, int order) =>
        order == 1 ? Quadratic(dimension) : CollapsedGauss(dimension, order);

    /// <summary>As exact, on the face opposite a corner. The points have the coordinates of the cell.</summary>
    public static QuadratureRule OnFace(int dimension, int order, int opposite)
    {
        double[] InCell(double[] point)
        {
            List<double> barycentric = [1 - point.Sum(), .. point];
            barycentric.Insert(opposite, 0);
            return [.. barycentric.Skip(1)];
        }

        var rule = CollapsedGauss(dimension - 1, order);
        return rule with { Points = Array.ConvertAll(rule.Points, InCell) };
    }

    public static QuadratureRule Centroid(int dimension) =>
        new([[.. Enumerable.Repeat(1.0 / (dimension + 1), dimension)]], [dimension == 2 ? 1.0 / 2 : 1.0 / 6]);

    /// <summary>Each weight, with a basis at its point.</summary>
    public (double Weight, ShapeTable Point)[] Tables(LagrangeBasis basis) =>
        [.. Weights.Zip(Points, (weight, point) => (weight, new ShapeTable(basis, point)))];

    // One point on each line from the centroid to a vertex.
    private static QuadratureRule Quadratic(int dimension)
    {
        double low = (dimension + 2 - Math.Sqrt(dimension + 2)) / ((dimension + 1) * (dimension + 2));
        var rule = new QuadratureRule(new double[dimension + 1][], new double[dimension + 1]);
        for (int vertex = 0; vertex <= dimension; vertex++)
        {
            rule.Weights[vertex] = dimension == 2 ? 1.0 / 6 : 1.0 / 24;
            rule.Points[vertex] = new double[dimension];
            for (int axis = 0; axis < dimension; axis++)
            {
                rule.Points[vertex][axis] = axis + 1 == vertex ? 1 - (dimension * low) : low;
            }
        }

        return rule;
    }

    // A simplex is a cone over the simplex of one dimension less, whose section at height t has shrunk by 1 − t.
    private static QuadratureRule CollapsedGauss(int dimension, int order)
    {
        if (dimension == 0)
        {
            return new([[]], [1]);
        }

        var section = CollapsedGauss(dimension - 1, order);
        var line = new GaussLegendreRule(0, 1, order + (dimension == 3 ? 2 : 1));
        var (points, weights) = (new List<double[]>(), new List<double>());
        foreach (var (height, weight) in line.Abscissas.Zip(line.Weights))
        {
            points.AddRange(section.Points.Select(point => (double[])[.. point.Select(x => x * (1 - height)), height]));
            weights.AddRange(section.Weights.Select(inner => inner * weight * Math.Pow(1 - height, dimension - 1)));
        }

        return new([.. points], [.. weights]);
    }
}
