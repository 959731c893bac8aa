using System.Runtime.Intrinsics.X86;
using Microsoft.Win32.SafeHandles;

namespace MklTE.Interop;

internal enum AmdKernelState
{
    NotAmd,
    On,
    SwitchedOff,

    /// <summary>The system does not let a process load a library from memory.</summary>
    Refused,
}

/// <summary>
/// MKL keeps its fastest kernels for processors that its function mkl_serv_intel_cpu_true accepts, which from 2025 is
/// mkl_serv_get_cpu_true. If a library opened earlier defines that function to return 1, MKL chooses by instruction
/// set, which about doubles its speed on AMD. Intel does not support this, hence the switch.
/// </summary>
internal static class AmdKernels
{
    public const string Setting = "MKLTE_AMD_KERNELS";

    /// <summary>"Auth", the start of the vendor name AuthenticAMD.</summary>
    private const int AmdVendor = 0x68747541;
    private const uint CloseOnExec = 1;

    public static AmdKernelState Enable()
    {
        if (X86Base.CpuId(0, 0).Ebx != AmdVendor)
        {
            return AmdKernelState.NotAmd;
        }

        if (Environment.GetEnvironmentVariable(Setting) is "0" or "off")
        {
            return AmdKernelState.SwitchedOff;
        }

        return Define("mkl_serv_intel_cpu_true"u8) && Define("mkl_serv_get_cpu_true"u8)
            ? AmdKernelState.On
            : AmdKernelState.Refused;
    }

    private static bool Define(ReadOnlySpan<byte> function)
    {
        int descriptor = Libc.CreateMemoryFile("mklte-amd-kernels", CloseOnExec);
        if (descriptor < 0)
        {
            return false;
        }

        // The file stays open, since the loader knows the library by this path for the life of the process.
        using var file = new SafeFileHandle(descriptor, ownsHandle: false);
        RandomAccess.Write(file, TrueFunctionLibrary.Image(function), 0);
        return Libc.OpenGlobally(FormattableString.Invariant($"/proc/self/fd/{descriptor}")) != 0;
    }
}
