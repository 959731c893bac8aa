using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>One PARDISO instance for a real symmetric indefinite matrix, which must outlive it.</summary>
internal sealed unsafe partial class PardisoHandle : SafeHandle
{
    private const int Slots = 64;
    private const long SymmetricIndefinite = -2;

    private readonly UpperTriangle matrix;
    private readonly int threads;

    /// <summary>PARDISO lays out its work for a number of threads, so that is fixed here.</summary>
    public PardisoHandle(UpperTriangle matrix, int threads)
        : base(0, ownsHandle: true)
    {
        Mkl.EnsureLoaded();
        (this.matrix, this.threads) = (matrix, threads);

        // PARDISO's own pointers, then the parameters.
        SetHandle((nint)NativeMemory.AllocZeroed(2 * Slots, sizeof(long)));
        this[Iparm.NoDefaults] = 1;
        this[Iparm.ZeroBasedIndices] = 1;
    }

    public override bool IsInvalid => handle == 0;

    private long* Parameters => (long*)handle + Slots;

    public long this[Iparm slot]
    {
        get => Parameters[(int)slot - 1];
        set => Parameters[(int)slot - 1] = value;
    }

    public PardisoStatus Analyse() => Call(PardisoPhase.Analyse, 1, null, null);

    public PardisoStatus Factor() => Call(PardisoPhase.Factor, 1, null, null);

    /// <summary>Both arrays hold the given number of columns, one after another, and do not overlap.</summary>
    public PardisoStatus Solve(int columns, double* rightHandSides, double* solutions) =>
        Call(PardisoPhase.Solve, columns, rightHandSides, solutions);

    protected override bool ReleaseHandle()
    {
        var status = Call(PardisoPhase.Release, 1, null, null);
        NativeMemory.Free((void*)handle);
        return status == PardisoStatus.Success;
    }

    [LibraryImport(Mkl.Library, EntryPoint = "pardiso_64")]
    private static partial void Pardiso(
        nint state, in long factors, in long factor, in long type, in long phase, in long size,
        double* values, long* rowStart, long* columns, long* permutation, in long rightHandSides,
        long* parameters, in long verbosity, double* b, double* x, out long error);

    private PardisoStatus Call(PardisoPhase phase, int columns, double* b, double* x)
    {
        // The finalizer may run after the matrix is gone, and releasing does not read it.
        bool reads = phase != PardisoPhase.Release;
        ObjectDisposedException.ThrowIf(reads && IsClosed, this);
        long* unused = stackalloc long[2];
        int outerThreads = Mkl.UseThreads(threads);
        Pardiso(
            handle, 1, 1, SymmetricIndefinite, (long)phase, matrix.Size,
            reads ? matrix.Values : (double*)unused, reads ? matrix.RowStart : unused, reads ? matrix.Columns : unused,
            unused, columns, Parameters, 0, b is null ? (double*)unused : b, x is null ? (double*)unused : x, out long error);
        _ = Mkl.UseThreads(outerThreads);
        return (PardisoStatus)error;
    }
}
