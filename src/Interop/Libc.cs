using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>The parts of the C library that .NET does not offer.</summary>
internal static partial class Libc
{
    private const string Library = "libc";
    private const int BindLazily = 0x1;
    private const int ShareSymbols = 0x100;
    private const int TerminateSignal = 15;

    /// <summary>Opens a library so that those opened later see its symbols. Returns 0 if that fails.</summary>
    public static nint OpenGlobally(string path) => Open(path, BindLazily | ShareSymbols);

    /// <summary>Sets a variable for native code, which does not see what .NET sets. Null removes it.</summary>
    public static void SetVariable(string name, string? value) =>
        _ = value is null ? RemoveVariable(name) : SetVariable(name, value, overwrite: 1);

    [LibraryImport(Library, EntryPoint = "malloc")]
    public static partial nint Allocate(nuint bytes);

    /// <summary>The processors of the machine, whichever of them this process may use.</summary>
    [LibraryImport(Library, EntryPoint = "get_nprocs_conf")]
    public static partial int MachineProcessors();

    /// <summary>Gives freed memory back to the system.</summary>
    [LibraryImport(Library, EntryPoint = "malloc_trim")]
    public static partial int TrimHeap(nuint keep);

    /// <summary>Sends SIGTERM, which unlike Process.Kill lets the process clean up.</summary>
    public static void Terminate(int processId) => _ = Kill(processId, TerminateSignal);

    [LibraryImport(Library, EntryPoint = "memfd_create", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateMemoryFile(string name, uint flags);

    [LibraryImport(Library, EntryPoint = "kill")]
    private static partial int Kill(int processId, int signal);

    [LibraryImport("libdl.so.2", EntryPoint = "dlopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);

    [LibraryImport(Library, EntryPoint = "unsetenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RemoveVariable(string name);
}
