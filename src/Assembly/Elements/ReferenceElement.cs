using System.Runtime.Intrinsics;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The basis at the quadrature points of the reference simplex, and the integrals of its products.</summary>
internal sealed class ReferenceElement
{
    /// <summary>Per pair of nodes: the terms that go with xx, yy, zz, xy, xz, yz of a tensor, then the mass.</summary>
    public const int TermsPerPair = 7;

    /// <summary>The value and the three derivatives.</summary>
    private const int ShapeRows = 4;

    private static readonly Lazy<ReferenceElement>[] Known = [..
        from dimension in Enumerable.Range(2, 2)
        from order in Enumerable.Range(1, LagrangeBasis.MaxOrder)
        select new Lazy<ReferenceElement>(() => new(new(dimension, order)))];

    private ReferenceElement(LagrangeBasis basis)
    {
        (Rule, Size) = (QuadratureRule.ForOrder(basis.Dimension, basis.Order), basis.Count);
        Stride = Workers.ChunkCount(Rule.Weights.Length, Vector256<double>.Count) * Vector256<double>.Count;
        Shapes = new double[Size * ShapeRows * Stride];
        Integrals = new double[TermsPerPair * Size * (Size + 1) / 2];
        foreach (var (point, reference) in Rule.Points.Index())
        {
            var table = new ShapeTable(basis, reference);
            AddProducts(table, Rule.Weights[point]);
            for (int entry = 0; entry < Size * ShapeRows; entry++)
            {
                var (node, row) = Math.DivRem(entry, ShapeRows);
                Shapes[(entry * Stride) + point] = row == 0 ? table.Values[node] : table.Gradients[node][row - 1];
            }
        }
    }

    public QuadratureRule Rule { get; }

    /// <summary>The number of nodes.</summary>
    public int Size { get; }

    /// <summary>The number of points, padded to whole vectors.</summary>
    public int Stride { get; }

    /// <summary>[node, value or derivative, point]</summary>
    public double[] Shapes { get; }

    /// <summary>[pair, term], for the pairs (i, j ≤ i) row by row.</summary>
    public double[] Integrals { get; }

    public static ReferenceElement Of(LagrangeBasis basis) =>
        Known[((basis.Dimension - 2) * LagrangeBasis.MaxOrder) + basis.Order - 1].Value;

    private void AddProducts(ShapeTable shapes, double weight)
    {
        int at = 0;
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                var (a, b) = (shapes.Gradients[i], shapes.Gradients[j]);
                Integrals[at++] += weight * a.X * b.X;
                Integrals[at++] += weight * a.Y * b.Y;
                Integrals[at++] += weight * a.Z * b.Z;
                Integrals[at++] += weight * ((a.X * b.Y) + (a.Y * b.X));
                Integrals[at++] += weight * ((a.X * b.Z) + (a.Z * b.X));
                Integrals[at++] += weight * ((a.Y * b.Z) + (a.Z * b.Y));
                Integrals[at++] += weight * shapes.Values[i] * shapes.Values[j];
            }
        }
    }
}
