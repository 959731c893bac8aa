using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The polynomials of a basis at one point of the reference simplex.</summary>
internal sealed class ShapeTable
{
    public ShapeTable(LagrangeBasis basis, double[] reference)
    {
        (Reference, Values) = (reference, new double[basis.Count]);
        var gradients = new double[basis.Count * basis.Dimension];
        basis.Evaluate(reference, Values, gradients);
        Gradients = new Point3[basis.Count];
        for (int node = 0; node < Gradients.Length; node++)
        {
            Gradients[node] = Point3.Of(gradients.AsSpan(node * basis.Dimension, basis.Dimension));
        }
    }

    public double[] Reference { get; }

    public double[] Values { get; }

    /// <summary>In reference coordinates.</summary>
    public Point3[] Gradients { get; }

    /// <summary>The value and the gradient in space of the polynomial with the given values at the nodes.</summary>
    public (double Value, Point3 Gradient) Evaluate(ReadOnlySpan<double> nodal, in CellFrame frame)
    {
        var (value, slope) = (0.0, default(Point3));
        for (int node = 0; node < nodal.Length; node++)
        {
            value += Values[node] * nodal[node];
            slope += nodal[node] * Gradients[node];
        }

        return (value, (slope.X * frame.GradientX) + (slope.Y * frame.GradientY) + (slope.Z * frame.GradientZ));
    }
}
