using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>
/// The fill-reducing orderings made for one mesh, so that each pattern is dissected once. A pattern is known by its
/// counts: were two to agree in those, the ordering of the one would still be a valid one for the other.
/// </summary>
internal sealed class Orderings
{
    private readonly Dictionary<(int Rows, long Entries), long[]> known = [];

    /// <summary>How many analyses made an ordering, and how many were given one.</summary>
    public (int Made, int Reused) Counts { get; private set; }

    public PardisoStatus Analyse(PardisoHandle handle, UpperTriangle matrix)
    {
        var pattern = (matrix.Size, matrix.Entries);
        bool isKnown = known.TryGetValue(pattern, out long[]? ordering);
        ordering ??= GC.AllocateUninitializedArray<long>(matrix.Size, pinned: true);
        var status = handle.Analyse(ordering, isKnown);
        if (status == PardisoStatus.Success)
        {
            known[pattern] = ordering;
            Counts = isKnown ? (Counts.Made, Counts.Reused + 1) : (Counts.Made + 1, Counts.Reused);
        }

        return status;
    }
}
