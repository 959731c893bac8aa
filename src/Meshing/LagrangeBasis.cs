using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Meshing;

/// <summary>
/// The Lagrange polynomials of one order on the reference simplex, with equally spaced nodes. The vertices come
/// first; the other nodes follow in ascending order of (ξ₃, ξ₂, ξ₁).
/// </summary>
internal sealed class LagrangeBasis
{
    /// <summary>Of elements.</summary>
    public const int MaxOrder = 4;

    /// <summary>
    /// Of the shape of cells. The shape's error goes as h^(degree + 2), and that of elements as h^(2·order).
    /// </summary>
    public const int MaxDegreeOfShape = 10;

    private readonly int[] lattice;

    public LagrangeBasis(int dimension, int order)
    {
        (Dimension, Order) = (dimension, order);
        var nodes =
            from k in Enumerable.Range(0, dimension == 3 ? order + 1 : 1)
            from j in Enumerable.Range(0, order + 1 - k)
            from i in Enumerable.Range(0, order + 1 - k - j)
            select new[] { order - i - j - k, i, j, k }[..(dimension + 1)];
        lattice = [.. nodes.OrderBy(node => node.Contains(order) ? 0 : 1).SelectMany(node => node)];
        ReferencePoints = new double[Count * dimension];
        for (int entry = 0; entry < ReferencePoints.Length; entry++)
        {
            ReferencePoints[entry] = (double)Lattice(entry / dimension)[1 + (entry % dimension)] / order;
        }
    }

    public int Dimension { get; }

    public int Order { get; }

    /// <summary>[nodes, dimension]</summary>
    public double[] ReferencePoints { get; }

    public int Count => lattice.Length / (Dimension + 1);

    /// <summary>A node's barycentric coordinates times the order. Entries 1 and up are ξ times the order.</summary>
    public ReadOnlySpan<int> Lattice(int node) => lattice.AsSpan(node * (Dimension + 1), Dimension + 1);

    /// <summary>Where a node lies on the reference simplex.</summary>
    public ReadOnlySpan<double> ReferencePoint(int node) => ReferencePoints.AsSpan(node * Dimension, Dimension);

    /// <summary>The node with the given <see cref="Lattice"/> coordinates.</summary>
    public int NodeAt(ReadOnlySpan<int> coordinates)
    {
        int node = 0;
        while (!Lattice(node).SequenceEqual(coordinates))
        {
            node++;
        }

        return node;
    }

    /// <summary>Gives values[node] and, unless that span is empty, gradients[node · dimension + j] = ∂/∂ξⱼ.</summary>
    public void Evaluate(ReadOnlySpan<double> reference, Span<double> values, Span<double> gradients)
    {
        Span<Vector256<double>> shapes = stackalloc Vector256<double>[Count];
        Evaluate(reference, shapes);
        for (int node = 0; node < shapes.Length; node++)
        {
            values[node] = shapes[node][0];
            for (int j = 0; j < Dimension && !gradients.IsEmpty; j++)
            {
                gradients[(node * Dimension) + j] = shapes[node][j + 1];
            }
        }
    }

    /// <summary>Gives for each node the value, and then the three derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> reference, Span<Vector256<double>> shapes)
    {
        // Each polynomial is a product over the barycentric coordinates b of ∏ (order·b − m)/(m + 1), m < lattice.
        // The factor of ξⱼ has its slope in the lane of that derivative. The first factor depends on all of them.
        int stride = Order + 1, corners = Dimension + 1;
        Span<Vector256<double>> factors = stackalloc Vector256<double>[(corners + 1) * stride];
        double first = 1 - reference[0] - reference[1] - (Dimension == 3 ? reference[2] : 0);
        for (int corner = 0; corner < corners; corner++)
        {
            double scaled = Order * (corner == 0 ? first : reference[corner - 1]), factor = 1, slope = 0;
            var ownLane = Vector256.Equals(Vector256<double>.Indices, Vector256.Create((double)corner));
            for (int m = 0; m <= Order; m++)
            {
                Vector256<double> value = Vector256.Create(factor), derivative = Vector256.Create(slope);
                factors[(corner * stride) + m] = corner == 0
                    ? value
                    : Vector256.ConditionalSelect(ownLane, derivative, value);
                if (corner == 0)
                {
                    factors[(corners * stride) + m] = Vector256.AndNot(derivative, ownLane);
                }

                (factor, slope) =
                    (factor * (scaled - m) / (m + 1), ((slope * (scaled - m)) + (factor * Order)) / (m + 1));
            }
        }

        for (int node = 0, at = 0; node < shapes.Length; node++, at += corners)
        {
            var others = factors[stride + lattice[at + 1]] * factors[(2 * stride) + lattice[at + 2]];
            others *= corners == 4 ? factors[(3 * stride) + lattice[at + 3]] : Vector256<double>.One;
            shapes[node] = (factors[lattice[at]] * others) - (factors[(corners * stride) + lattice[at]] * others[0]);
        }
    }
}
