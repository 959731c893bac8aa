using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>GNU OpenMP, on which MKL runs its threads, shielded from what job scripts set for others.</summary>
internal sealed unsafe class OpenMp
{
    private const string Library = "libgomp.so.1";

    /// <summary>
    /// How long an idle OpenMP thread spins: some tens of microseconds. That bridges the gaps inside one MKL call;
    /// the default of several milliseconds takes the cores from the .NET threads that run between calls.
    /// </summary>
    private const string SpinCount = "2000";

    private readonly delegate* unmanaged<int, void> setDynamic;

    /// <exception cref="ResourceException">It is neither on the system nor in MKL's folder.</exception>
    public OpenMp(string mklFolder)
    {
        if (Environment.GetEnvironmentVariable("GOMP_SPINCOUNT") is null
            && Environment.GetEnvironmentVariable("OMP_WAIT_POLICY") is null)
        {
            Libc.SetVariable("GOMP_SPINCOUNT", SpinCount);
        }

        // Binding would tie each thread that calls MKL to the first core, and with it every thread that it starts.
        const string Binding = "OMP_PROC_BIND";
        Libc.SetVariable(Binding, "false");

        // The system's copy comes first: other libraries may use it, and two runtimes give wrong numbers.
        nint library = Libc.OpenGlobally(Library) is not 0 and var system
            ? system
            : Libc.OpenGlobally(Path.Combine(mklFolder, Library));
        Libc.SetVariable(Binding, Environment.GetEnvironmentVariable(Binding));
        if (library == 0)
        {
            throw new ResourceException(
                $"MKL needs GNU OpenMP, and {Library} was not found. Install the package libgomp1.");
        }

        int Ask(string function) => ((delegate* unmanaged<int>)NativeLibrary.GetExport(library, function))();
        ThreadLimit = Ask("omp_get_max_active_levels") == 0 ? 1 : Ask("omp_get_thread_limit");
        setDynamic = (delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "omp_set_dynamic");
    }

    /// <summary>The most threads that a call can get. PARDISO fails if it is promised more.</summary>
    public int ThreadLimit { get; }

    /// <summary>From now on, calls from this thread get the threads that they ask for, whatever the load.</summary>
    public void KeepTeamsWhole() => setDynamic(0);
}
