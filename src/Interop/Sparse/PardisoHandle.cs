using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>The arguments that change from one call of PARDISO to the next. B and X hold so many columns.</summary>
internal readonly record struct PardisoCall(PardisoPhase Phase, long Size, long Columns = 1, nint B = 0, nint X = 0);

/// <summary>One PARDISO instance for a real symmetric indefinite matrix, which must outlive it.</summary>
internal unsafe partial class PardisoHandle : SafeHandle
{
    public const int Slots = 64;

    protected const long SymmetricIndefinite = -2;

    private readonly UpperTriangle matrix;
    private long[]? permutation;

    /// <summary>PARDISO lays out its work for a number of threads, so that is fixed here.</summary>
    public PardisoHandle(UpperTriangle matrix, int threads)
        : base(0, ownsHandle: true)
    {
        Mkl.EnsureLoaded();
        (this.matrix, Threads) = (matrix, threads);

        // PARDISO's own pointers, the parameters, and a blank for arguments that it does not read.
        SetHandle((nint)NativeMemory.AllocZeroed(3 * Slots, sizeof(long)));
        this[Iparm.NoDefaults] = 1;
        this[Iparm.ZeroBasedIndices] = 1;
    }

    public override bool IsInvalid => handle == 0;

    public int Threads { get; }

    /// <summary>Whether a factorization may be stopped from its progress callback.</summary>
    public virtual bool CanStop => true;

    protected Span<long> Parameters => new((long*)handle + Slots, Slots);

    protected nint Blank => handle + (2 * Slots * sizeof(long));

    public long this[Iparm slot]
    {
        get => Parameters[(int)slot - 1];
        set => Parameters[(int)slot - 1] = value;
    }

    public PardisoStatus Analyse() => Call(new(PardisoPhase.Analyse, matrix.Size, 1, Blank, Blank));

    /// <summary>
    /// Analyses with a given ordering, or else makes one and writes it there. The array must be pinned.
    /// </summary>
    public PardisoStatus Analyse(long[] ordering, bool isGiven)
    {
        const int UseGiven = 1, GiveBack = 2;
        (permutation, this[Iparm.Permutation]) = (ordering, isGiven ? UseGiven : GiveBack);
        return Analyse();
    }

    public PardisoStatus Factor() => Call(new(PardisoPhase.Factor, matrix.Size, 1, Blank, Blank));

    /// <summary>Both arrays hold the given number of columns, one after another, and do not overlap.</summary>
    public PardisoStatus Solve(int columns, double* rightHandSides, double* solutions) =>
        Call(new(PardisoPhase.Solve, matrix.Size, columns, (nint)rightHandSides, (nint)solutions));

    protected override bool ReleaseHandle()
    {
        var status = Call(new(PardisoPhase.Release, matrix.Size, 1, Blank, Blank));
        NativeMemory.Free((void*)handle);
        return status == PardisoStatus.Success;
    }

    protected virtual PardisoStatus Call(PardisoCall call)
    {
        // A finalizer may release the handle after the matrix is gone, and releasing does not read it.
        bool reads = call.Phase != PardisoPhase.Release;
        ObjectDisposedException.ThrowIf(reads && IsClosed, this);
        int outerThreads = Mkl.UseThreads(Threads);
        long error = reads
            ? Invoke(call, (nint)matrix.Values, (nint)matrix.RowStart, (nint)matrix.Columns)
            : Invoke(call, Blank, Blank, Blank);
        _ = Mkl.UseThreads(outerThreads);
        return (PardisoStatus)error;
    }

    protected virtual long Invoke(PardisoCall call, nint values, nint rowStart, nint columns)
    {
        nint ordering = permutation is null ? Blank : Marshal.UnsafeAddrOfPinnedArrayElement(permutation, 0);
        Pardiso(
            handle, 1, 1, SymmetricIndefinite, (long)call.Phase, call.Size, values, rowStart, columns, ordering,
            call.Columns, Parameters, 0, call.B, call.X, out long error);
        return error;
    }

    [LibraryImport(Mkl.Library, EntryPoint = "pardiso_64")]
    private static partial void Pardiso(
        nint state, in long factors, in long factor, in long type, in long phase, in long size,
        nint values, nint rowStart, nint columns, nint permutation, in long rightHandSides,
        Span<long> parameters, in long verbosity, nint b, nint x, out long error);
}
