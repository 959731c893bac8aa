using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>
/// Sixteen vectors in single precision, interleaved: a row is one cache line and one register, so a pass over a
/// sparse matrix serves all of them for the memory traffic of one.
/// </summary>
internal sealed unsafe class LaneBlock(int rows, Workers workers) : IDisposable
{
    public const int Lanes = 16;

    private readonly NativeBuffer memory = new((long)rows * sizeof(Vector512<float>));

    public int Rows => rows;

    public Vector512<float>* Data => (Vector512<float>*)memory.Address;

    private int Chunk => ChunkOf(rows);

    /// <summary>Short enough for sums in single precision, long enough to be worth handing to a thread.</summary>
    public static int ChunkOf(int rows) => Math.Min(4096, Workers.ChunkFor(rows, least: 512));

    /// <summary>Exchanges each even lane with the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> SwapPairs(Vector512<float> lanes) =>
        ((lanes.AsUInt64() << 32) | (lanes.AsUInt64() >>> 32)).AsSingle();

    public static Vector512<float> Pack(Func<int, double> lane) =>
        Vector512.Create([.. Enumerable.Range(0, Lanes).Select(i => (float)lane(i))]);

    /// <summary>A number in [−1, 1) for each row and lane, by a hash, so that it is the same on any thread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Noise(int row)
    {
        var bits = ((Vector512<uint>.Indices + Vector512.Create((uint)row * Lanes)) * 0x9E3779B1) + Vector512<uint>.One;
        bits = (bits ^ (bits >>> 15)) * 0x85EBCA6B;
        bits = (bits ^ (bits >>> 13)) * 0xC2B2AE35;
        return Vector512.ConvertToSingle((bits ^ (bits >>> 16)).AsInt32()) * (1f / int.MaxValue);
    }

    public void FillWithNoise() => workers.For(rows, Chunk, (start, end) =>
    {
        var data = Data;
        for (int row = start; row < end; row++)
        {
            data[row] = Noise(row);
        }
    });

    /// <summary>The inner products of this block with each of the others, lane by lane.</summary>
    public double[][] Dots(IReadOnlyList<LaneBlock> others)
    {
        int count = others.Count, chunk = Chunk;
        var partial = new Vector512<float>[Workers.ChunkCount(rows, chunk) * count];
        workers.For(rows, chunk, (start, end) =>
        {
            for (int other = 0; other < count; other++)
            {
                partial[(start / chunk * count) + other] = Dot(Data, others[other].Data, start, end);
            }
        });
        return [.. SumUp(partial, count).Chunk(Lanes)];
    }

    /// <summary>Adds up, in double precision, the results of chunks that have so many rows of lanes each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] SumUp(Vector512<float>[] partial, int rowsEach)
    {
        var totals = new double[rowsEach * Lanes];
        var halves = MemoryMarshal.Cast<double, Vector512<double>>(totals.AsSpan());
        for (int first = 0; first < partial.Length; first += rowsEach)
        {
            for (int row = 0; row < rowsEach; row++)
            {
                var (lower, upper) = Vector512.Widen(partial[first + row]);
                halves[2 * row] += lower;
                halves[(2 * row) + 1] += upper;
            }
        }

        return totals;
    }

    /// <summary>this ← Σ factor · block, lane by lane. This block may be the first term.</summary>
    public void Combine(IReadOnlyList<(Vector512<float> Factor, LaneBlock Block)> terms) =>
        workers.For(
            rows,
            Chunk,
            (start, end) =>
            {
                for (int term = 0; term < terms.Count; term++)
                {
                    MultiplyAdd(Data, terms[term].Factor, terms[term].Block.Data, keep: term > 0, start, end);
                }
            });

    /// <summary>Copies as many lanes as the block has columns.</summary>
    public void CopyTo(Block block) => workers.For(rows, Chunk, (start, end) =>
    {
        for (int lane = 0; lane < block.Columns; lane++)
        {
            var column = block[lane];
            float* source = (float*)Data + lane;
            for (int row = start; row < end; row++)
            {
                column[row] = source[(long)row * Lanes];
            }
        }
    });

    /// <summary>Row i becomes row chosen[i] of the source.</summary>
    public void Gather(LaneBlock source, int[] chosen) => workers.For(rows, Chunk, (start, end) =>
    {
        Vector512<float>* from = source.Data, to = Data;
        for (int row = start; row < end; row++)
        {
            to[row] = from[chosen[row]];
        }
    });

    /// <summary>Adds a multiple of row i to row chosen[i] of the target.</summary>
    public void Scatter(float factor, LaneBlock target, int[] chosen) => workers.For(rows, Chunk, (start, end) =>
    {
        Vector512<float>* from = Data, to = target.Data;
        for (int row = start; row < end; row++)
        {
            to[chosen[row]] += factor * from[row];
        }
    });

    /// <summary>[rows, lanes]</summary>
    public LongArray<float> ToArray()
    {
        var copy = new LongArray<float>(0, (long)rows * Lanes);
        workers.For(rows, Chunk, (start, end) => new ReadOnlySpan<float>(Data + start, (end - start) * Lanes)
            .CopyTo(copy.Slice((long)start * Lanes, (end - start) * Lanes)));
        return copy;
    }

    /// <summary>Lanes beyond the block's columns become zero.</summary>
    public void CopyFrom(Block block) => workers.For(rows, Chunk, (start, end) =>
    {
        new Span<Vector512<float>>(Data + start, end - start).Clear();
        for (int lane = 0; lane < block.Columns; lane++)
        {
            var column = block[lane];
            float* target = (float*)Data + lane;
            for (int row = start; row < end; row++)
            {
                target[(long)row * Lanes] = (float)column[row];
            }
        }
    });

    /// <summary>Rounds scaled rows of doubles, each a stride after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetRows(int start, int end, double scale, double* source, int stride)
    {
        var data = Data;
        for (int row = start; row < end; row++, source += stride)
        {
            data[row] = Vector512.Narrow(scale * Vector512.Load(source), scale * Vector512.Load(source + (Lanes / 2)));
        }
    }

    public void Dispose() => memory.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<float> Dot(Vector512<float>* a, Vector512<float>* b, int start, int end)
    {
        Vector512<float> sum = default;
        for (nint row = start; row < end; row++)
        {
            sum += a[row] * b[row];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdd(
        Vector512<float>* target, Vector512<float> factor, Vector512<float>* source, bool keep, int start, int end)
    {
        for (nint row = start; row < end; row++)
        {
            target[row] = Vector512.MultiplyAddEstimate(factor, source[row], keep ? target[row] : default);
        }
    }
}
