using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>One multigrid cycle in single precision, for sixteen right-hand sides at once.</summary>
internal sealed class VCycle : IDisposable
{
    /// <summary>
    /// Before and after the coarse correction. Coarse rows are longer, and need fewer. The optimum is flat.
    /// </summary>
    private const int FineSweeps = 3, CoarseSweeps = 2;

    private readonly Stage[] stages;

    public VCycle(Hierarchy hierarchy, int depth, IShiftedSolver factor, int tracked, Workers workers)
    {
        Shift = factor.Shift;
        Unit = Math.Abs(hierarchy[0].K[0, 0]);
        stages =
        [
            .. Enumerable
                .Range(0, depth)
                .Select(level => new Stage(hierarchy[level], hierarchy[level + 1], factor.Shift, Unit, workers)),
        ];
        Coarsest = new(hierarchy[depth], factor, tracked, Unit, workers);
    }

    /// <summary>The size of an entry of K, by which all operators are divided.</summary>
    public double Unit { get; }

    public double Shift { get; }

    public CoarsestSolver Coarsest { get; }

    public ShiftedOperator Finest => stages[0].Operator;

    /// <summary>z ≈ the solution of K Z − M Z Λ = unit · r</summary>
    public void Apply(LaneShifts shifts, LaneBlock r, LaneBlock z) => Descend(0, shifts, r, z);

    /// <summary>Interpolates vectors of the coarsest level to the finest.</summary>
    public void Prolong(Block coarse, LaneBlock fine)
    {
        stages[^1].CoarseSolution.CopyFrom(coarse);
        for (int level = stages.Length - 1; level >= 0; level--)
        {
            stages[level]
                .Prolongation.Multiply(
                    stages[level].CoarseSolution, level == 0 ? fine : stages[level - 1].CoarseSolution);
        }
    }

    /// <summary>Takes M X to the coarsest level, where it constrains the corrections.</summary>
    public void Restrict(LaneSpan massProducts)
    {
        foreach (var (fine, coarse) in massProducts.Blocks.Zip(Coarsest.Constraints.Blocks))
        {
            for (int level = 0; level < stages.Length; level++)
            {
                stages[level]
                    .Restriction.Multiply(
                        level == 0 ? fine : stages[level - 1].CoarseResidual,
                        level == stages.Length - 1 ? coarse : stages[level].CoarseResidual);
            }
        }
    }

    public void Dispose()
    {
        Array.ForEach(stages, stage => stage.Dispose());
        Coarsest.Dispose();
    }

    private void Descend(int level, LaneShifts shifts, LaneBlock r, LaneBlock z)
    {
        // The sweeps after the correction must start in the block from which they end in z.
        var stage = stages[level];
        var (x, spare) = stage.Smoother.Sweeps % 2 == 0 ? (z, stage.Scratch) : (stage.Scratch, z);
        stage.Smoother.Sweep(null, r, x, spare);
        stage.Operator.AtShift.Residual(x, r, spare);
        stage.Restriction.Multiply(spare, stage.CoarseResidual);

        var correction = stage.CoarseSolution;
        if (level == stages.Length - 1)
        {
            correction = Coarsest.Solve(shifts, stage.CoarseResidual);
        }
        else
        {
            Descend(level + 1, shifts, stage.CoarseResidual, correction);
        }

        stage.Prolongation.MultiplyAdd(correction, x);
        stage.Smoother.Sweep(x, r, z, stage.Scratch);
    }

    /// <summary>A level above the coarsest, with its way down.</summary>
    private sealed class Stage : IDisposable
    {
        public Stage(Level level, Level below, double shift, double unit, Workers workers)
        {
            Operator = new(level, shift, unit, workers);
            (Prolongation, Restriction) = (new(below.Space!.Prolongation, workers), new(below.Restriction!, workers));
            Scratch = new(level.K.RowCount, workers);
            (CoarseResidual, CoarseSolution) = (new(below.K.RowCount, workers), new(below.K.RowCount, workers));
            using var second = new LaneBlock(Scratch.Rows, workers);
            Smoother = new(
                Operator.AtShift,
                level.K,
                unit,
                level.Space is null ? FineSweeps : CoarseSweeps,
                (Scratch, second),
                workers);
        }

        public ShiftedOperator Operator { get; }

        public Smoother Smoother { get; }

        public LaneMatrix Prolongation { get; }

        public LaneMatrix Restriction { get; }

        public LaneBlock Scratch { get; }

        public LaneBlock CoarseResidual { get; }

        public LaneBlock CoarseSolution { get; }

        public void Dispose() =>
            Array.ForEach<IDisposable>(
                [Operator, Prolongation, Restriction, Scratch, CoarseResidual, CoarseSolution], part => part.Dispose());
    }
}
