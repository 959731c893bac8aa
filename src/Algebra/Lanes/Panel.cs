using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>Sixteen vectors in double precision, interleaved like a <see cref="LaneBlock"/>.</summary>
internal sealed unsafe class Panel(int rows, Workers workers) : IDisposable
{
    private const int Lanes = LaneBlock.Lanes;

    private readonly NativeBuffer memory = new((long)rows * Lanes * sizeof(double));

    public double* Data => (double*)memory.Address;

    private int Chunk => LaneBlock.ChunkOf(rows);

    public void Set(LaneBlock source) => workers.For(rows, Chunk, (start, end) =>
    {
        var target = (Vector512<double>*)Data;
        var lanes = source.Data;
        for (long row = start; row < end; row++)
        {
            (target[2 * row], target[(2 * row) + 1]) = Vector512.Widen(lanes[row]);
        }
    });

    /// <summary>this += factors · step, lane by lane.</summary>
    public void Add(Vector512<float> factors, LaneBlock step) =>
        workers.For(rows, Chunk, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            var target = (Vector512<double>*)Data;
            var lanes = step.Data;
            var (ofLower, ofUpper) = Vector512.Widen(factors);
            for (long row = start; row < end; row++)
            {
                var (lower, upper) = Vector512.Widen(lanes[row]);
                target[2 * row] += ofLower * lower;
                target[(2 * row) + 1] += ofUpper * upper;
            }
        });

    /// <summary>Copies some lanes out, in one pass.</summary>
    public double[][] Columns(IReadOnlyList<int> lanes)
    {
        double[][] columns = [.. lanes.Select(_ => LargeArray.Uninitialized<double>(rows))];
        workers.For(rows, Chunk, (start, end) =>
        {
            for (int j = 0; j < columns.Length; j++)
            {
                double* source = Data + lanes[j];
                var column = columns[j];
                for (int row = start; row < end; row++)
                {
                    column[row] = source[(long)row * Lanes];
                }
            }
        });
        return columns;
    }

    /// <summary>The squared norm of each lane, with a factor on each row.</summary>
    public double[] SquaredNorms(double[] rowFactors) => Totals(workers.Map(rows, Chunk, (start, end) =>
    {
        var x = (Vector512<double>*)Data;
        Vector512<double> lower = default, upper = default;
        for (long row = start; row < end; row++)
        {
            Vector512<double> a = rowFactors[row] * x[2 * row], b = rowFactors[row] * x[(2 * row) + 1];
            (lower, upper) = (lower + (a * a), upper + (b * b));
        }

        var sums = new double[Lanes];
        lower.CopyTo(sums);
        upper.CopyTo(sums, Lanes / 2);
        return sums;
    }));

    public void SetColumn(int lane, ReadOnlySpan<double> column)
    {
        for (int row = 0; row < rows; row++)
        {
            Data[((long)row * Lanes) + lane] = column[row];
        }
    }

    /// <summary>
    /// Writes scale · (K X − M X Λ), for a Λ that couples only the two lanes of a pair, and returns the squared norms
    /// of each lane of that residual (unscaled), of K X and of M X.
    /// </summary>
    public (double[] Residual, double[] Stiffness, double[] Mass) Residual(
        CsrMatrix k, CsrMatrix m, double[] own, double[] partner, double scale, LaneBlock residual)
    {
        double[] totals = Totals(
            workers.Map(rows, Chunk, (start, end) => ResidualRows(k, m, own, partner, scale, residual, start, end)));
        return (totals[..Lanes], totals[Lanes..(2 * Lanes)], totals[(2 * Lanes)..]);
    }

    /// <summary>
    /// Rows of K X and M X, for K and M of one pattern. Each row of the products is a stride after the last.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyRows(CsrMatrix k, CsrMatrix m, int start, int end, double* kx, double* mx, int stride)
    {
        var x = (Vector512<double>*)Data;
        fixed (long* rowStart = k.RowStart)
        fixed (int* columns = k.ColumnsOf(start, end - start))
        fixed (double* stiffness = k.ValuesOf(start, end - start), mass = m.ValuesOf(start, end - start))
        {
            long entry = 0, before = rowStart[start];
            for (int row = start; row < end; row++, kx += stride, mx += stride)
            {
                // As in a sweep, the last column of a later row is the one that is not yet in the cache.
                const int RowsAhead = 8;
                if (Sse.IsSupported && row + RowsAhead < end)
                {
                    var ahead = x + (2 * (nint)columns[rowStart[row + RowsAhead] - before - 1]);
                    Sse.Prefetch0(ahead);
                    Sse.Prefetch0(ahead + 1);
                }

                Vector512<double> k0 = default, k1 = default, m0 = default, m1 = default;
                for (long stop = rowStart[row + 1] - before; entry < stop; entry++)
                {
                    var lanes = x + (2 * (nint)columns[entry]);
                    Vector512<double> lower = lanes[0],
                        upper = lanes[1],
                        a = Vector512.Create(stiffness[entry]),
                        b = Vector512.Create(mass[entry]);
                    k0 = Vector512.MultiplyAddEstimate(a, lower, k0);
                    k1 = Vector512.MultiplyAddEstimate(a, upper, k1);
                    m0 = Vector512.MultiplyAddEstimate(b, lower, m0);
                    m1 = Vector512.MultiplyAddEstimate(b, upper, m1);
                }

                k0.Store(kx);
                k1.Store(kx + (Lanes / 2));
                m0.Store(mx);
                m1.Store(mx + (Lanes / 2));
            }
        }
    }

    public void Dispose() => memory.Dispose();

    private static double[] Totals(double[][] partial)
    {
        var totals = new double[partial[0].Length];
        foreach (double[] sums in partial)
        {
            for (int entry = 0; entry < totals.Length; entry++)
            {
                totals[entry] += sums[entry];
            }
        }

        return totals;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ResidualRows(
        CsrMatrix k, CsrMatrix m, double[] own, double[] partner, double scale, LaneBlock residual, int start, int end)
    {
        const int Batch = 128, Half = Lanes / 2;
        double* kx = stackalloc double[Batch * Lanes], mx = stackalloc double[Batch * Lanes];
        var sums = new double[3 * Lanes];
        for (int first = start; first < end; first += Batch)
        {
            int count = Math.Min(Batch, end - first);
            MultiplyRows(k, m, first, first + count, kx, mx, Lanes);
            for (int half = 0; half < Lanes; half += Half)
            {
                Vector512<double> diagonal = Vector512.Create(own, half), coupling = Vector512.Create(partner, half);
                Vector512<double> rr = Vector512.Create(sums, half),
                    kk = Vector512.Create(sums, Lanes + half),
                    mm = Vector512.Create(sums, (2 * Lanes) + half);
                float* target = (float*)(residual.Data + first) + half;
                for (int at = 0; at < count * Lanes; at += Lanes)
                {
                    Vector512<double> a = Vector512.Load(kx + at + half), b = Vector512.Load(mx + at + half);
                    var r =
                        a
                        - (diagonal * b)
                        - (coupling * Vector512.Shuffle(b, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6)));
                    (rr, kk, mm) = (rr + (r * r), kk + (a * a), mm + (b * b));
                    r *= scale;
                    Vector256.Narrow(r.GetLower(), r.GetUpper()).Store(target + at);
                }

                rr.CopyTo(sums, half);
                kk.CopyTo(sums, Lanes + half);
                mm.CopyTo(sums, (2 * Lanes) + half);
            }
        }

        return sums;
    }
}
