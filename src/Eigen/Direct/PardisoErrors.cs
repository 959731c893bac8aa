using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>Turns PARDISO's error codes into what a user can do about them.</summary>
internal static class PardisoErrors
{
    public static void ThrowIfFailed(this PardisoStatus status)
    {
        if (status != PardisoStatus.Success)
        {
            throw new ResourceException(Message(status));
        }
    }

    public static string Message(PardisoStatus status) =>
        FormattableString.Invariant($"{Describe(status)} (PARDISO error {(int)status}).");

    private static string Describe(PardisoStatus status) => status switch
    {
        PardisoStatus.OutOfMemory or PardisoStatus.OrderingFailed =>
            "The factorization ran out of memory. Use `solver = multigrid` or `solver = out-of-core`, "
            + "or a coarser mesh",
        PardisoStatus.IndexOverflow =>
            "The factor is too large for this MKL to index. Use `solver = multigrid`, or a coarser mesh",
        PardisoStatus.OutOfCoreMemory =>
            "The out-of-core factorization needs more memory than it was given. Raise `memory`, or use a coarser mesh",
        PardisoStatus.ScratchOpen or PardisoStatus.ScratchReadWrite =>
            "The factor's scratch files could not be written or read; the disk may be full. "
            + "Choose another with `scratch`",
        _ => $"MKL failed to factor the matrix. Try another MKL, chosen with {MklLocator.Setting}, "
            + "or `solver = multigrid`",
    };
}
