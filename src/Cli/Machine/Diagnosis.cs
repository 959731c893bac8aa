using System.Runtime.InteropServices;
using MklTE.Algebra;
using MklTE.Eigen.Direct;
using MklTE.Interop;
using MklTE.Meshing.Files.Cad;
using MklTE.Planning;

namespace MklTE.Cli;

/// <summary>One thing that the program looks for. If it is not found, the detail says how to get it.</summary>
internal sealed record Finding(string Name, string Detail, bool Found = true, bool Essential = false);

/// <summary>What the program finds on this machine.</summary>
internal static class Diagnosis
{
    public static List<Finding> OfThisMachine()
    {
        var mkl = FindMkl();
        var memory = MachineMemory.Read();
        var scratch = ScratchSpace.Find(null);
        return
        [
            new("runtime", $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.OSDescription}, "
                + $"{RuntimeInformation.RuntimeIdentifier}"),
            mkl,
            .. mkl.Found ? new[] { Library(), Kernels(), TryPardiso() } : [],
            new("threads", Amounts.Count(Environment.ProcessorCount)),
            new("memory", $"{Amounts.Bytes(memory.Bytes)} available, as {memory.Source} allows"),
            new("scratch", $"{scratch.Folder}, with {Amounts.Bytes(scratch.FreeBytes)} free"),
            FindGmsh(),
            FindMpi(mkl.Found),
        ];
    }

    private static Finding FindMkl()
    {
        try
        {
            Mkl.EnsureLoaded();
            return new("mkl", Mkl.Version);
        }
        catch (ResourceException error)
        {
            return new("mkl", error.Message, Found: false, Essential: true);
        }
    }

    private static Finding FindGmsh()
    {
        if (GmshProgram.Locate() is not { } gmsh)
        {
            return new("gmsh", "needed only for .geo, CAD and STL files. Install the package gmsh", Found: false);
        }

        try
        {
            GmshProgram.RequireWorking(gmsh);
            return new("gmsh", gmsh);
        }
        catch (ResourceException error)
        {
            return new("gmsh", error.Message, Found: false);
        }
    }

    private static Finding Library() => new("library", $"{Mkl.Loaded.Source.Path} (from {Mkl.Loaded.Source.Origin})");

    /// <summary>What MKL itself says of its kernels decides whether the faster ones for AMD are claimed.</summary>
    public static string DescribeKernels(string kernels, AmdKernelState state) => kernels + state switch
    {
        AmdKernelState.On when kernels.Contains("AVX", StringComparison.Ordinal) =>
            $"; chosen by instruction set on this AMD processor ({AmdKernels.Setting}=0 turns that off)",
        AmdKernelState.On => "; this MKL keeps its faster ones from this AMD processor",
        AmdKernelState.SwitchedOff => $"; {AmdKernels.Setting} keeps the faster ones from this AMD processor",
        AmdKernelState.Refused => "; the system forbids loading code from memory, which the faster ones for AMD need",
        _ => "",
    };

    private static Finding Kernels() => new("kernels", DescribeKernels(Mkl.Kernels, Mkl.Loaded.AmdKernels));

    // The solver tests each factor on a system, and gives none unless one passes.
    private static Finding TryPardiso()
    {
        var indefinite = new CsrMatrix(2, [0, 2, 4], [0, 1, 0, 1], [1, 2, 2, 1]);
        var failure = new Finding(
            "pardiso", $"it fails on a test system. Choose another MKL with {MklLocator.Setting}",
            Found: false, Essential: true);
        try
        {
            using var solver = PardisoAnalysis.InMemory(new(threads: 1))(new(indefinite, indefinite), 0);
            return solver is null ? failure : new("pardiso", "solves a test system");
        }
        catch (Exception error) when (error is ResourceException or EntryPointNotFoundException)
        {
            return failure;
        }
    }

    private static Finding FindMpi(bool hasMkl)
    {
        string? version = OperatingSystem.IsLinux() ? Mpi.Version() : null;
        string? missing = version is null ? Mpi.Missing : hasMkl ? ClusterJob.MissingFromMkl() : "it needs MKL too";
        return missing is null
            ? new("mpi", version!)
            : new("mpi", $"needed only for --solver cluster; {missing}", Found: false);
    }
}
