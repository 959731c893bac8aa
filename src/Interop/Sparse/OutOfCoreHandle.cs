using System.Globalization;

namespace MklTE.Interop;

/// <summary>PARDISO with its factor in files, in a folder that lives as long as the handle.</summary>
internal sealed class OutOfCoreHandle : PardisoHandle
{
    private const int AlwaysOutOfCore = 2;

    // PARDISO takes these settings from the environment, which all threads share.
    private static readonly Lock EnvironmentGate = new();

    private readonly ScratchFolder folder;

    public OutOfCoreHandle(UpperTriangle matrix, int threads, ScratchFolder folder)
        : base(matrix, threads)
    {
        this.folder = folder;
        this[Iparm.OutOfCore] = AlwaysOutOfCore;
    }

    /// <summary>The memory for the analysis' tables and the part of the factor being worked on.</summary>
    public long CoreBytes { get; set; }

    protected override PardisoStatus Call(PardisoCall call)
    {
        if (call.Phase is PardisoPhase.Solve or PardisoPhase.Release)
        {
            return base.Call(call);
        }

        lock (EnvironmentGate)
        {
            Libc.SetVariable("MKL_PARDISO_OOC_PATH", Path.Combine(folder.Path, "factor"));
            Libc.SetVariable(
                "MKL_PARDISO_OOC_MAX_CORE_SIZE", ((CoreBytes >> 20) + 1).ToString(CultureInfo.InvariantCulture));
            Libc.SetVariable("MKL_PARDISO_OOC_MAX_SWAP_SIZE", "0");
            return base.Call(call);
        }
    }

    protected override bool ReleaseHandle()
    {
        using (folder)
        {
            return base.ReleaseHandle();
        }
    }
}
