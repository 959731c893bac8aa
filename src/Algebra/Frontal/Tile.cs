using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace MklTE.Algebra;

/// <summary>
/// Four rows of a dense table, for products with eight interleaved vectors. While it works it asks for the rows that
/// follow. BLAS does not, and waits for memory two thirds of the time on so few vectors.
/// </summary>
internal readonly unsafe struct Tile
{
    public const int Rows = 4;

    /// <summary>In numbers: a page, which is about what arrives while one load is on its way.</summary>
    private const int Ahead = 512;

    private readonly double* first, second, third, fourth;
    private readonly nint length;

    /// <summary>The rows from the given one on. The last before the end stands in for those beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tile(double* table, int length, int row, int end)
    {
        this.length = length;
        first = table + (row * this.length);
        second = row + 1 < end ? first + length : first;
        third = row + 2 < end ? second + length : second;
        fourth = row + 3 < end ? third + length : third;
    }

    /// <summary>The product of each row with vectors whose entries lie a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Lanes, Lanes, Lanes, Lanes) Times(double* vectors, nint stride)
    {
        Lanes a = default, b = default, c = default, d = default;
        double* next = fourth + Ahead;
        for (nint k = 0; k < length; k++, vectors += stride, next += Rows)
        {
            Prefetch(next);
            var x = Vector512.Load(vectors);
            a = MultiplyAdd(first[k], x, a);
            b = MultiplyAdd(second[k], x, b);
            c = MultiplyAdd(third[k], x, c);
            d = MultiplyAdd(fourth[k], x, d);
        }

        return (a, b, c, d);
    }

    /// <summary>Adds a multiple of each row to the vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTransposed(Lanes a, Lanes b, Lanes c, Lanes d, double* vectors, nint stride)
    {
        double* next = fourth + Ahead;
        for (nint k = 0; k < length; k++, vectors += stride, next += Rows)
        {
            Prefetch(next);
            var sum = MultiplyAdd(second[k], b, MultiplyAdd(first[k], a, Vector512.Load(vectors)));
            MultiplyAdd(fourth[k], d, MultiplyAdd(third[k], c, sum)).Store(vectors);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes MultiplyAdd(double factor, Lanes x, Lanes sum) =>
        Vector512.MultiplyAddEstimate(x, Vector512.Create(factor), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(double* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }
}
