using System.Runtime.InteropServices;

namespace MklTE.Interop;

internal sealed record LoadedMkl(nint Handle, MklCandidate Source, AmdKernelState AmdKernels, OpenMp OpenMp)
{
    /// <inheritdoc cref="MklLocator.Sibling"/>
    public string Sibling(string part) => MklLocator.Sibling(Source.Path, part);
}

/// <summary>Brings MKL and its OpenMP runtime into the process, in the order that they need.</summary>
internal static unsafe class MklLoader
{
    private const int Lp64Interface = 0;
    private const int GnuThreading = 3;

    public static LoadedMkl Load()
    {
        if (!OperatingSystem.IsLinux() || RuntimeInformation.ProcessArchitecture != Architecture.X64)
        {
            throw new ResourceException(
                "Solving needs Intel MKL on Linux with an x86-64 processor; "
                + $"this is {RuntimeInformation.RuntimeIdentifier}.");
        }

        var amdKernels = AmdKernels.Enable();
        foreach (var candidate in MklLocator.Candidates(Environment.GetEnvironmentVariable))
        {
            if (Open(candidate) is { } handle)
            {
                FatalSettings.Refuse(candidate.Path, Environment.GetEnvironmentVariable);
                var loaded = new LoadedMkl(handle, candidate, amdKernels, new(Path.GetDirectoryName(candidate.Path)!));
                SelectLayer(loaded, "MKL_Set_Interface_Layer", Lp64Interface);
                SelectLayer(loaded, "MKL_Set_Threading_Layer", GnuThreading);
                return loaded;
            }
        }

        throw new ResourceException(
            "Intel MKL was not found. In a checkout, scripts/fetch-mkl fetches it. Otherwise install it (oneAPI, "
            + $"conda, pip or the package libmkl-rt) and set {MklLocator.Setting} to the folder that holds "
            + "libmkl_rt.so.");
    }

    private static nint? Open(MklCandidate candidate)
    {
        try
        {
            return NativeLibrary.Load(candidate.Path);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            return candidate.Origin == MklLocator.Setting ? throw Unusable(candidate, "cannot be loaded") : null;
        }
    }

    private static void SelectLayer(LoadedMkl mkl, string function, int layer)
    {
        if (!NativeLibrary.TryGetExport(mkl.Handle, function, out nint select))
        {
            throw Unusable(mkl.Source, "is not MKL's libmkl_rt");
        }

        if (((delegate* unmanaged<int, int>)select)(layer) != layer)
        {
            throw Unusable(mkl.Source, "is already in use in this process with 64-bit indices or other threading");
        }
    }

    private static ResourceException Unusable(MklCandidate candidate, string fault) => new(
        $"{candidate.Path} (from {candidate.Origin}) {fault}. Set {MklLocator.Setting} to the folder of another MKL.");
}
