using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace MklTE.Assembly;

/// <summary>
/// The four forms on a cell whose coefficients change from point to point. Each entry is a sum over the points, which
/// lie side by side in vectors. Each worker has its own instance.
/// </summary>
internal sealed class PointwiseForms(ReferenceElement element)
{
    private const int TensorRows = 6, FluxRows = 8;

    /// <summary>[six entries of each tensor and then the two masses, point], with the weights of the rule.</summary>
    private readonly double[] coefficients = new double[((2 * TensorRows) + 2) * element.Stride];

    /// <summary>For one node [points, three fluxes of each tensor and then the two weighted values].</summary>
    private readonly Lanes[] fluxes = new Lanes[FluxRows * element.Stride / Lanes.Count];

    public void SetPoint(int point, in CellFrame frame, in FormWeights weights)
    {
        SymmetricTensor a = frame.PullBack(weights.Stiffness), b = frame.PullBack(weights.Laplacian);
        ReadOnlySpan<double> values =
        [
            a.Xx, a.Yy, a.Zz, a.Xy, a.Xz, a.Yz, b.Xx, b.Yy, b.Zz, b.Xy, b.Xz, b.Yz,
            weights.WeightedMass * frame.Stretch, weights.Mass * frame.Stretch,
        ];
        for (int row = 0; row < values.Length; row++)
        {
            coefficients[(row * element.Stride) + point] = element.Rule.Weights[point] * values[row];
        }
    }

    /// <summary>Gives the pairs (i, j ≤ i) row by row, each in the lanes of <see cref="Forms"/>.</summary>
    public void Integrate(Span<Lanes> pairs)
    {
        var shapes = MemoryMarshal.Cast<double, Lanes>(element.Shapes);
        int each = shapes.Length / element.Size;
        for (int i = 0, pair = 0; i < element.Size; i++)
        {
            SetFluxes(shapes.Slice(i * each, each));
            for (int j = 0; j <= i; j++)
            {
                pairs[pair++] = TestWith(shapes.Slice(j * each, each));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes MultiplyAdd(Lanes a, Lanes b, Lanes sum) => Vector256.MultiplyAddEstimate(a, b, sum);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetFluxes(ReadOnlySpan<Lanes> shape)
    {
        var c = MemoryMarshal.Cast<double, Lanes>(coefficients.AsSpan());
        for (int at = 0, n = shape.Length / 4; at < n; at++)
        {
            Lanes value = shape[at], x = shape[n + at], y = shape[(2 * n) + at], z = shape[(3 * n) + at];
            var flux = fluxes.AsSpan(at * FluxRows, FluxRows);
            for (int form = 0; form < 2; form++)
            {
                var tensor = c[((form * TensorRows * n) + at)..];
                Lanes xy = tensor[3 * n], xz = tensor[4 * n], yz = tensor[5 * n];
                flux[3 * form] = (tensor[0] * x) + (xy * y) + (xz * z);
                flux[(3 * form) + 1] = (xy * x) + (tensor[n] * y) + (yz * z);
                flux[(3 * form) + 2] = (xz * x) + (yz * y) + (tensor[2 * n] * z);
                flux[6 + form] = c[(((2 * TensorRows) + form) * n) + at] * value;
            }
        }
    }

    // Eight separate sums hide the latency of the multiply-add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes TestWith(ReadOnlySpan<Lanes> shape)
    {
        int n = shape.Length / 4;
        ReadOnlySpan<Lanes> values = shape[..n], xs = shape.Slice(n, n), ys = shape.Slice(2 * n, n);
        ReadOnlySpan<Lanes> zs = shape.Slice(3 * n, n), flux = fluxes;
        Lanes ax = default, ay = default, az = default, bx = default, by = default, bz = default;
        Lanes weighted = default, mass = default;
        for (int at = 0; at < n && flux.Length >= FluxRows; at++, flux = flux[FluxRows..])
        {
            Lanes value = values[at], x = xs[at], y = ys[at], z = zs[at];
            (ax, ay, az) = (MultiplyAdd(x, flux[0], ax), MultiplyAdd(y, flux[1], ay), MultiplyAdd(z, flux[2], az));
            (bx, by, bz) = (MultiplyAdd(x, flux[3], bx), MultiplyAdd(y, flux[4], by), MultiplyAdd(z, flux[5], bz));
            (weighted, mass) = (MultiplyAdd(value, flux[6], weighted), MultiplyAdd(value, flux[7], mass));
        }

        return Vector256.Create(
            Vector256.Sum(ax + ay + az), Vector256.Sum(bx + by + bz), Vector256.Sum(weighted), Vector256.Sum(mass));
    }
}
