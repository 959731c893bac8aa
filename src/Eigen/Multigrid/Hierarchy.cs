using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>The pencil on one level, and its definite twin.</summary>
internal sealed record Level(CsrMatrix K, CsrMatrix M, DefiniteRows Definite)
{
    private RowGroups? groups;

    /// <summary>See <see cref="Coarsening.Components"/>.</summary>
    public int Components { get; init; } = 1;

    public int Size => K.RowCount;

    /// <summary>The rows that are best relaxed together. Those of a <see cref="Strip"/> stay alone.</summary>
    public RowGroups Groups(Workers workers) => groups ??= new(K, workers.Tabulate(Size, ScaleOf), Definite.Signs);

    private float ScaleOf(int row) => Strip.IsWeak(this, row) ? 0 : (float)(1 / Math.Sqrt(Definite.Diagonal(row, K)));
}

/// <summary>The maps between a level and the one below, in single precision, and room for two coarse blocks.</summary>
internal sealed class Transfer(CsrMatrix prolongation, CsrMatrix restriction, Workers workers) : IDisposable
{
    public LaneMatrix Prolongation { get; } = new(prolongation, workers);

    public LaneMatrix Restriction { get; } = new(restriction, workers);

    public LaneBlock CoarseResidual { get; } = new(restriction.RowCount, workers);

    public LaneBlock CoarseSolution { get; } = new(restriction.RowCount, workers);

    public void Dispose() =>
        Array.ForEach<IDisposable>([Prolongation, Restriction, CoarseResidual, CoarseSolution], part => part.Dispose());
}

/// <summary>The Galerkin projections of a pencil onto nested coarse spaces, each computed when first needed.</summary>
internal sealed class Hierarchy(Level finest, IEnumerable<CoarseSpace> coarseSpaces, Workers workers) : IDisposable
{
    private readonly IEnumerator<CoarseSpace> source = coarseSpaces.GetEnumerator();
    private readonly List<CoarseSpace> spaces = [];
    private readonly List<Level> levels = [finest];
    private readonly List<Transfer> transfers = [];
    private int lastPlain;

    /// <summary>
    /// The size of an entry of K. Operators are divided by it, as single precision needs at extreme lengths.
    /// </summary>
    public double Unit { get; } = finest.Definite.Diagonal(0, finest.K);

    /// <summary>
    /// Whether the problem has no detail on the scale of the finest level, in which a mode could hide.
    /// </summary>
    public bool IsSmooth { get; init; }

    /// <summary>
    /// Whether strongly coupled rows are relaxed together. A sweep then costs twice as much, but is not slowed by thin
    /// cells or by a strongly anisotropic tensor.
    /// </summary>
    public bool RelaxesInGroups { get; set; }

    /// <summary>The work so far, counted in plain cycles on the finest level.</summary>
    public double SpentCycles { get; set; }

    /// <summary>Level 0 is the pencil itself. The others must have been built by <see cref="EndAt"/>.</summary>
    public Level this[int depth] => levels[depth];

    /// <summary>Builds the levels down to the coarsest, of which so many at the end get smoothed spaces.</summary>
    public void EndAt(int coarsest, int smoothed = 0)
    {
        bool isBuilt = levels.Count == coarsest + 1 && lastPlain == coarsest - smoothed;
        int kept = isBuilt ? coarsest : Math.Min(Math.Min(lastPlain, coarsest - smoothed), levels.Count - 1);
        lastPlain = coarsest - smoothed;
        transfers[kept..].ForEach(transfer => transfer.Dispose());
        transfers.RemoveRange(kept, transfers.Count - kept);
        levels.RemoveRange(kept + 1, levels.Count - kept - 1);
        while (levels.Count <= coarsest)
        {
            var ((k, m, definite), space) = (levels[^1], Space(levels.Count)!);
            var prolongation = levels.Count > lastPlain
                ? SmoothedSpace.Of(space.Prolongation(), levels[^1], finest.Components, workers)
                : space.Prolongation();
            var restriction = prolongation.Transposed(workers);
            var (coarseK, coarseM) = SparseProducts.Galerkin(k, m, prolongation, restriction, workers);
            var twin = SparseProducts.Galerkin(definite, k, m, prolongation, restriction, space.Signs, workers);
            levels.Add(new(coarseK, coarseM, twin) { Components = finest.Components });
            transfers.Add(new(prolongation, restriction, workers));
        }
    }

    /// <summary>Lets go of the coarse pencils, once a cycle has its own copies. The transfers stay.</summary>
    public void DropCoarsePencils() => levels.RemoveRange(1, levels.Count - 1);

    /// <summary>The space of a level from 1 on, or null if the hierarchy is not that deep.</summary>
    public CoarseSpace? Space(int depth)
    {
        while (spaces.Count < depth && source.MoveNext())
        {
            spaces.Add(source.Current);
        }

        return spaces.ElementAtOrDefault(depth - 1);
    }

    /// <summary>From a level to the next, which must have been built.</summary>
    public Transfer Below(int level) => transfers[level];

    /// <summary>Takes a residual from a level down to a deeper one. The result is a block of the transfers.</summary>
    public LaneBlock Restrict(LaneBlock fine, int top, int depth)
    {
        foreach (var transfer in transfers[top..depth])
        {
            transfer.Restriction.Multiply(fine, transfer.CoarseResidual);
            fine = transfer.CoarseResidual;
        }

        return fine;
    }

    /// <summary>Interpolates vectors of a level to a finer one, and overwrites the target or adds to it.</summary>
    public void Prolong(LaneBlock coarse, int depth, int top, LaneBlock target, bool add = false)
    {
        for (int level = depth - 1; level > top; level--)
        {
            transfers[level].Prolongation.Multiply(coarse, transfers[level - 1].CoarseSolution);
            coarse = transfers[level - 1].CoarseSolution;
        }

        if (add)
        {
            transfers[top].Prolongation.MultiplyAdd(coarse, target);
        }
        else
        {
            transfers[top].Prolongation.Multiply(coarse, target);
        }
    }

    public void Dispose()
    {
        source.Dispose();
        transfers.ForEach(transfer => transfer.Dispose());
    }
}
