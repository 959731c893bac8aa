using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>
/// The ranks that share a factor. Rank 0 runs the whole program, and announces each call of MKL's cluster solver;
/// the others only make those calls with it.
/// </summary>
internal sealed class ClusterJob
{
    /// <summary>The phase, the size, the columns and the threads; PARDISO's parameters follow.</summary>
    private const int HeaderLength = 4;
    private const long Dismissal = 0;

    /// <summary>libmkl_rt does not offer the cluster solver, so the layers beneath it are opened by name.</summary>
    private static readonly string[] Layers = ["core", "gnu_thread", "blacs_openmpi_lp64", "intel_lp64"];

    private readonly int[] ranksWithoutSolver;

    /// <summary>Waits for all ranks.</summary>
    public ClusterJob(Action<Mpi, PardisoStatus> abandon)
    {
        Abandon = status => abandon(Mpi, status);
        Solver = FindSolver();
        ranksWithoutSolver =
            [.. Mpi.Gather([Solver]).Index().Where(rank => rank.Item[0] == 0).Select(rank => rank.Index)];
    }

    /// <summary>Reports and ends the whole job, from a rank that failed while the others go on without it.</summary>
    public Action<PardisoStatus> Abandon { get; }

    public Mpi Mpi { get; } = new();

    /// <summary>The address of cluster_sparse_solver_64.</summary>
    public nint Solver { get; }

    /// <summary>Why the cluster solver cannot run with the MKL in use, or null if it can.</summary>
    public static string? MissingFromMkl() => Libc.OpenGlobally(Mkl.Loaded.Sibling(Layers[2])) == 0
        ? $"this MKL has no {Path.GetFileName(Mkl.Loaded.Sibling(Layers[2]))}. Install MKL's cluster libraries"
        : null;

    /// <summary>A launcher that does not speak to Open MPI starts each rank as a world of its own.</summary>
    public void RequireWhole(MpiLaunch launch)
    {
        if (Mpi.Size != launch.Ranks)
        {
            _ = Mpi.Finish();
            throw new ResourceException(
                $"The launcher started {launch.Ranks} ranks, but Open MPI has joined only {Mpi.Size}. "
                + "Start them with mpirun, or with srun --mpi=pmix.");
        }
    }

    public void RequireSolver()
    {
        if (ranksWithoutSolver.Length > 0)
        {
            throw new ResourceException(
                $"MKL's cluster solver was not found on rank {string.Join(", ", ranksWithoutSolver)}. "
                + "Run 'mklte doctor' there.");
        }
    }

    /// <summary>Rank 0 tells the others of its next call.</summary>
    public void Announce(PardisoCall call, int threads, ReadOnlySpan<long> parameters) =>
        Mpi.Broadcast([(long)call.Phase, call.Size, call.Columns, threads, .. parameters]);

    /// <summary>The figures of all ranks after a call, by rank.</summary>
    public long[][] Compare(PardisoStatus status, ReadOnlySpan<long> figures) =>
        Mpi.Gather([.. figures, (long)status], waited =>
        {
            // A failure that MKL shares reaches all ranks at once. After any other, they would wait for ever.
            if (status != PardisoStatus.Success && waited > TimeSpan.FromSeconds(10))
            {
                Abandon(status);
            }
        });

    /// <summary>The life of every rank but 0: it follows the announced calls until it is dismissed.</summary>
    public void Serve()
    {
        using var nothing = new UpperTriangle([]);
        long[] order = new long[HeaderLength + PardisoHandle.Slots];
        ClusterHandle? handle = null;
        for (Mpi.Broadcast(order); order[0] != Dismissal; Mpi.Broadcast(order))
        {
            handle ??= new(nothing, (int)order[3], this);
            if ((PardisoPhase)order[0] == PardisoPhase.Release)
            {
                handle.Dispose();
                handle = null;
            }
            else
            {
                handle.Follow(new((PardisoPhase)order[0], order[1], order[2]), order.AsSpan(HeaderLength));
            }
        }
    }

    /// <summary>Rank 0 dismisses the others, and all end their use of MPI.</summary>
    public void Leave()
    {
        if (Mpi.Rank == 0)
        {
            Mpi.Broadcast(new long[HeaderLength + PardisoHandle.Slots]);
        }

        _ = Mpi.Finish();
    }

    private static nint FindSolver()
    {
        try
        {
            nint[] layers = [.. Layers.Select(layer => Libc.OpenGlobally(Mkl.Loaded.Sibling(layer)))];
            return !layers.Contains(0)
                && NativeLibrary.TryGetExport(layers[^1], "cluster_sparse_solver_64", out nint solver) ? solver : 0;
        }
        catch (ResourceException)
        {
            // Rank 0 reports it for all.
            return 0;
        }
    }
}
