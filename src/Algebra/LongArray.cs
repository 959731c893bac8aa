using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MklTE.Algebra;

/// <summary>
/// A managed array with indices of 64 bits, from <see cref="First"/> up to <see cref="End"/>. Where an ordinary array
/// could not be indexed, it is one of packs of entries.
/// </summary>
internal readonly struct LongArray<T>
    where T : unmanaged
{
    private const int PackLength = 64;

    /// <summary>Short enough for any one read or write of a file.</summary>
    private const int PieceLength = 1 << 16;

    private readonly Array store;

    public LongArray(T[] entries) => (store, End) = (entries, entries.Length);

    /// <summary>For the caller to fill.</summary>
    public LongArray(long first, long end)
    {
        (First, End) = (first, end);
        store = end <= Array.MaxLength
            ? LargeArray.Uninitialized<T>((int)Length)
            : LargeArray.Uninitialized<Pack>(checked((int)(Length / PackLength) + 1));
    }

    public long First { get; }

    public long End { get; }

    public long Length => End - First;

    /// <summary>Runs of entries that make up the array, each fit for <see cref="Slice"/>.</summary>
    public IEnumerable<(long Start, int Length)> Pieces
    {
        get
        {
            for (long start = First; start < End; start += PieceLength)
            {
                yield return (start, (int)Math.Min(PieceLength, End - start));
            }
        }
    }

    public ref T this[long index] => ref Slice(index, 1)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Slice(long start, int length)
    {
        if (start < First || start + (uint)length > End)
        {
            ThrowOutOfRange();
        }

        // The entries of every array begin at the same place in it.
        ref T origin = ref MemoryMarshal.GetArrayDataReference(Unsafe.As<T[]>(store));
        return MemoryMarshal.CreateSpan(ref Unsafe.Add(ref origin, (nint)(start - First)), length);
    }

    /// <summary>The length, for a use that cannot take more than 2³¹ entries.</summary>
    public int RequireShort() => Length <= Array.MaxLength ? (int)Length : throw new ResourceException(
        FormattableString.Invariant($"A matrix has {Length:N0} entries, and this use of it can take 2³¹. ")
        + "Export it to HDF5, or use a coarser mesh.");

    public Span<T> AsSpan() => Slice(First, RequireShort());

    public ReadOnlyMemory<T> AsMemory() => store as T[] ?? AsSpan().ToArray();

    public LongArray<T> Copy()
    {
        var copy = new LongArray<T>(First, End);
        foreach (var (start, length) in Pieces)
        {
            Slice(start, length).CopyTo(copy.Slice(start, length));
        }

        return copy;
    }

    private static void ThrowOutOfRange() => throw new ArgumentOutOfRangeException(null, "Not within the array.");

    [InlineArray(PackLength)]
    private struct Pack
    {
        private T entry;
    }
}
