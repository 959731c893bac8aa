using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>The inverses of the blocks that <see cref="RowGroups"/> cut from the diagonal of a matrix.</summary>
internal sealed unsafe class GroupInverses : IDisposable
{
    /// <summary>The diagonal is raised by this share: a group may be a whole body, on which K is singular.</summary>
    private const double Ridge = 1e-4;

    private const int LeastGroups = 32;

    private readonly RowGroups groups;
    private readonly long[] offsets;
    private readonly NativeArray<float> inverses;
    private readonly Workers workers;

    /// <param name="groups">The blocks.</param>
    /// <param name="rowOf">The matrix that holds a row, its number there, and its factor; 0 skips it.</param>
    /// <param name="workers">Threads.</param>
    /// <exception cref="ArithmeticException">A block is singular.</exception>
    public GroupInverses(RowGroups groups, Func<int, (CsrMatrix Matrix, int Row, double Factor)> rowOf, Workers workers)
    {
        (this.groups, this.workers) = (groups, workers);
        offsets = workers.Tabulate(groups.Count + 1, i => i == 0 ? 0L : groups[i - 1].Length * groups[i - 1].Length);
        workers.Accumulate(offsets);
        inverses = new(0, offsets[^1]);
        workers.For(groups.Count, Chunk, (start, end) =>
        {
            using var sequential = new MklThreads(1);
            for (int group = start; group < end; group++)
            {
                Invert(groups[group], rowOf, inverses.Data + offsets[group]);
            }
        });
    }

    private int Chunk => Workers.ChunkFor(groups.Count, LeastGroups);

    /// <summary>next = x + ω B⁻¹ r, where x is zero if there is none. The residual r may be next itself.</summary>
    public void Apply(LaneBlock? x, float weight, LaneBlock r, LaneBlock next) => workers.For(
        groups.Count, Chunk, (start, end) => Apply(x is null ? null : x.Data, weight, r.Data, next.Data, start, end));

    public void Dispose() => inverses.Dispose();

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(ReadOnlySpan<int> rows, Func<int, (CsrMatrix, int, double)> rowOf, float* inverse)
    {
        int size = rows.Length;
        Span<double> block = stackalloc double[size * size], solved = stackalloc double[size * size];
        for (int i = 0; i < size; i++)
        {
            var (matrix, row, factor) = rowOf(rows[i]);
            var columns = matrix.ColumnsOf(row);
            var values = matrix.ValuesOf(row);
            for (int j = 0; j < size; j++)
            {
                block[(i * size) + j] = columns.IndexOf(rows[j]) is >= 0 and int place ? factor * values[place] : 0;
                solved[(i * size) + j] = i == j && factor != 0 ? 1 : 0;
            }

            block[i * (size + 1)] = factor != 0 ? (1 + Ridge) * block[i * (size + 1)] : 1;
        }

        Lapack.Solve(size, size, block, solved);
        for (int entry = 0; entry < solved.Length; entry++)
        {
            inverse[entry] = (float)solved[entry];
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(
        Vector512<float>* x, float weight, Vector512<float>* r, Vector512<float>* next, int start, int end)
    {
        const int Line = 64;
        byte* room = stackalloc byte[(RowGroups.Largest + 1) * Line];
        var gathered = (Vector512<float>*)(((nint)room + Line - 1) & -Line);
        for (int group = start; group < end; group++)
        {
            var rows = groups[group];
            float* inverse = inverses.Data + offsets[group];
            for (int i = 0; i < rows.Length; i++)
            {
                gathered[i] = r[rows[i]];
            }

            foreach (int row in rows)
            {
                Vector512<float> even = default, odd = default;
                Vector512<float>* term = gathered, stop = gathered + rows.Length;
                for (; term + 2 <= stop; term += 2, inverse += 2)
                {
                    even = Vector512.MultiplyAddEstimate(term[0], Vector512.Create(inverse[0]), even);
                    odd = Vector512.MultiplyAddEstimate(term[1], Vector512.Create(inverse[1]), odd);
                }

                even += term < stop ? *inverse++ * *term : default;
                next[row] = (x is null ? default : x[row]) + (weight * (even + odd));
            }
        }
    }
}
