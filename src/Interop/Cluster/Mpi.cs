using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>The ranks of Open MPI's world. Errors of MPI itself end the whole job, as is its default.</summary>
internal sealed unsafe partial class Mpi
{
    private const string Library = "libmpi.so.40";
    private const int CallsAreSerialized = 2;

    /// <summary>
    /// Waits poll this long, then sleep between polls: MPI's own would take a core from the rank at work.
    /// </summary>
    private static readonly TimeSpan BusyWait = TimeSpan.FromMilliseconds(2);

    // In Open MPI, communicators and types are the addresses of exported variables.
    private readonly nint world;
    private readonly nint int64;

    public Mpi()
    {
        // Open MPI's plug-ins and MKL both look for its symbols in the global scope.
        nint library = Libc.OpenGlobally(Library);
        if (library == 0)
        {
            throw new ResourceException($"The cluster solver needs Open MPI, and {Missing}.");
        }

        (world, int64) = (NativeLibrary.GetExport(library, "ompi_mpi_comm_world"),
            NativeLibrary.GetExport(library, "ompi_mpi_int64_t"));
        _ = Initialize(0, 0, CallsAreSerialized, out _);
        _ = GetRank(world, out int rank);
        _ = GetSize(world, out int size);
        (Rank, Size, FortranWorld) = (rank, size, ToFortran(world));
    }

    public static string Missing => $"{Library} was not found. Install the package openmpi-bin, or load its module";

    public int Rank { get; }

    public int Size { get; }

    public int FortranWorld { get; }

    /// <summary>Open MPI's name and version, or null if it is not installed. This does not start it.</summary>
    public static string? Version()
    {
        if (Libc.OpenGlobally(Library) == 0)
        {
            return null;
        }

        byte* text = stackalloc byte[8192];
        _ = GetLibraryVersion(text, out _);
        return Marshal.PtrToStringUTF8((nint)text)?.Split(',')[0];
    }

    /// <summary>Gives every rank the values of rank 0.</summary>
    public void Broadcast(Span<long> values)
    {
        fixed (long* data = values)
        {
            _ = StartBroadcast(data, values.Length, int64, 0, world, out nint request);
            Wait(request, null);
        }
    }

    /// <summary>
    /// The values of all ranks, by rank. While others are late, the action is told how long it has been.
    /// </summary>
    public long[][] Gather(ReadOnlySpan<long> values, Action<TimeSpan>? whileWaiting = null)
    {
        long[] all = new long[values.Length * Size];
        fixed (long* mine = values, theirs = all)
        {
            _ = StartGather(mine, values.Length, int64, theirs, values.Length, int64, world, out nint request);
            Wait(request, whileWaiting);
        }

        return [.. all.Chunk(values.Length)];
    }

    public void Abort(int exitCode) => _ = Abort(world, exitCode);

    [LibraryImport(Library, EntryPoint = "MPI_Finalize")]
    public static partial int Finish();

    private static void Wait(nint request, Action<TimeSpan>? whileWaiting)
    {
        long start = Stopwatch.GetTimestamp();
        while (Test(ref request, out int done, 0) == 0 && done == 0)
        {
            if (Stopwatch.GetElapsedTime(start) is var waited && waited > BusyWait)
            {
                whileWaiting?.Invoke(waited);
                Thread.Sleep(1);
            }
        }
    }

    [LibraryImport(Library, EntryPoint = "MPI_Get_library_version")]
    private static partial int GetLibraryVersion(byte* text, out int length);

    [LibraryImport(Library, EntryPoint = "MPI_Init_thread")]
    private static partial int Initialize(nint count, nint arguments, int required, out int provided);

    [LibraryImport(Library, EntryPoint = "MPI_Abort")]
    private static partial int Abort(nint communicator, int code);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_rank")]
    private static partial int GetRank(nint communicator, out int rank);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_size")]
    private static partial int GetSize(nint communicator, out int size);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_c2f")]
    private static partial int ToFortran(nint communicator);

    [LibraryImport(Library, EntryPoint = "MPI_Ibcast")]
    private static partial int StartBroadcast(
        long* data, int count, nint type, int root, nint communicator, out nint request);

    [LibraryImport(Library, EntryPoint = "MPI_Iallgather")]
    private static partial int StartGather(
        long* mine, int count, nint type, long* all, int countEach, nint typeEach, nint communicator, out nint request);

    [LibraryImport(Library, EntryPoint = "MPI_Test")]
    private static partial int Test(ref nint request, out int done, nint status);
}
