using MklTE.Interop;

namespace MklTE.Algebra;

internal static class LargeArray
{
    /// <summary>An array for the caller to fill, on huge pages where the system has them.</summary>
    public static unsafe T[] Uninitialized<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        fixed (T* start = array)
        {
            NativeBuffer.PreferHugePages(start, (long)length * sizeof(T));
        }

        return array;
    }
}

/// <summary>
/// An array outside the managed heap, freed the moment it is disposed. It starts with arbitrary contents.
/// </summary>
internal sealed unsafe class NativeArray<T>(int length) : IDisposable
    where T : unmanaged
{
    private readonly NativeBuffer memory = new((long)length * sizeof(T));

    public Span<T> Span => new(memory.Address, length);

    public void Dispose() => memory.Dispose();
}
