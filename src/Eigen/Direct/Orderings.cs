using MklTE.Algebra;
using MklTE.Interop;

namespace MklTE.Eigen.Direct;

/// <summary>
/// The fill-reducing orderings made for one mesh, so that each pattern is dissected once. A pattern is known by its
/// counts: were two to agree in those, the ordering of the one would still be a valid one for the other.
/// </summary>
internal sealed class Orderings
{
    private readonly Dictionary<(int Rows, long Entries), long[]> known = [];
    private readonly List<(CsrMatrix Pattern, FrontalPlan Plan)> plans = [];

    /// <summary>How many analyses made an ordering, and how many were given one.</summary>
    public (int Made, int Reused) Counts { get; private set; }

    /// <summary>The fronts of a pattern with a full diagonal, in the ordering that PARDISO makes for it.</summary>
    public FrontalPlan FrontsOf(CsrMatrix matrix, Run run)
    {
        if (plans.Find(made => HaveOnePattern(made.Pattern, matrix)).Plan is { } plan)
        {
            return plan;
        }

        var counts = (Rows: matrix.RowCount, Entries: (matrix.Nonzeros + matrix.RowCount) / 2);
        if (!known.ContainsKey(counts))
        {
            new PardisoAnalysis(new(matrix, matrix), 0, new FactorPlace.InMemory(), this, run).Dispose();
        }

        using var phase = run.Enter(Phase.Analysis, "ordering");
        long first = known[counts].Min();
        plans.Add((matrix.WithoutValues(), new(matrix, Array.ConvertAll(known[counts], row => (int)(row - first)))));
        return plans[^1].Plan;
    }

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

    private static bool HaveOnePattern(CsrMatrix one, CsrMatrix other) =>
        one.RowStart.AsSpan().SequenceEqual(other.RowStart)
        && one.Columns.AsSpan().SequenceEqual(other.Columns.AsSpan());
}
