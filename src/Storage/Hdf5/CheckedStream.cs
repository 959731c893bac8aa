using System.Numerics;
using static System.Buffers.Binary.BinaryPrimitives;

namespace MklTE.Storage;

/// <summary>
/// An HDF5 file whose structures are checked as the reader comes to them. PureHDF verifies no checksum and believes
/// every length, so without this a changed byte could cost gigabytes, or pass unnoticed.
/// </summary>
internal sealed class CheckedStream(FileStream file) : Stream
{
    // Enough to tell the kind of a structure and its version.
    private const int MarkBytes = 10;
    private const string Changed = "some of its bytes have changed";

    private readonly HashSet<long> visited = [];

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = file.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    public override int Read(Span<byte> buffer)
    {
        Hdf5Reader.Require(buffer.Length <= Length - Position, "it is cut short");
        int count = file.Read(buffer);
        long start = Position - count;
        if (buffer is [0x89 or (byte)'O' or (byte)'G', ..] && Length - start >= MarkBytes && visited.Add(start))
        {
            Check(start);
        }

        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush() => file.Flush();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    // Jenkins's lookup3, which the format prescribes.
    private static uint Checksum(byte[] bytes)
    {
        uint a = 0xdeadbeef + (uint)bytes.Length, b = a, c = a;
        byte[] padded = [.. bytes, .. new byte[12]];
        for (int at = 0; ; at += 12)
        {
            a += ReadUInt32LittleEndian(padded.AsSpan(at));
            b += ReadUInt32LittleEndian(padded.AsSpan(at + 4));
            c += ReadUInt32LittleEndian(padded.AsSpan(at + 8));
            if (at + 12 >= bytes.Length)
            {
                break;
            }

            foreach (int turn in (ReadOnlySpan<int>)[4, 6, 8, 16, 19, 4])
            {
                (a, b, c) = (b, c + b, (a - c) ^ BitOperations.RotateLeft(c, turn));
            }
        }

        foreach (int turn in (ReadOnlySpan<int>)[14, 11, 25, 16, 4, 14, 24])
        {
            (a, b, c) = (b, (c ^ b) - BitOperations.RotateLeft(b, turn), a);
        }

        return b;
    }

    private void Check(long start)
    {
        byte[] mark = Peek(start, MarkBytes);
        switch (mark)
        {
            // A superblock of version 2 or 3, with addresses of 8 bytes; it has the end of the file at byte 28.
            case [0x89, _, _, _, _, _, _, _, 2 or 3, 8] when start == 0:
                RequireChecksum(0, 44);
                Hdf5Reader.Require(Number(28, 8) <= Length, "it is cut short");
                break;

            // An object header: the flags tell which optional fields precede its length, and how wide that is.
            case [_, _, _, _, _, var flags, ..] when mark.StartsWith("OHDR"u8):
                int before = 6 + ((flags & 32) != 0 ? 16 : 0) + ((flags & 16) != 0 ? 4 : 0), width = 1 << (flags & 3);
                RequireChecksum(start, before + width + Number(start + before, width));
                break;

            case [..] when mark.StartsWith("GCOL"u8):
                CheckHeap(start);
                break;
        }
    }

    // The heap of strings has no checksum. Its objects must at least lie inside it; number 0 is the free space.
    private void CheckHeap(long start)
    {
        const int HeaderBytes = 16;
        long end = start + Number(start + 8, 8);
        Hdf5Reader.Require(end <= Length, Changed);
        for (long at = start + HeaderBytes; at + HeaderBytes <= end && Number(at, 2) != 0;)
        {
            at += HeaderBytes + ((Number(at + 8, 8) + 7) & ~7L);
            Hdf5Reader.Require(at <= end, Changed);
        }
    }

    private void RequireChecksum(long start, long length) =>
        Hdf5Reader.Require(Checksum(Peek(start, length)) == Number(start + length, 4), Changed);

    private long Number(long start, int width)
    {
        const long LargestFile = 1L << 60;
        return (long)Math.Min(LargestFile, ReadUInt64LittleEndian([.. Peek(start, width), .. new byte[8]]));
    }

    private byte[] Peek(long start, long count)
    {
        const int LargestHeader = 1 << 24;
        Hdf5Reader.Require(count <= LargestHeader && count <= Length - start, "it is cut short, or " + Changed);
        var bytes = new byte[count];
        RandomAccess.Read(file.SafeFileHandle, bytes, start);
        return bytes;
    }
}
