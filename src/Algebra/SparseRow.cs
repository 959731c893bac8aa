using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MklTE.Algebra;

/// <summary>
/// Adds up one row after another of two matrices with one pattern. It is a hash table, so its size is that of a row and
/// not of the matrix. Each worker has its own.
/// </summary>
internal sealed class SparseRow
{
    /// <summary>So many slots for each entry make collisions rare, and their branch easy to predict.</summary>
    private const int SlotsPerEntry = 8;

    private const ulong NextRow = 1UL << 32;

    /// <summary>The number of the row in the upper half and a column in the lower, so clearing costs nothing.</summary>
    private ulong[] tags = [];
    private Vector128<double>[] sums = [];
    private int[] columns = [], slots = [];
    private ulong row = NextRow;

    public int Count { get; private set; }

    /// <summary>In the order in which they came.</summary>
    public ReadOnlySpan<int> Columns => columns.AsSpan(0, Count);

    /// <summary>The two values of an entry, by its place in <see cref="Columns"/>.</summary>
    public ref Vector128<double> this[int entry] => ref sums[slots[entry]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        foreach (int slot in slots.AsSpan(0, Count))
        {
            sums[slot] = default;
        }

        (Count, row) = (0, row + NextRow);
    }

    /// <summary>Adds to the pattern only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<int> more)
    {
        var table = Open(more.Length);
        foreach (int column in more)
        {
            table.Find(column);
        }

        Count = table.Count;
    }

    /// <summary>Adds multiples of two rows with the given columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(
        ReadOnlySpan<int> more, Vector128<double> factors, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var table = Open(more.Length);
        ref var sum = ref MemoryMarshal.GetArrayDataReference(sums);
        first = first[..more.Length];
        second = second[..more.Length];
        for (int j = 0; j < more.Length; j++)
        {
            Unsafe.Add(ref sum, table.Find(more[j])) += factors * Vector128.Create(first[j], second[j]);
        }

        Count = table.Count;
    }

    /// <summary>Drops the entries whose second value is under a bound in size. Only writing may follow.</summary>
    public void KeepFrom(double least)
    {
        int kept = 0;
        for (int entry = 0; entry < Count; entry++)
        {
            if (!(Math.Abs(this[entry][1]) < least))
            {
                (columns[kept], slots[kept]) = (columns[entry], slots[entry]);
                kept++;
            }
            else
            {
                this[entry] = default;
            }
        }

        Count = kept;
    }

    /// <summary>Writes the row in ascending columns. Spans for values that are not wanted may be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Span<int> sorted, Span<double> first, Span<double> second)
    {
        // Counting the smaller columns has no branch to mispredict, and beats sorting up to this length.
        const int LongestCounted = 512;
        bool counts = Count <= LongestCounted;
        if (counts)
        {
            columns.AsSpan(Count, Math.Min(columns.Length - Count, Vector256<int>.Count)).Fill(int.MaxValue);
        }
        else
        {
            Array.Sort(columns, slots, 0, Count);
        }

        for (int entry = 0; entry < Count; entry++)
        {
            int place = counts ? CountBelow(columns[entry]) : entry;
            sorted[place] = columns[entry];
            if (!first.IsEmpty)
            {
                first[place] = this[entry][0];
            }

            if (!second.IsEmpty)
            {
                second[place] = this[entry][1];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CountBelow(int column)
    {
        var (bound, below) = (Vector256.Create(column), Vector256<int>.Zero);
        for (int entry = 0; entry < Count; entry += Vector256<int>.Count)
        {
            below -= Vector256.LessThan(Vector256.Create(columns, entry), bound);
        }

        return Vector256.Sum(below);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Table Open(int more)
    {
        if (Count + more > columns.Length)
        {
            Grow(Count + more);
        }

        return new(this);
    }

    private void Grow(int entries)
    {
        const int Least = 64;
        var (oldColumns, oldSlots, oldSums) = (columns, slots, sums);
        int room = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(entries, Least));
        (columns, slots) = (new int[room], new int[room]);
        (tags, sums) = (new ulong[SlotsPerEntry * room], new Vector128<double>[SlotsPerEntry * room]);
        var table = new Table(this) { Count = 0 };
        for (int entry = 0; entry < Count; entry++)
        {
            sums[table.Find(oldColumns[entry])] = oldSums[oldSlots[entry]];
        }
    }

    /// <summary>The state in registers, without checks of bounds: <see cref="Open"/> has made room.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref struct Table(SparseRow owner)
    {
        private readonly ref ulong tags = ref MemoryMarshal.GetArrayDataReference(owner.tags);
        private readonly ref int columns = ref MemoryMarshal.GetArrayDataReference(owner.columns);
        private readonly ref int slots = ref MemoryMarshal.GetArrayDataReference(owner.slots);
        private readonly ulong row = owner.row, size = (ulong)owner.tags.Length;

        public int Count { get; set; } = owner.Count;

        // Whether a column is new cannot be predicted, so it is listed either way, and counted only if it is.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public nuint Find(int column)
        {
            ulong tag = row | (uint)column, slot = ((uint)column * 0x9E3779B1 * size) >> 32, difference;
            while ((difference = Unsafe.Add(ref tags, (nuint)slot) ^ tag) - 1 < uint.MaxValue)
            {
                slot = (slot + 1) & (size - 1);
            }

            Unsafe.Add(ref columns, (uint)Count) = column;
            Unsafe.Add(ref slots, (uint)Count) = (int)slot;
            Unsafe.Add(ref tags, (nuint)slot) = tag;
            Count += difference != 0 ? 1 : 0;
            return (nuint)slot;
        }
    }
}
