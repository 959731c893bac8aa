using System.Runtime.CompilerServices;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>
/// Computes a block LDLᵀ factor of K − σM, front by front. A front is held as the upper triangle of a dense matrix.
/// Pivots are exchanged only within a panel, so the caller must test the result.
/// </summary>
internal sealed unsafe class FrontalElimination(FrontalPlan plan, SymmetricPencil pencil, double shift, double* factor)
    : IDisposable
{
    private const int ColumnsPerChunk = 128;

    private static readonly Workers Alone = new(1);

    /// <summary>Of each front that is done, until its parent has taken its remainder.</summary>
    private readonly NativeArray<double>?[] matrices = new NativeArray<double>[plan.Fronts.Length];

    /// <summary>Fresh pages cost as much as the arithmetic, so the room of a front serves a later one.</summary>
    private readonly List<NativeArray<double>> spare = [];

    /// <exception cref="ArithmeticException">A block of pivots is singular.</exception>
    public void Run(Workers workers)
    {
        using var sequential = new MklThreads(1);
        workers.For(plan.Subtrees.Length, 1, (task, _) =>
        {
            for (int number = plan.Subtrees[task].First; number <= plan.Subtrees[task].Last; number++)
            {
                Eliminate(number, Alone);
            }
        });
        Array.ForEach(plan.Top, number => Eliminate(number, workers));
    }

    public void Dispose() => spare.Concat(matrices).ToList().ForEach(matrix => matrix?.Dispose());

    // The inverse of the block of pivots, made exactly symmetric.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(double* block, long stride, int width, double* inverse)
    {
        using var copy = new NativeArray<double>(0, width * width);
        var full = copy.Slice(0, width * width);
        for (int j = 0; j < width; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                full[(j * width) + i] = full[(i * width) + j] = block[(j * stride) + i];
                inverse[(j * width) + i] = inverse[(i * width) + j] = i == j ? 1 : 0;
            }
        }

        using var sequential = new MklThreads(1);
        Lapack.Solve(width, width, full, new(inverse, width * width));
        for (int j = 0; j < width; j++)
        {
            for (int i = 0; i < j; i++)
            {
                inverse[(j * width) + i] = inverse[(i * width) + j] =
                    (inverse[(j * width) + i] + inverse[(i * width) + j]) / 2;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] PlacesIn(int[] rows, ReadOnlySpan<int> some)
    {
        var places = new int[some.Length];
        for (int i = 0, place = 0; i < places.Length; place++)
        {
            places[i] = place;
            i += rows[place] == some[i] ? 1 : 0;
        }

        return places;
    }

    private void Eliminate(int number, Workers workers)
    {
        var front = plan.Fronts[number];
        int size = front.Rows.Length;
        double* matrix = (matrices[number] = Room((long)size * size)).Data;
        int[][] places = Array.ConvertAll(front.Children, child => PlacesIn(front.Rows, plan.Fronts[child].Border));
        workers.For(size, ColumnsPerChunk, (start, end) => AddRemainders(front, places, matrix, start, end));
        Array.ForEach(front.Children, Release);
        workers.For(front.Pivots, ColumnsPerChunk, (start, end) => AddEntries(front, matrix, start, end));
        foreach (var panel in plan.Panels[number])
        {
            double* corner = matrix + (panel.Start * (size + 1L)), inverse = factor + panel.Offset;
            int width = panel.Width, rest = panel.Height - width;
            double* coupling = corner + ((long)width * size), solved = inverse + (width * width);
            Invert(corner, size, width, inverse);

            // The longest columns go first.
            workers.For(Workers.ChunkCount(rest, ColumnsPerChunk), 1, (chunk, _) =>
            {
                using var sequential = new MklThreads(1);
                int end = rest - (chunk * ColumnsPerChunk), start = Math.Max(0, end - ColumnsPerChunk);
                double* own = coupling + ((long)start * size), result = solved + ((long)start * width);
                Blas.Gemm(false, false, width, end - start, width, 1, inverse, width, own, size, 0, result, width);
                Blas.Gemm(
                    true, false, end, end - start, width, -1, coupling, size, result, width, 1, own + width, size);
            });
        }

        if (front.Border.IsEmpty)
        {
            Release(number);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRemainders(Front front, int[][] placesOfChildren, double* matrix, int start, int end)
    {
        long size = front.Rows.Length;
        for (int column = start; column < end; column++)
        {
            // The products write a little below the diagonal too, where stale numbers could be slow ones.
            new Span<double>(matrix + (column * size), (int)Math.Min(size, column + ColumnsPerChunk)).Clear();
        }

        for (int i = 0; i < placesOfChildren.Length; i++)
        {
            var (child, places) = (plan.Fronts[front.Children[i]], placesOfChildren[i]);
            long stride = child.Rows.Length;
            double* remainder = matrices[front.Children[i]]!.Data + (child.Pivots * (stride + 1));
            int first = Array.BinarySearch(places, start);
            for (int j = first < 0 ? ~first : first; j < places.Length && places[j] < end; j++)
            {
                double* from = remainder + (j * stride), to = matrix + (places[j] * size);
                foreach (int place in places.AsSpan(0, j + 1))
                {
                    to[place] += *from++;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddEntries(Front front, double* matrix, int start, int end)
    {
        for (int pivot = start; pivot < end; pivot++)
        {
            int row = plan.Tree.Row[front.Rows[pivot]];
            var neighbours = pencil.K.ColumnsOf(row);
            ReadOnlySpan<double> k = pencil.K.ValuesOf(row), m = pencil.M.ValuesOf(row);
            for (int j = 0; j < neighbours.Length; j++)
            {
                if (plan.Tree.Column[neighbours[j]] is var column && column >= front.Rows[pivot])
                {
                    long place = front.Rows.AsSpan().BinarySearch(column);
                    matrix[(place * front.Rows.Length) + pivot] += k[j] - (shift * m[j]);
                }
            }
        }
    }

    private NativeArray<double> Room(long entries)
    {
        // A small front must not take the room that a large one will soon need.
        const double Growth = 1.3, LargestWaste = 4;
        lock (spare)
        {
            var fitting = spare.Where(room => room.Length >= entries && room.Length <= LargestWaste * entries);
            if (fitting.MinBy(room => room.Length) is { } found)
            {
                spare.Remove(found);
                return found;
            }
        }

        return new(0, (long)(Growth * entries));
    }

    private void Release(int number)
    {
        const long LeastKept = 1 << 14;
        var room = matrices[number]!;
        matrices[number] = null;
        if (room.Length < LeastKept)
        {
            room.Dispose();
            return;
        }

        lock (spare)
        {
            spare.Add(room);
        }
    }
}
