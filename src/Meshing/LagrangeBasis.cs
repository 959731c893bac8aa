namespace MklTE.Meshing;

/// <summary>
/// The Lagrange polynomials of one order on the reference simplex, with equally spaced nodes. The vertices come
/// first; the other nodes follow in ascending order of (ξ₃, ξ₂, ξ₁).
/// </summary>
internal sealed class LagrangeBasis
{
    public const int MaxOrder = 4;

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
        // Each polynomial is a product over the barycentric coordinates b of ∏ (order·b − m)/(m + 1), m < lattice.
        int stride = Order + 1;
        Span<double> factor = stackalloc double[(Dimension + 1) * stride];
        Span<double> slope = stackalloc double[(Dimension + 1) * stride];
        double first = 1 - reference[0] - reference[1] - (Dimension == 3 ? reference[2] : 0);
        for (int corner = 0; corner <= Dimension; corner++)
        {
            double scaled = Order * (corner == 0 ? first : reference[corner - 1]);
            int at = corner * stride;
            (factor[at], slope[at]) = (1, 0);
            for (int m = 0; m < Order; m++, at++)
            {
                factor[at + 1] = factor[at] * (scaled - m) / (m + 1);
                slope[at + 1] = ((slope[at] * (scaled - m)) + (factor[at] * Order)) / (m + 1);
            }
        }

        for (int node = 0; node < Count; node++)
        {
            var at = Lattice(node);
            int i0 = at[0],
                i1 = stride + at[1],
                i2 = (2 * stride) + at[2],
                i3 = Dimension == 3 ? (3 * stride) + at[3] : 0;
            double f0 = factor[i0], f1 = factor[i1], f2 = factor[i2], f3 = factor[i3];
            values[node] = f0 * f1 * f2 * f3;
            if (!gradients.IsEmpty)
            {
                double alongFirst = slope[i0] * f1 * f2 * f3;
                gradients[node * Dimension] = (f0 * slope[i1] * f2 * f3) - alongFirst;
                gradients[(node * Dimension) + 1] = (f0 * f1 * slope[i2] * f3) - alongFirst;
                if (Dimension == 3)
                {
                    gradients[(node * 3) + 2] = (f0 * f1 * f2 * slope[i3]) - alongFirst;
                }
            }
        }
    }
}
