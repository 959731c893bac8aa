using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>
/// The x86-64 ELF library that a C compiler would make of <c>int name(void) { return 1; }</c>, reduced to what the
/// loader reads. Writing it here spares users the compiler. Field names are those of the System V ABI.
/// </summary>
internal static class TrueFunctionLibrary
{
    private const int Page = 4096;
    private const short HeaderSize = 64, SegmentSize = 56, SegmentCount = 4, SymbolSize = 24;

    // The first page is read-only code; the dynamic section has a page to itself because the loader writes to it.
    private const int HashAt = 0x180, SymbolsAt = 0x1a0, CodeAt = 0x1e0, NamesAt = 0x200, DynamicAt = Page;
    private const int DynamicSize = 6 * 16;

    private const int PtLoad = 1, PtDynamic = 2, PtGnuStack = 0x6474e551;
    private const int ReadExecute = 5, ReadWrite = 6;
    private const long DtNull = 0, DtHash = 4, DtStrtab = 5, DtSymtab = 6, DtStrsz = 10, DtSyment = 11;

    /// <summary>endbr64; mov eax, 1; ret</summary>
    private static ReadOnlySpan<byte> Code => [0xf3, 0x0f, 0x1e, 0xfa, 0xb8, 1, 0, 0, 0, 0xc3];

    public static byte[] Image(ReadOnlySpan<byte> name)
    {
        var image = new byte[DynamicAt + DynamicSize];
        Put<byte>(image, 0, 0x7f, (byte)'E', (byte)'L', (byte)'F', 2, 1, 1);   // 64 bits, little-endian, version 1
        Put<short>(image, 16, 3, 62, 1);                                       // a shared object for x86-64, version 1
        Put<long>(image, 32, HeaderSize);                                      // e_phoff
        Put<short>(image, 52, HeaderSize, SegmentSize, SegmentCount);

        PutSegment(image, 0, PtLoad, ReadExecute, 0, Page);
        PutSegment(image, 1, PtLoad, ReadWrite, DynamicAt, DynamicSize);
        PutSegment(image, 2, PtDynamic, ReadWrite, DynamicAt, DynamicSize);
        PutSegment(image, 3, PtGnuStack, ReadWrite, 0, 0);

        Put<int>(image, HashAt, 1, 2, 1, 0, 0); // one bucket, which holds symbol 1 of 2
        Put<int>(image, SymbolsAt + SymbolSize, 1, 0x0001_00_12); // name at 1; section 1; a global function
        Put<long>(image, SymbolsAt + SymbolSize + 8, CodeAt, Code.Length);
        Put(image, CodeAt, Code);
        Put(image, NamesAt + 1, name);
        Put<long>(image, DynamicAt, DtHash, HashAt, DtStrtab, NamesAt, DtStrsz, name.Length + 2);
        Put<long>(image, DynamicAt + (DynamicSize / 2), DtSymtab, SymbolsAt, DtSyment, SymbolSize, DtNull, 0);
        return image;
    }

    private static void PutSegment(byte[] image, int index, int type, int access, long start, long size)
    {
        int at = HeaderSize + (index * SegmentSize);
        Put<int>(image, at, type, access);
        Put<long>(image, at + 8, start, start, start, size, size, type == PtLoad ? Page : 16);
    }

    private static void Put<T>(byte[] image, int at, params ReadOnlySpan<T> fields)
        where T : unmanaged => MemoryMarshal.AsBytes(fields).CopyTo(image.AsSpan(at));
}
