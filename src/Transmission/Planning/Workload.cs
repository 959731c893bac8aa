using MklTE.Eigen.Direct;
using MklTE.Interop;
using MklTE.Problems;
using static MklTE.Planning.Calibration;

namespace MklTE.Planning;

/// <summary>The memory and time of each step of a solve, from counts alone.</summary>
internal sealed record Workload(MeshSize Mesh, SolveSettings Settings, int Threads)
{
    /// <summary>Whether A = I on the boundary, where multigrid then factors a strip and takes more steps.</summary>
    public bool IsClassical { get; init; }

    /// <summary>Whether many cells are thin, on which multigrid must relax groups of rows.</summary>
    public bool IsStretched { get; init; }

    /// <summary>Whether modes have fine detail: the medium varies, or the boundary has a hollow corner.</summary>
    public bool IsRough { get; init; }

    /// <summary>PARDISO's own figures, once there are any.</summary>
    public FactorSize? Analysed { get; init; }

    /// <summary>
    /// For the cluster solver. Without a launcher, the forecast is for the fewest that share anything.
    /// </summary>
    public int Ranks { get; init; } = MpiLaunch.Current?.Ranks ?? 2;

    public double TwoFieldUnknowns => Components * ((2 * Nodes) - Mesh.BoundaryNodes(Settings.Order));

    public double Unknowns =>
        TwoFieldUnknowns + CellUnknowns + (Settings.Pencil == PencilKind.TwoField ? 0 : 2 * Mesh.Bodies);

    /// <summary>Of K, both triangles.</summary>
    public double Entries => Settings.Pencil == PencilKind.TwoField
        ? BlockEntries * ((2 * NodePairs) - Mesh.BoundaryNodePairs(Settings.Order))
        : (4 * Nodes) + (Settings.Pencil == PencilKind.Deflated
            ? 4 * (NodePairs - Mesh.BoundaryNodePairs(1))
            : NodePairs + (CellUnknowns * ((5 * Mesh.Dimension) + 4)));

    /// <summary>Whether a factor costs several times what even two rough levels do, as for a solid in space.</summary>
    public bool HasDearFactor => Components == 3;

    public double CellNodes => Mesh.Cells * Mesh.NodesPerCell(Settings.Order);

    /// <summary>The process with the mesh and its topology.</summary>
    public double MeshBytes =>
        ProcessBytes + (Mesh.Cells * ((12 * Mesh.Dimension) + 16)) + (Mesh.Nodes(1) * ((8 * Mesh.Dimension) + 24));

    /// <summary>The peak of the assembly, which holds the forms of both fields beside the pencil.</summary>
    public double AssemblyBytes => PencilBytes + (16 * (BlockEntries + 1) * NodePairs);

    /// <summary>All that is held when a solver starts.</summary>
    public double PencilBytes =>
        MeshBytes
        + (Settings.Order == 1 ? 0 : (8 * CellNodes) + (40 * Nodes))
        + (4 * NodePairs) + (8 * (Nodes + Unknowns))
        + (Settings.Pencil == PencilKind.TwoField ? 20 * Entries : (12 * Entries) + (48 * NodePairs))
        + (Components == 1 ? 0 : (8 * NodePairs) + (16 * RigidMotions * Unknowns));

    private int Components => Settings.Components(Mesh.Dimension);

    /// <summary>Those of K for a pair of nodes.</summary>
    private int BlockEntries => Components * Components;

    private int RigidMotions => Components * (Components + 1) / 2;

    /// <summary>Of one plain cycle of multigrid.</summary>
    public double CycleSeconds => Scaling.OfOwnLoops.Seconds(
        Unknowns * MultigridSeconds(count: 6, Entries / Unknowns) / CyclesPerSolve, Threads);

    private double Nodes => Mesh.Nodes(Settings.Order);

    private double NodePairs => Mesh.NodePairs(Settings.Order);

    private double CellUnknowns => Settings.Pencil == PencilKind.Undeflated ? Mesh.Dimension * Mesh.Cells : 0;

    private double Count => Settings.Range is null ? Settings.Count : CountInRange;

    private double Converged => Settings.ListsComplex ? ComplexShare * Count : Count;

    private double Columns =>
        BasisColumns(
            Converged, Settings.ListsComplex, Mesh.Dimension == 3 && Settings.Pencil != PencilKind.Undeflated);

    /// <summary>The eigenvectors, and the fields w and v.</summary>
    private double ResultBytes => 8 * Count * (Unknowns + (2 * Components * Nodes));

    private double CellPairs => CellNodes * Mesh.NodesPerCell(Settings.Order);

    private double AssemblySeconds =>
        StartSeconds + Scaling.OfOwnLoops.Seconds(AssemblySecondsPerPair * BlockEntries * CellPairs, Threads);

    public Forecast Multigrid()
    {
        double perRow = Entries / Unknowns;
        double stripBytes =
            (BlockEntries * StripBytes(Mesh.Dimension, Settings.Order) * Mesh.BoundaryNodes(Settings.Order))
            + (MixingBytes * Unknowns);
        double bytes = PencilBytes + (ThreadBytes * Threads) + CoarsestBytes(Mesh.Dimension, Unknowns)
            + (Unknowns * MultigridBytes(Mesh.Dimension, Converged, perRow)) + (IsClassical ? stripBytes : 0)
            + (Components == 1 ? 0 : SolidMultigridBytes(Mesh.Dimension, Unknowns, Entries));
        double slowdown = (IsClassical ? StripSlowdown(Mesh.Dimension, Settings.Order) : 1)
            * (IsStretched ? StretchSlowdown : IsRough ? RoughSlowdown : 1);
        double seconds = (Components * MultigridStartSeconds)
            + Scaling.OfOwnLoops.Seconds(slowdown * Unknowns * MultigridSeconds(Converged, perRow), Threads);
        var check = Settings.Verify ? Direct(SolverKind.Pardiso, 0) : null;
        return new(
            Unknowns, SolverKind.Multigrid, Math.Max(Math.Max(bytes, AssemblyBytes), check?.MemoryBytes ?? 0),
            seconds + (check?.Seconds ?? AssemblySeconds));
    }

    /// <summary>Out of core, the forecast grows with the memory allowed, as far as that is of any use.</summary>
    public Forecast Direct(SolverKind solver, double allowedBytes)
    {
        bool outOfCore = solver == SolverKind.OutOfCore;
        var factor = Factor(solver);
        double held = outOfCore
            ? CoreBytes(allowedBytes) + OutOfCoreExtraBytes
            : factor.TableBytes + factor.FactorBytes;
        double bytes = Math.Max(AssemblyBytes, Math.Max(MatrixBytes + factor.AnalysisBytes, SearchBytes + held));

        double cores = solver == SolverKind.Cluster ? Threads * Ranks : Threads;
        double flops = FlopsPerSquaredEntries(Mesh.Dimension) * factor.Nonzeros * factor.Nonzeros / Unknowns;
        double factoring = Scaling.OfFactorization.Seconds((Settings.Verify ? 3 : 1) * flops / FactorFlops, cores);
        double solving = Solves(Converged) * SolveSecondsPerEntry * (factor.Nonzeros + (Unknowns * Columns));
        double seconds = AssemblySeconds + (AnalysisSecondsPerRow * Unknowns) + (AnalysisSecondsPerEntry * Entries)
            + (factoring * (outOfCore ? OutOfCoreFactorSlowdown : 1))
            + Scaling.OfSolves.Seconds(solving * (outOfCore ? OutOfCoreSolveSlowdown : 1), cores);
        return new(Unknowns, solver, bytes, seconds, outOfCore ? ScratchBytesPerFactorEntry * factor.Nonzeros : 0);
    }

    /// <summary>
    /// The memory to give PARDISO out of core: what is left of that allowed, but no less than it needs.
    /// </summary>
    public double CoreBytes(double allowedBytes)
    {
        // The rest is kept for a search that needs more columns than most.
        const double ShareOfSpare = 0.5;
        var factor = Factor(SolverKind.OutOfCore);
        double core = factor.LeastCoreBytes > 0 ? factor.LeastCoreBytes : LeastCoreShare(Threads) * factor.FactorBytes;
        double least = factor.TableBytes + (CoreHeadroom * core) + (8 * Amounts.Mebibyte);
        double spare = allowedBytes - SearchBytes - OutOfCoreExtraBytes - least;
        return least + Math.Clamp(ShareOfSpare * spare, 0, SpareCoreShare * factor.FactorBytes);
    }

    /// <summary>With the shifted upper triangle, whose indices have 64 bits.</summary>
    private double MatrixBytes => PencilBytes + (ThreadBytes * Threads) + (8 * Entries) + (64 * Unknowns);

    private double SearchBytes =>
        MatrixBytes + (8 * Unknowns * Math.Min(Unknowns, Columns)) + ResultBytes;

    private FactorSize Factor(SolverKind solver)
    {
        if (Analysed is { } known)
        {
            return known;
        }

        int dimension = Mesh.Dimension;
        double fill = BlockEntries * FactorEntries(dimension, TwoFieldUnknowns / Components) * ShapeFill(Mesh.Surface)
            * OrderFill(dimension, Settings.Order) * PencilFill(dimension, Settings.Pencil);
        double nonzeros = Math.Max(fill, BlockEntries * NodePairs) + (CellUnknowns * ((3 * dimension) + 2));
        double tables =
            ((TableBytesPerRow + (TableBytesPerThreadRow * Threads)) * Unknowns) + (TableBytesPerEntry * Entries)
            + (dimension == 3 ? TableBytesIn3D * TwoFieldUnknowns : 0);

        double Share(double unshared) => solver == SolverKind.Cluster ? unshared + ((1 - unshared) / Ranks) : 1;
        tables *= Share(UnsharedTables);
        double factor = (BytesPerFactorEntry * nonzeros * Share(UnsharedFactor)) + (FactorBytesPerRow * Unknowns);
        return new(nonzeros, AnalysisPeak * tables, tables, factor, LeastCoreBytes: 0);
    }
}
