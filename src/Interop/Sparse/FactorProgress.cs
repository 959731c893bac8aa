using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>Follows one factorization through MKL's progress callback, and stops it when asked to.</summary>
internal sealed unsafe partial class FactorProgress
{
    private static readonly Lock Gate = new();
    private static FactorProgress[] active = [];

    private readonly int thread = Environment.CurrentManagedThreadId;
    private readonly PardisoHandle handle;
    private readonly Action<double> report;
    private readonly CancellationToken cancellation;
    private int percent;
    private Exception? failure;

    private FactorProgress(PardisoHandle handle, Action<double> report, CancellationToken cancellation) =>
        (this.handle, this.report, this.cancellation) = (handle, report, cancellation);

    /// <summary>Factors, reporting each percent. Whatever the report throws ends the work and is passed on.</summary>
    public static PardisoStatus Factor(PardisoHandle handle, Action<double> report, CancellationToken cancellation)
    {
        var progress = new FactorProgress(handle, report, cancellation);
        Change(list => [.. list, progress]);
        PardisoStatus status;
        try
        {
            status = handle.Factor();
        }
        finally
        {
            Change(list => Array.FindAll(list, other => other != progress));
        }

        if (progress.failure is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        cancellation.ThrowIfCancellationRequested();
        return status;
    }

    private static void Change(Func<FactorProgress[], FactorProgress[]> change)
    {
        lock (Gate)
        {
            active = change(active);
            _ = SetProgress(&OnProgress);
        }
    }

    // There is one callback for the process, and LAPACK calls it too. PARDISO calls it on the thread that called
    // PARDISO, or out of core on any of its threads; the lock on the environment lets only one of those run.
    [UnmanagedCallersOnly]
    private static int OnProgress(int* worker, int* step, byte* stage, int length)
    {
        if (!new ReadOnlySpan<byte>(stage, Math.Max(length, 0)).StartsWith("Pardiso"u8))
        {
            return 0;
        }

        FactorProgress? owner = null;
        foreach (var progress in active)
        {
            if (progress.thread == Environment.CurrentManagedThreadId)
            {
                return progress.Advance(*step);
            }

            owner ??= progress.handle is OutOfCoreHandle ? progress : null;
        }

        return owner?.Advance(*step) ?? 0;
    }

    [LibraryImport(Mkl.Library, EntryPoint = "mkl_set_progress")]
    private static partial nint SetProgress(delegate* unmanaged<int*, int*, byte*, int, int> callback);

    /// <summary>Returns 1 to stop.</summary>
    private int Advance(int step)
    {
        try
        {
            if (step > percent && failure is null)
            {
                percent = step;
                report(step / 100.0);
            }
        }
        catch (Exception error)
        {
            failure = error;
        }

        return handle.CanStop && (failure is not null || cancellation.IsCancellationRequested) ? 1 : 0;
    }
}
