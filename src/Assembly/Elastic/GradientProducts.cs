using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MklTE.Meshing;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace MklTE.Assembly;

/// <summary>
/// The integrals of ∂φᵢ/∂x_a ∂φⱼ/∂x_b and of φᵢφⱼ over one cell, with weights. The points of the rule lie side by side
/// in vectors. Each worker has its own instance.
/// </summary>
/// <remarks>
/// A cell is the image of the reference simplex under the polynomial through its own nodes. In any other shape its
/// functions would not hold the rotations, and those would turn into small false eigenvalues.
/// </remarks>
internal sealed class GradientProducts(LagrangeSpace space, ReferenceElement element)
{
    /// <summary>For each pair of nodes: the products of derivatives as [a, b], and then that of the values.</summary>
    public const int Terms = 10;

    private const int ShapeRows = 4;

    /// <summary>A cell that is all but flat in a corner may turn over there, by this share of its measure.</summary>
    private const double MostFolded = 0.02;

    private readonly int groups = element.Stride / Lanes.Count;
    private readonly double[] ruleWeights =
        [.. element.Rule.Weights, .. new double[element.Stride - element.Rule.Weights.Length]];

    private readonly Point3[] arms = new Point3[element.Size];
    private readonly double[] products = new double[Terms * element.Size * (element.Size + 1) / 2];

    /// <summary>The weight of each point times |det J|.</summary>
    private readonly Lanes[] measures = new Lanes[element.Stride / Lanes.Count];

    /// <summary>[node, points, the value and the three derivatives in space]</summary>
    private readonly Lanes[] shapes = new Lanes[element.Size * ShapeRows * element.Stride / Lanes.Count];

    /// <summary>The same for one node, with the weights.</summary>
    private readonly Lanes[] weighted = new Lanes[ShapeRows * element.Stride / Lanes.Count];

    private Point3 origin;

    public int PointCount => element.Rule.Weights.Length;

    /// <summary>The length of an array of weights, of which only those of the points count.</summary>
    public int Stride => element.Stride;

    /// <summary>False if the cell is folded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryMoveTo(int cell)
    {
        var nodes = space.NodesOf(cell);
        origin = space.Point(nodes[0]);
        for (int node = 0; node < nodes.Length; node++)
        {
            arms[node] = space.Point(nodes[node]) - origin;
        }

        double signed = 0, whole = 0;
        for (int group = 0; group < groups; group++)
        {
            var weight = Vector256.Create(ruleWeights, group * Lanes.Count);
            var determinant = SetShapes(group, isPoint: Vector256.GreaterThan(weight, Lanes.Zero));
            measures[group] = weight * Vector256.Abs(determinant);
            (signed, whole) = (signed + Vector256.Sum(weight * determinant), whole + Vector256.Sum(measures[group]));
        }

        return Math.Abs(signed) > (1 - (2 * MostFolded)) * whole;
    }

    public Point3 PlaceOf(int point)
    {
        var place = origin;
        for (int node = 0; node < arms.Length; node++)
        {
            place += element.Shapes[(node * ShapeRows * Stride) + point] * arms[node];
        }

        return place;
    }

    /// <summary>Gives the pairs (i, j ≤ i) row by row, each with its <see cref="Terms"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Integrate(double[] weightOfDerivatives, double[] weightOfValues)
    {
        int each = weighted.Length;
        for (int i = 0, pair = 0; i < arms.Length; i++)
        {
            for (int group = 0, at = 0; group < groups; group++)
            {
                var ofDerivatives = measures[group] * Vector256.Create(weightOfDerivatives, group * Lanes.Count);
                var ofValues = measures[group] * Vector256.Create(weightOfValues, group * Lanes.Count);
                for (int row = 0; row < ShapeRows; row++, at++)
                {
                    weighted[at] = (row == 0 ? ofValues : ofDerivatives) * shapes[(i * each) + at];
                }
            }

            for (int j = 0; j <= i; j++)
            {
                TestWith(shapes.AsSpan(j * each, each), products.AsSpan(Terms * pair++, Terms));
            }

            // The matrices are to be symmetric to the last bit.
            var own = products.AsSpan(Terms * (pair - 1), Terms);
            (own[3], own[6], own[7]) = (own[1], own[2], own[5]);
        }

        return products;
    }

    // Returns det J. The lanes that only pad the points get finite values.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes SetShapes(int group, Lanes isPoint)
    {
        var reference = MemoryMarshal.Cast<double, Lanes>(element.Shapes.AsSpan())[group..];
        Triple first = default, second = default;
        Triple third = space.Mesh.Dimension == 2 ? new(default, default, Lanes.One) : default;
        for (int node = 0, at = 0; node < arms.Length; node++, at += ShapeRows * groups)
        {
            var arm = Triple.Of(arms[node]);
            first = first.Plus(reference[at + groups], arm);
            second = second.Plus(reference[at + (2 * groups)], arm);
            third = third.Plus(reference[at + (3 * groups)], arm);
        }

        // The rows of J⁻¹, times det J.
        Triple a = second.Cross(third), b = third.Cross(first), c = first.Cross(second);
        var determinant = (first.X * a.X) + (first.Y * a.Y) + (first.Z * a.Z);
        var inverse = isPoint & (Lanes.One / determinant);
        for (int node = 0, at = 0; node < arms.Length; node++, at += ShapeRows * groups)
        {
            var shape = shapes.AsSpan(((node * groups) + group) * ShapeRows, ShapeRows);
            shape[0] = reference[at];
            (shape[1], shape[2], shape[3]) = default(Triple).Plus(inverse * reference[at + groups], a)
                .Plus(inverse * reference[at + (2 * groups)], b).Plus(inverse * reference[at + (3 * groups)], c);
        }

        return determinant;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TestWith(ReadOnlySpan<Lanes> shape, Span<double> sums)
    {
        Triple x = default, y = default, z = default;
        Lanes values = default;
        for (int at = 0; at < shape.Length; at += ShapeRows)
        {
            var gradient = new Triple(shape[at + 1], shape[at + 2], shape[at + 3]);
            values = Vector256.MultiplyAddEstimate(weighted[at], shape[at], values);
            x = x.Plus(weighted[at + 1], gradient);
            y = y.Plus(weighted[at + 2], gradient);
            z = z.Plus(weighted[at + 3], gradient);
        }

        sums[9] = Vector256.Sum(values);
        (sums[0], sums[1], sums[2]) = (Vector256.Sum(x.X), Vector256.Sum(x.Y), Vector256.Sum(x.Z));
        (sums[3], sums[4], sums[5]) = (Vector256.Sum(y.X), Vector256.Sum(y.Y), Vector256.Sum(y.Z));
        (sums[6], sums[7], sums[8]) = (Vector256.Sum(z.X), Vector256.Sum(z.Y), Vector256.Sum(z.Z));
    }

    /// <summary>A vector in space at each of several points.</summary>
    private readonly record struct Triple(Lanes X, Lanes Y, Lanes Z)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Triple Of(Point3 all) =>
            new(Vector256.Create(all.X), Vector256.Create(all.Y), Vector256.Create(all.Z));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Triple Plus(Lanes factor, Triple other) => new(
            Vector256.MultiplyAddEstimate(factor, other.X, X),
            Vector256.MultiplyAddEstimate(factor, other.Y, Y),
            Vector256.MultiplyAddEstimate(factor, other.Z, Z));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Triple Cross(Triple other) =>
            new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
    }
}
