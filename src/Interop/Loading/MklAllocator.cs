using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>
/// Gives MKL's large blocks huge pages. Without them, page faults take a third of a factorization's time.
/// </summary>
internal static unsafe class MklAllocator
{
    private static readonly Lazy<bool> Hooked = new(Hook);

    /// <summary>The blocks still come from malloc, so those that MKL holds already stay valid.</summary>
    public static bool PreferHugePages() => Hooked.Value;

    // libmkl_rt has an i_malloc as well, but the one that counts is libmkl_core's. A host's own hook stays.
    private static bool Hook()
    {
        if (!NativeLibrary.TryLoad(Mkl.Loaded.Sibling("core"), out nint core)
            || !NativeLibrary.TryGetExport(core, "i_malloc", out nint hook)
            || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "malloc", out nint malloc)
            || *(nint*)hook != malloc)
        {
            return false;
        }

        *(delegate* unmanaged<nuint, void*>*)hook = &Allocate;
        return true;
    }

    [UnmanagedCallersOnly]
    private static void* Allocate(nuint bytes)
    {
        void* block = (void*)Libc.Allocate(bytes);
        NativeBuffer.PreferHugePages(block, block is null ? 0 : (long)bytes);
        return block;
    }
}
