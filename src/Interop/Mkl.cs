using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace MklTE.Interop;

/// <summary>Intel MKL, loaded once per process with 32-bit indices and GNU OpenMP.</summary>
internal static unsafe partial class Mkl
{
    /// <summary>The name to give <see cref="LibraryImportAttribute"/>. The first call loads MKL.</summary>
    public const string Library = "mkl_rt";

    private static readonly Lazy<LoadedMkl> Instance = new(MklLoader.Load);

    public static LoadedMkl Loaded => Instance.Value;

    /// <summary>The product name, version and build.</summary>
    public static string Version
    {
        get
        {
            Span<byte> text = stackalloc byte[256];
            GetVersionString(text, text.Length);
            return Encoding.ASCII.GetString(text).TrimEnd('\0', ' ');
        }
    }

    /// <summary>MKL's description of the processors that its chosen kernels are for.</summary>
    public static string Kernels
    {
        get
        {
            GetVersion(out var version);
            return Marshal.PtrToStringUTF8(version.Processor) ?? "";
        }
    }

    /// <exception cref="ResourceException">There is no MKL that works on this machine.</exception>
    public static void EnsureLoaded() => _ = Loaded;

    /// <summary>
    /// Sets the threads of MKL calls made by this thread. Returns the last setting; 0 is the default.
    /// </summary>
    public static int UseThreads(int threads)
    {
        var openMp = Loaded.OpenMp;
        if (threads > 1)
        {
            openMp.KeepTeamsWhole();
        }

        return SetLocalThreads(Math.Min(threads, openMp.ThreadLimit));
    }

    [ModuleInitializer]
    [SuppressMessage(
        "Usage", "CA2255", Justification = "The resolver must precede every native call of this assembly.")]
    internal static void RegisterResolver() =>
        NativeLibrary.SetDllImportResolver(typeof(Mkl).Assembly, (name, _, _) => name == Library ? Loaded.Handle : 0);

    [LibraryImport(Library, EntryPoint = "MKL_Set_Num_Threads_Local")]
    private static partial int SetLocalThreads(int threads);

    [LibraryImport(Library, EntryPoint = "MKL_Get_Version_String")]
    private static partial void GetVersionString(Span<byte> text, int length);

    [LibraryImport(Library, EntryPoint = "MKL_Get_Version")]
    private static partial void GetVersion(out VersionRecord version);

    /// <summary>MKLVersion, whose leading integers grew from three to four within their padding.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    private readonly struct VersionRecord
    {
        [FieldOffset(32)]
        public readonly nint Processor;
    }
}
