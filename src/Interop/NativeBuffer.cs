using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>
/// Aligned, uninitialized memory outside the managed heap. Only the pages that are touched take up room.
/// </summary>
internal sealed unsafe partial class NativeBuffer : SafeHandle
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    public NativeBuffer(long bytes)
        : base(0, ownsHandle: true)
    {
        nuint alignment = (nuint)(bytes >= 2 * HugePage ? HugePage : CacheLine);
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)Math.Max(bytes, 1), alignment));
        PreferHugePages(Address, bytes);
    }

    public override bool IsInvalid => handle == 0;

    public void* Address => IsClosed ? throw new ObjectDisposedException(nameof(NativeBuffer)) : (void*)handle;

    /// <summary>Huge pages spare most page faults and TLB misses. A refusal costs only that speed.</summary>
    public static void PreferHugePages(void* start, long bytes)
    {
        nint aligned = ((nint)start + HugePage - 1) & -HugePage;
        if (bytes >= 2 * HugePage && OperatingSystem.IsLinux())
        {
            _ = Advise(aligned, (nuint)(bytes - (aligned - (nint)start)), AdviseHugePages);
        }
    }

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        return true;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
