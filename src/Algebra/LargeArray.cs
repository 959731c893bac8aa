using MklTE.Interop;

namespace MklTE.Algebra;

internal static class LargeArray
{
    /// <summary>An array for the caller to fill, on huge pages where the system has them.</summary>
    public static unsafe T[] Uninitialized<T>(int length)
        where T : unmanaged
    {
        // The collector must not move a large array, which would take its pages from the threads that own them.
        const long LeastPinnedBytes = 4 << 20;
        var array = GC.AllocateUninitializedArray<T>(length, pinned: (long)length * sizeof(T) >= LeastPinnedBytes);
        fixed (T* start = array)
        {
            NativeBuffer.PreferHugePages(start, (long)length * sizeof(T));
        }

        return array;
    }
}

/// <summary>
/// An array outside the managed heap, with indices from the first up to the end, freed the moment it is disposed. It
/// starts with arbitrary contents.
/// </summary>
internal sealed unsafe class NativeArray<T>(long first, long end) : IDisposable
    where T : unmanaged
{
    private readonly NativeBuffer memory = new((end - first) * sizeof(T));

    public long Length => end - first;

    /// <summary>The first entry.</summary>
    public T* Data => (T*)memory.Address;

    public Span<T> Slice(long start, int length) => start >= first && start + (uint)length <= end
        ? new(Data + (start - first), length)
        : throw new ArgumentOutOfRangeException(nameof(start));

    public void Dispose() => memory.Dispose();
}
