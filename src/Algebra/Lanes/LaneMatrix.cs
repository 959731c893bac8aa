using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MklTE.Algebra;

/// <summary>A sparse matrix in single precision that acts on <see cref="LaneBlock"/>s. It shares its pattern.</summary>
/// <remarks>
/// A row of a pencil is taken as s x₀ + Σ aⱼ (xⱼ − x₀), where x₀ is its own unknown and s the exact sum of its entries.
/// Plain rounding would give it a false mass of 1e-7 of its stiffness, which on small or stiff cells outweighs σM.
/// </remarks>
internal sealed unsafe class LaneMatrix : IDisposable
{
    private readonly CsrMatrix pattern;
    private readonly NativeArray<float> values;
    private readonly NativeArray<RowSum>? rowSums;
    private readonly int[]? ownUnknowns;
    private readonly Workers workers;

    /// <summary>
    /// a · first + b · second, for two matrices of one pattern; or for the definite pair of theirs. If they are only
    /// some rows of a pencil, the unknown of each is given.
    /// </summary>
    public LaneMatrix(
        double a, CsrMatrix first, double b, CsrMatrix second, Workers workers, DefiniteRows? definite = null,
        int[]? ownUnknowns = null)
    {
        (pattern, values, this.workers) = (first.WithoutValues(), new(first.RowStart[0], first.RowStart[^1]), workers);
        (rowSums, this.ownUnknowns) = (new(0, Rows), ownUnknowns);
        workers.For(Rows, Chunk, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            var sums = rowSums.Slice(start, end - start);
            for (int row = start; row < end; row++)
            {
                var (k, m, place, sign) = definite?.Source(row, first, second) ?? (first, second, row, 1);
                sums[row - start] = Round(sign * a, k.ValuesOf(place), sign * b, m.ValuesOf(place), Entries(row, 1));
            }
        });
    }

    /// <summary>A map between two levels.</summary>
    public LaneMatrix(CsrMatrix matrix, Workers workers)
    {
        (pattern, values, this.workers) =
            (matrix.WithoutValues(), new(matrix.RowStart[0], matrix.RowStart[^1]), workers);
        workers.For(Rows, Chunk, (start, end) =>
        {
            var exact = matrix.ValuesOf(start, end - start);
            Round(1, exact, 0, exact, Entries(start, end - start));
        });
    }

    /// <summary>What a row does with its product with a block. As a struct it is compiled into the loop.</summary>
    private interface IRowAction
    {
        void Finish(nint row, Vector512<float> product);
    }

    public int Rows => pattern.RowCount;

    /// <summary>
    /// Further multiples of the second matrix for each lane: of its own values, and of its partner's. They are added in
    /// lumped form, which costs nothing, to all products but the shifted one.
    /// </summary>
    public (Vector512<float> Own, Vector512<float> Partner) LumpedShifts { get; set; }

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
            const int RowsPerBand = 256;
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

    public void Dispose()
    {
        values.Dispose();
        rowSums?.Dispose();
    }

    // Returns the sums before rounding.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.AggressiveInlining)]
    private static RowSum Round(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<float> target)
    {
        fixed (double* first = x, second = y[..x.Length])
        fixed (float* rounded = target[..x.Length])
        {
            var (entry, xs, ys) = (0, Vector256<double>.Zero, Vector256<double>.Zero);
            for (; entry + 4 <= x.Length; entry += 4)
            {
                Vector256<double> p = Vector256.Load(first + entry), q = Vector256.Load(second + entry);
                var exact = (a * p) + (b * q);
                Vector256.Narrow(exact, exact).GetLower().Store(rounded + entry);
                (xs, ys) = (xs + p, ys + q);
            }

            double sumOfX = Vector256.Sum(xs), sumOfY = Vector256.Sum(ys);
            for (; entry < x.Length; entry++)
            {
                rounded[entry] = (float)((a * first[entry]) + (b * second[entry]));
                (sumOfX, sumOfY) = (sumOfX + first[entry], sumOfY + second[entry]);
            }

            return new((float)((a * sumOfX) + (b * sumOfY)), (float)(b * sumOfY));
        }
    }

    // The last column of a row is mostly one that no earlier row has, and so is not yet in the cache.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchAhead(Vector512<float>* x, long* rowStart, int* columnsOfRow, nint row, nint end)
    {
        const int RowsAhead = 16;
        if (Sse.IsSupported && row + RowsAhead < end && rowStart[row + 1] > rowStart[row])
        {
            Sse.Prefetch0(x + (uint)columnsOfRow[rowStart[row + RowsAhead] - rowStart[row] - 1]);
        }
    }

    // Apart from the pinning, so that all its pointers stay in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Apply<TAction>(
        Vector512<float>* x, TAction action, long* rowStart, int* columns, float* a, RowSum* sums, int* own,
        (Vector512<float> Own, Vector512<float> Partner) shifts, nint start, nint end)
        where TAction : struct, IRowAction
    {
        for (nint row = start; row < end; row++)
        {
            int* stop = columns + (rowStart[row + 1] - rowStart[row]);
            FetchAhead(x, rowStart, columns, row, end);

            // Two sums hide the latency of the multiply-add.
            Vector512<float> centre = default, even = default, odd = default;
            if (sums is not null)
            {
                centre = x[own is null ? row : own[row]];
                var shifted = (shifts.Own * centre) + (shifts.Partner * LaneBlock.SwapPairs(centre));
                (even, odd) = (-sums[row].Whole * centre, -sums[row].OfSecond * shifted);
            }

            for (; columns + 4 <= stop; columns += 4, a += 4)
            {
                even = Vector512.MultiplyAddEstimate(centre - x[(uint)columns[0]], Vector512.Create(a[0]), even);
                odd = Vector512.MultiplyAddEstimate(centre - x[(uint)columns[1]], Vector512.Create(a[1]), odd);
                even = Vector512.MultiplyAddEstimate(centre - x[(uint)columns[2]], Vector512.Create(a[2]), even);
                odd = Vector512.MultiplyAddEstimate(centre - x[(uint)columns[3]], Vector512.Create(a[3]), odd);
            }

            for (; columns < stop; columns++, a++)
            {
                even = Vector512.MultiplyAddEstimate(centre - x[(uint)columns[0]], Vector512.Create(a[0]), even);
            }

            action.Finish(row, -(even + odd));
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
        fixed (int* columns = pattern.ColumnsOf(start, end - start), own = ownUnknowns)
        fixed (float* a = Entries(start, end - start))
        {
            var sums = rowSums is null ? null : rowSums.Data;
            Apply(x, action, rowStart, columns, a, sums, own, LumpedShifts, start, end);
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
            var sums = rowSums!.Data;
            for (nint row = start; row < end; row++)
            {
                FetchAhead(x, rowStart, columns + entry, row, end);
                Vector512<float> centre = x[ownUnknowns?[row] ?? row], ax = sums[row].Whole * centre, mx = default;
                for (long stop = rowStart[row + 1] - before; entry < stop; entry++)
                {
                    var lanes = x[(uint)columns[entry]];
                    ax = Vector512.MultiplyAddEstimate(Vector512.Create(a[entry]), lanes - centre, ax);
                    mx = Vector512.MultiplyAddEstimate(Vector512.Create(m[entry]), lanes, mx);
                }

                y[row] = ax - (own * mx) - (partner * LaneBlock.SwapPairs(mx));
            }
        }
    }

    private readonly record struct RowSum(float Whole, float OfSecond);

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
