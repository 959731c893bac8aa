using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Algebra;

/// <summary>A sparse matrix in single precision that acts on <see cref="LaneBlock"/>s. It shares its pattern.</summary>
internal sealed unsafe class LaneMatrix : IDisposable
{
    private readonly CsrMatrix pattern;
    private readonly NativeArray<float> values;
    private readonly Workers workers;

    /// <summary>a · first + b · second, for two matrices of one pattern; or for the definite pair of theirs.</summary>
    public LaneMatrix(
        double a, CsrMatrix first, double b, CsrMatrix second, Workers workers, DefiniteRows? definite = null)
    {
        (pattern, values, this.workers) = (first, new(first.Nonzeros), workers);
        workers.For(Rows, LaneBlock.RowsPerChunk, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            // Runs of rows with one source lie together there too.
            for (int row = start, stop; row < end; row = stop)
            {
                int run = definite?.Signs.AsSpan(row..end).IndexOfAnyExcept(definite.Signs[row]) ?? -1;
                stop = run < 0 ? end : row + run;
                var (k, m, sign) = definite?.Source(row, first, second) ?? (first, second, 1);
                var entries = k.RowStart[row]..k.RowStart[stop];
                var target = values.Span[first.RowStart[row]..];
                Round(sign * a, k.Values.AsSpan(entries), sign * b, m.Values.AsSpan(entries), target);
            }
        });
    }

    public LaneMatrix(CsrMatrix matrix, Workers workers)
        : this(1, matrix, 0, matrix, workers)
    {
    }

    /// <summary>What a row does with its product with a block. As a struct it is compiled into the loop.</summary>
    private interface IRowAction
    {
        void Finish(nint row, Vector512<float> product);
    }

    public int Rows => pattern.RowCount;

    public ReadOnlySpan<float> ValuesOf(int row) => values.Span[pattern.RowStart[row]..pattern.RowStart[row + 1]];

    public float Diagonal(int row) => ValuesOf(row)[pattern.ColumnsOf(row).IndexOf(row)];

    /// <summary>y = A x</summary>
    public void Multiply(LaneBlock x, LaneBlock y) => Apply(x, new Store(y.Data));

    /// <summary>y += A x</summary>
    public void MultiplyAdd(LaneBlock x, LaneBlock y) => Apply(x, new Update(y.Data, 1, y.Data));

    /// <summary>r = b − A x</summary>
    public void Residual(LaneBlock x, LaneBlock b, LaneBlock r) => Apply(x, new Update(b.Data, -1, r.Data));

    /// <summary>
    /// One Jacobi sweep: next = x + ω D⁻¹ (b − A x). Without x it starts from zero, without b that is zero.
    /// </summary>
    public void Relax(LaneBlock? x, LaneBlock? b, float weight, float[] inverseDiagonal, LaneBlock next)
    {
        fixed (float* inverse = inverseDiagonal)
        {
            var sweep = new Sweep(x is null ? null : x.Data, b is null ? null : b.Data, weight, inverse, next.Data);
            if (x is null)
            {
                workers.For(Rows, LaneBlock.RowsPerChunk, sweep.FromZero);
            }
            else
            {
                Apply(x, sweep);
            }
        }
    }

    /// <summary>y = A x − (M x) Λ, where Λ couples only the two lanes of a pair. M has the pattern of A.</summary>
    public void MultiplyShifted(
        LaneMatrix mass, Vector512<float> own, Vector512<float> partner, LaneBlock x, LaneBlock y) =>
        workers.For(
            Rows,
            LaneBlock.RowsPerChunk,
            (start, end) => MultiplyShifted(mass, own, partner, x.Data, y.Data, start, end));

    public void Dispose() => values.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Round(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<float> target)
    {
        int entry = 0;
        for (; entry + 8 <= x.Length; entry += 8)
        {
            var lower = (a * Vector256.Create(x[entry..])) + (b * Vector256.Create(y[entry..]));
            var upper = (a * Vector256.Create(x[(entry + 4)..])) + (b * Vector256.Create(y[(entry + 4)..]));
            Vector256.Narrow(lower, upper).CopyTo(target[entry..]);
        }

        for (; entry < x.Length; entry++)
        {
            target[entry] = (float)((a * x[entry]) + (b * y[entry]));
        }
    }

    private void Apply<TAction>(LaneBlock x, TAction action)
        where TAction : struct, IRowAction =>
        workers.For(Rows, LaneBlock.RowsPerChunk, (start, end) => Apply(x.Data, action, start, end));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply<TAction>(Vector512<float>* x, TAction action, int start, int end)
        where TAction : struct, IRowAction
    {
        fixed (int* rowStart = pattern.RowStart, columns = pattern.Columns)
        fixed (float* a = values.Span)
        {
            nint entry = rowStart[start];
            for (nint row = start; row < end; row++)
            {
                // Two sums hide the latency of the multiply-add.
                Vector512<float> even = default, odd = default;
                nint last = rowStart[row + 1] - 1;
                for (; entry < last; entry += 2)
                {
                    even = Vector512.MultiplyAddEstimate(Vector512.Create(a[entry]), x[(uint)columns[entry]], even);
                    odd = Vector512.MultiplyAddEstimate(
                        Vector512.Create(a[entry + 1]), x[(uint)columns[entry + 1]], odd);
                }

                if (entry == last)
                {
                    even = Vector512.MultiplyAddEstimate(Vector512.Create(a[entry]), x[(uint)columns[entry]], even);
                    entry++;
                }

                action.Finish(row, even + odd);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyShifted(
        LaneMatrix mass, Vector512<float> own, Vector512<float> partner, Vector512<float>* x, Vector512<float>* y,
        int start, int end)
    {
        fixed (int* rowStart = pattern.RowStart, columns = pattern.Columns)
        fixed (float* a = values.Span, m = mass.values.Span)
        {
            nint entry = rowStart[start];
            for (nint row = start; row < end; row++)
            {
                Vector512<float> ax = default, mx = default;
                for (nint stop = rowStart[row + 1]; entry < stop; entry++)
                {
                    var lanes = x[(uint)columns[entry]];
                    ax = Vector512.MultiplyAddEstimate(Vector512.Create(a[entry]), lanes, ax);
                    mx = Vector512.MultiplyAddEstimate(Vector512.Create(m[entry]), lanes, mx);
                }

                y[row] = ax - (own * mx) - (partner * LaneBlock.SwapPairs(mx));
            }
        }
    }

    private readonly struct Store(Vector512<float>* y) : IRowAction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Finish(nint row, Vector512<float> product) => y[row] = product;
    }

    private readonly struct Update(Vector512<float>* b, float sign, Vector512<float>* y) : IRowAction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Finish(nint row, Vector512<float> product) => y[row] = b[row] + (sign * product);
    }

    private readonly struct Sweep(
        Vector512<float>* x, Vector512<float>* b, float weight, float* inverse, Vector512<float>* next) : IRowAction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Finish(nint row, Vector512<float> product) =>
            next[row] = x[row] + (weight * inverse[row] * ((b is null ? default : b[row]) - product));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void FromZero(int start, int end)
        {
            for (nint row = start; row < end; row++)
            {
                next[row] = weight * inverse[row] * b[row];
            }
        }
    }
}
