using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MklTE.Algebra;

namespace MklTE.Storage;

/// <summary>Writes numbers to a stream as they lie in memory, and stops soon after a cancellation.</summary>
internal sealed class BinaryOutput(Stream stream, CancellationToken cancellation)
{
    private const int BufferBytes = 1 << 18;
    private const int EntriesPerWrite = 1 << 20;

    private readonly byte[] buffer = new byte[BufferBytes];
    private int used;

    public long Position
    {
        get => stream.Position + used;
        set
        {
            Flush();
            stream.Position = value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put<T>(T value)
        where T : unmanaged
    {
        if (used + Unsafe.SizeOf<T>() > BufferBytes)
        {
            Flush();
        }

        MemoryMarshal.Write(buffer.AsSpan(used), in value);
        used += Unsafe.SizeOf<T>();
    }

    public void PutAs<T>(IEnumerable<long> values)
        where T : unmanaged, INumberBase<T>
    {
        foreach (long value in values)
        {
            Put(T.CreateChecked(value));
        }
    }

    public void Write<T>(LongArray<T> values)
        where T : unmanaged
    {
        foreach (var (start, length) in values.Pieces)
        {
            Write<T>(values.Slice(start, length));
        }
    }

    public void Write<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (values.Length <= (BufferBytes - used) / Unsafe.SizeOf<T>())
        {
            MemoryMarshal.AsBytes(values).CopyTo(buffer.AsSpan(used));
            used += values.Length * Unsafe.SizeOf<T>();
            return;
        }

        while (!values.IsEmpty)
        {
            Flush();
            int count = Math.Min(values.Length, EntriesPerWrite);
            stream.Write(MemoryMarshal.AsBytes(values[..count]));
            values = values[count..];
        }
    }

    public void Flush()
    {
        cancellation.ThrowIfCancellationRequested();
        stream.Write(buffer, 0, used);
        used = 0;
    }
}
