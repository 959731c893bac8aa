namespace MklTE.Interop;

/// <summary>
/// One rank's part of MKL's cluster solver. Rank 0 alone has the matrix, the right-hand sides and the solutions.
/// </summary>
internal sealed unsafe class ClusterHandle(UpperTriangle matrix, int threads, ClusterJob job)
    : PardisoHandle(matrix, Math.Min(threads, FairThreads))
{
    private static readonly Iparm[] Figures =
        [Iparm.AnalysisPeakKibibytes, Iparm.PermanentKibibytes, Iparm.FactorKibibytes, Iparm.FactorNonzeros];

    /// <summary>Only rank 0 hears of the progress, and the others would wait for it.</summary>
    public override bool CanStop => false;

    /// <summary>Ranks that are not bound to cores of their own would each take them all.</summary>
    private static int FairThreads =>
        Math.Clamp(Libc.MachineProcessors() / (MpiLaunch.Current?.LocalRanks ?? 1), 1, Environment.ProcessorCount);

    /// <summary>Makes the call that rank 0 announced.</summary>
    public void Follow(PardisoCall call, ReadOnlySpan<long> parameters)
    {
        MklAllocator.PreferHugePages();
        parameters.CopyTo(Parameters);
        long bytes = sizeof(double) * call.Size * call.Columns;
        try
        {
            using NativeBuffer b = new(bytes), x = new(bytes);
            Call(call with { B = (nint)b.Address, X = (nint)x.Address });
        }
        catch (OutOfMemoryException)
        {
            job.Abandon(PardisoStatus.OutOfMemory);
        }
    }

    /// <summary>
    /// Afterwards the factor's entries are those of all ranks, and its memory that of the largest part.
    /// </summary>
    protected override PardisoStatus Call(PardisoCall call)
    {
        if (job.Mpi.Rank == 0)
        {
            job.Announce(call, Threads, Parameters);
        }

        var status = base.Call(call);
        long[][] ranks = job.Compare(status, [.. Figures.Select(slot => this[slot])]);
        if (call.Phase == PardisoPhase.Analyse)
        {
            foreach (var (index, slot) in Figures.Index())
            {
                this[slot] = slot == Iparm.FactorNonzeros
                    ? ranks.Sum(rank => rank[index])
                    : ranks.Max(rank => rank[index]);
            }
        }

        return (PardisoStatus)ranks.Select(rank => rank[^1]).FirstOrDefault(code => code != 0);
    }

    protected override long Invoke(PardisoCall call, nint values, nint rowStart, nint columns)
    {
        var solver = (delegate* unmanaged<
            nint,
            long*,
            long*,
            long*,
            long*,
            long*,
            nint,
            nint,
            nint,
            nint,
            long*,
            long*,
            long*,
            nint,
            nint,
            int*,
            long*,
            void>)
            job.Solver;
        long one = 1, type = SymmetricIndefinite, phase = (long)call.Phase, size = call.Size, count = call.Columns,
            silent = 0, error = 0;
        int world = job.Mpi.FortranWorld;
        fixed (long* parameters = Parameters)
        {
            solver(handle, &one, &one, &type, &phase, &size, values, rowStart, columns, Blank, &count, parameters,
                &silent, call.B, call.X, &world, &error);
        }

        return error;
    }
}
