using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The basis at the quadrature points of the reference simplex, and the integrals of its products.</summary>
internal sealed class ReferenceElement
{
    /// <summary>Per pair of nodes: the terms that go with xx, yy, zz, xy, xz, yz of a tensor, then the mass.</summary>
    public const int TermsPerPair = 7;

    public ReferenceElement(LagrangeBasis basis)
    {
        Rule = QuadratureRule.ForOrder(basis.Dimension, basis.Order);
        Shapes = Array.ConvertAll(Rule.Points, point => ShapesAt(basis, point));
        Integrals = new double[TermsPerPair * basis.Count * (basis.Count + 1) / 2];
        for (int point = 0; point < Shapes.Length; point++)
        {
            AddProducts(Shapes[point], Rule.Weights[point]);
        }
    }

    public QuadratureRule Rule { get; }

    /// <summary>[point][node]</summary>
    public (double Value, Point3 Gradient)[][] Shapes { get; }

    /// <summary>[pair, term], for the pairs (i, j ≤ i) row by row.</summary>
    public double[] Integrals { get; }

    private static (double, Point3)[] ShapesAt(LagrangeBasis basis, double[] point)
    {
        var (values, gradients) = (new double[basis.Count], new double[basis.Count * basis.Dimension]);
        basis.Evaluate(point, values, gradients);
        var shapes = new (double, Point3)[basis.Count];
        for (int node = 0; node < shapes.Length; node++)
        {
            shapes[node] = (values[node], Point3.Of(gradients.AsSpan(node * basis.Dimension, basis.Dimension)));
        }

        return shapes;
    }

    private void AddProducts((double Value, Point3 Gradient)[] shapes, double weight)
    {
        int at = 0;
        for (int i = 0; i < shapes.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                var (a, b) = (shapes[i].Gradient, shapes[j].Gradient);
                Integrals[at++] += weight * a.X * b.X;
                Integrals[at++] += weight * a.Y * b.Y;
                Integrals[at++] += weight * a.Z * b.Z;
                Integrals[at++] += weight * ((a.X * b.Y) + (a.Y * b.X));
                Integrals[at++] += weight * ((a.X * b.Z) + (a.Z * b.X));
                Integrals[at++] += weight * ((a.Y * b.Z) + (a.Z * b.Y));
                Integrals[at++] += weight * shapes[i].Value * shapes[j].Value;
            }
        }
    }
}
