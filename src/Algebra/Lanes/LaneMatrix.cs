using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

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
        (pattern, values, this.workers) = (first.WithoutValues(), new(first.RowStart[0], first.RowStart[^1]), workers);
        workers.For(Rows, Chunk, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            // Runs of rows with one source lie together there too.
            for (int row = start, stop; row < end; row = stop)
            {
                int run = definite?.Signs.AsSpan(row..end).IndexOfAnyExcept(definite.Signs[row]) ?? -1;
                stop = run < 0 ? end : row + run;
                var (k, m, place, sign) = definite?.Source(row, first, second) ?? (first, second, row, 1);
                int rows = stop - row;
                Round(sign * a, k.ValuesOf(place, rows), sign * b, m.ValuesOf(place, rows), Entries(row, rows));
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

    private int Chunk => LaneBlock.ChunkOf(Rows);

    public ReadOnlySpan<float> ValuesOf(int row) => Entries(row, 1);

    public float Diagonal(int row) => ValuesOf(row)[pattern.ColumnsOf(row).IndexOf(row)];

    /// <summary>y = A x</summary>
    public void Multiply(LaneBlock x, LaneBlock y) => Apply(x, new Store(y.Data));

    /// <summary>y += A x</summary>
    public void MultiplyAdd(LaneBlock x, LaneBlock y) => Apply(x, new Update(y.Data, 1, y.Data));

    /// <summary>r = b − A x</summary>
    public void Residual(LaneBlock x, LaneBlock b, LaneBlock r) => Apply(x, new Update(b.Data, -1, r.Data));

    /// <summary>One Jacobi sweep: next = x + ω D⁻¹ (b − A x). Without x it starts from zero.</summary>
    public void Relax(LaneBlock? x, LaneBlock b, float weight, float[] inverseDiagonal, LaneBlock next)
    {
        fixed (float* inverse = inverseDiagonal)
        {
            var sweep = new Sweep(x is null ? null : x.Data, b.Data, weight, inverse, next.Data);
            if (x is null)
            {
                workers.For(Rows, Chunk, sweep.FromZero);
            }
            else
            {
                Apply(x, sweep);
            }
        }
    }

    /// <summary>
    /// y = A x − scale · (M x) Λ, where Λ couples only the two lanes of a pair. M has the pattern of A.
    /// </summary>
    public void MultiplyShifted(
        CsrMatrix mass, double scale, Vector512<float> own, Vector512<float> partner, LaneBlock x, LaneBlock y) =>
        workers.For(Rows, Chunk, () => new List<float>(), (rounded, start, end) =>
        {
            // M is rounded a band at a time, in cache, so that no copy of it is kept.
            const int RowsPerBand = 64;
            for (int first = start; first < end; first += RowsPerBand)
            {
                int rows = Math.Min(RowsPerBand, end - first);
                var exact = mass.ValuesOf(first, rows);
                CollectionsMarshal.SetCount(rounded, exact.Length);
                var band = CollectionsMarshal.AsSpan(rounded);
                Round(scale, exact, 0, exact, band);
                MultiplyShifted(band, own, partner, x.Data, y.Data, first, first + rows);
            }
        });

    public void Dispose() => values.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Round(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<float> target)
    {
        fixed (double* first = x, second = y[..x.Length])
        fixed (float* rounded = target[..x.Length])
        {
            int entry = 0;
            for (; entry + 8 <= x.Length; entry += 8)
            {
                var sum = (a * Vector512.Load(first + entry)) + (b * Vector512.Load(second + entry));
                Vector256.Narrow(sum.GetLower(), sum.GetUpper()).Store(rounded + entry);
            }

            for (; entry < x.Length; entry++)
            {
                rounded[entry] = (float)((a * first[entry]) + (b * second[entry]));
            }
        }
    }

    // Apart from the pinning, so that all its pointers stay in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Apply<TAction>(
        Vector512<float>* x, TAction action, long* rowStart, int* columns, float* a, nint start, nint end)
        where TAction : struct, IRowAction
    {
        // The last column of a row is mostly one that no earlier row has, and so is not yet in the cache.
        const int RowsAhead = 16;
        for (nint row = start; row < end; row++)
        {
            int* stop = columns + (rowStart[row + 1] - rowStart[row]);
            if (Sse.IsSupported && row + RowsAhead < end && stop > columns)
            {
                Sse.Prefetch0(x + (uint)columns[rowStart[row + RowsAhead] - rowStart[row] - 1]);
            }

            // Two sums hide the latency of the multiply-add.
            Vector512<float> even = default, odd = default;
            for (; columns + 4 <= stop; columns += 4, a += 4)
            {
                even = Vector512.MultiplyAddEstimate(x[(uint)columns[0]], Vector512.Create(a[0]), even);
                odd = Vector512.MultiplyAddEstimate(x[(uint)columns[1]], Vector512.Create(a[1]), odd);
                even = Vector512.MultiplyAddEstimate(x[(uint)columns[2]], Vector512.Create(a[2]), even);
                odd = Vector512.MultiplyAddEstimate(x[(uint)columns[3]], Vector512.Create(a[3]), odd);
            }

            for (; columns < stop; columns++, a++)
            {
                even = Vector512.MultiplyAddEstimate(x[(uint)columns[0]], Vector512.Create(a[0]), even);
            }

            action.Finish(row, even + odd);
        }
    }

    private Span<float> Entries(int row, int rows) => values.Slice(pattern.RowStart[row], pattern.LengthOf(row, rows));

    private void Apply<TAction>(LaneBlock x, TAction action)
        where TAction : struct, IRowAction =>
        workers.For(Rows, Chunk, (start, end) => Apply(x.Data, action, start, end));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply<TAction>(Vector512<float>* x, TAction action, int start, int end)
        where TAction : struct, IRowAction
    {
        fixed (long* rowStart = pattern.RowStart)
        fixed (int* columns = pattern.ColumnsOf(start, end - start))
        fixed (float* a = Entries(start, end - start))
        {
            Apply(x, action, rowStart, columns, a, start, end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyShifted(
        ReadOnlySpan<float> mass, Vector512<float> own, Vector512<float> partner, Vector512<float>* x,
        Vector512<float>* y, int start, int end)
    {
        fixed (long* rowStart = pattern.RowStart)
        fixed (int* columns = pattern.ColumnsOf(start, end - start))
        fixed (float* a = Entries(start, end - start), m = mass)
        {
            long entry = 0, before = rowStart[start];
            for (nint row = start; row < end; row++)
            {
                Vector512<float> ax = default, mx = default;
                for (long stop = rowStart[row + 1] - before; entry < stop; entry++)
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
            next[row] = x[row] + (weight * inverse[row] * (b[row] - product));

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
