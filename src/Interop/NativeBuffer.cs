using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>Aligned, uninitialized memory outside the managed heap. Only the pages that are touched take up room.</summary>
internal sealed unsafe partial class NativeBuffer : SafeHandle
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    public NativeBuffer(long bytes)
        : base(0, ownsHandle: true)
    {
        bool large = bytes >= 2 * HugePage;
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)Math.Max(bytes, 1), (nuint)(large ? HugePage : CacheLine)));
        if (large && OperatingSystem.IsLinux())
        {
            // Huge pages spare most page faults and TLB misses. A refusal costs only that speed.
            _ = Advise(handle, (nuint)bytes, AdviseHugePages);
        }
    }

    public override bool IsInvalid => handle == 0;

    public void* Address => IsClosed ? throw new ObjectDisposedException(nameof(NativeBuffer)) : (void*)handle;

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        return true;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
