using System.IO.Compression;

namespace MklTE.Meshing.Files;

/// <summary>Unpacks files that gzip has packed.</summary>
internal static class Gzip
{
    /// <summary>Meshes pack to a tenth or so. Only a file of filler reaches this ratio.</summary>
    private const long HighestRatio = 200;

    /// <summary>So much is unpacked in a moment, whatever the ratio.</summary>
    private const long HarmlessBytes = 16 << 20;

    private const int BufferBytes = 1 << 16;

    private static ReadOnlySpan<byte> EndMark => "\0the packed file ends here\0"u8;

    public static bool IsPacked(ReadOnlySpan<byte> bytes) => bytes is [0x1F, 0x8B, ..];

    /// <summary>The name that the file had before it was packed.</summary>
    public static string InnerName(string path) =>
        path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^".gz".Length] : path;

    /// <summary>A first pass only counts, so a file that inflates too far takes no memory.</summary>
    public static byte[] Unpack(string source, byte[] packed, CancellationToken cancellation)
    {
        long limit = Math.Clamp(HighestRatio * packed.Length, HarmlessBytes, Scanner.MaxFileBytes);
        using var marked = WithEndMark(packed);
        try
        {
            long length = InflatedLength(marked, limit + EndMark.Length, cancellation) - EndMark.Length;
            if (length > limit)
            {
                throw new InputException(FormattableString.Invariant(
                    $"{source}: it inflates past {limit} bytes, the limit for a gzip file of its size. ")
                    + "If it is a mesh of under 2 GB, unpack it first.");
            }

            return Inflate(marked, length) ?? throw CutOff(source);
        }
        catch (InvalidDataException)
        {
            throw CutOff(source);
        }
    }

    // GZipStream takes the end of a cut-off file for the end of its data. So a member of our own is put after the
    // file's, and comes out only if those are whole.
    private static MemoryStream WithEndMark(byte[] packed)
    {
        var marked = new MemoryStream(packed.Length + BufferBytes);
        marked.Write(packed);
        using var member = new GZipStream(marked, CompressionLevel.Fastest, leaveOpen: true);
        member.Write(EndMark);
        return marked;
    }

    private static long InflatedLength(MemoryStream packed, long enough, CancellationToken cancellation)
    {
        using var stream = Open(packed);
        byte[] buffer = new byte[BufferBytes];
        long length = 0;
        while (length <= enough && stream.Read(buffer) is > 0 and int read)
        {
            cancellation.ThrowIfCancellationRequested();
            length += read;
        }

        return length;
    }

    // Null if the mark does not follow.
    private static byte[]? Inflate(MemoryStream packed, long length)
    {
        if (length < 0)
        {
            return null;
        }

        using var stream = Open(packed);
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length), mark = new byte[EndMark.Length];
        stream.ReadExactly(bytes);
        stream.ReadExactly(mark);
        return EndMark.SequenceEqual(mark) ? bytes : null;
    }

    private static GZipStream Open(MemoryStream packed)
    {
        packed.Position = 0;
        return new(packed, CompressionMode.Decompress, leaveOpen: true);
    }

    private static InputException CutOff(string source) =>
        new($"{source}: the gzip data is cut off or damaged; copy or pack the file again.");
}
