using System.IO.Compression;
using K4os.Compression.LZ4;
using SharpCompress.Compressors.Xz;

namespace MklTE.Meshing.Files.Vtk;

/// <summary>
/// The bytes of a binary VTU array: after their size or, if compressed, in blocks after a table of sizes. Memory
/// grows with the data that really comes, never with a size that is only declared.
/// </summary>
internal static class VtuBlocks
{
    /// <summary>One byte of LZ4 stands for at most this many.</summary>
    private const int Lz4Ratio = 256;

    private const int BufferBytes = 1 << 15;

    /// <summary>The needed size is the one that follows from the counts of points and cells.</summary>
    public static ArraySegment<byte> Unpack(Scanner scanner, VtuDocument document, long needed)
    {
        int width = document.HeaderWidth;
        if (document.Compressor == "")
        {
            return scanner.Take(scanner.Integer(width) == needed && needed >= 0 ? needed : throw WrongSize(scanner))
                .ToArray();
        }

        int[] packed = new int[scanner.Expect(scanner.Integer(width), "blocks", 1, width)];
        int full = Size(), last = Size() is > 0 and int partial ? partial : full;
        foreach (ref int size in packed.AsSpan())
        {
            size = Size();
        }

        if ((packed.Length == 0 ? 0 : ((packed.Length - 1L) * full) + last) != needed || needed > Scanner.MaxFileBytes)
        {
            throw WrongSize(scanner);
        }

        using var whole = new MemoryStream();
        for (int block = 0; block < packed.Length; block++)
        {
            AppendBlock(scanner, document.Compressor, packed[block], block < packed.Length - 1 ? full : last, whole);
        }

        return new(whole.GetBuffer(), 0, (int)whole.Length);

        int Size() => scanner.Int32("size of a block", least: 0, width: width);
    }

    private static void AppendBlock(
        Scanner scanner, string compressor, int packedSize, int declared, MemoryStream whole)
    {
        byte[] packed = scanner.Take(packedSize).ToArray();
        Func<long> inflate = compressor switch
        {
            "vtkZLibDataCompressor" =>
                () => Copy(new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress), declared, whole),
            "vtkLZMADataCompressor" => () => CopyXz(packed, declared, whole),
            "vtkLZ4DataCompressor" => () => CopyLz4(packed, declared, whole),
            _ => throw scanner.Error("its compressor is not known; save the file with zlib, LZ4, LZMA or none."),
        };
        long length;
        try
        {
            length = inflate();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The decoders throw all kinds of exception on bad data.
            length = -1;
        }

        if (length != declared)
        {
            throw scanner.Error(length > declared
                ? $"compressed data inflates past the {declared} bytes that it declares; the file is damaged."
                : "compressed data is cut off or damaged; write the file again.");
        }
    }

    // Stops as soon as there is more than declared.
    private static long Copy(Stream source, int declared, MemoryStream whole)
    {
        using var owner = source;
        Span<byte> buffer = stackalloc byte[BufferBytes];
        long length = 0;
        while (source.Read(buffer) is > 0 and int read && (length += read) <= declared)
        {
            whole.Write(buffer[..read]);
        }

        return length;
    }

    private static long CopyXz(byte[] packed, int declared, MemoryStream whole) =>
        Copy(new XZStream(new MemoryStream(packed)), declared, whole);

    private static long CopyLz4(byte[] packed, int declared, MemoryStream whole)
    {
        byte[] block = new byte[Math.Min(declared, (long)Lz4Ratio * packed.Length)];
        int length = LZ4Codec.Decode(packed, block);
        whole.Write(block, 0, Math.Max(0, length));
        return length;
    }

    private static InputException WrongSize(Scanner scanner) =>
        scanner.Error(
            "the header claims a size that does not fit the counts of points and cells; the file is damaged.");
}
