using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>What a test of the coarsest level found.</summary>
/// <param name="Threshold">The ν that the level passed, or null if it passed none.</param>
/// <param name="Lacking">Functions that it lacks, or else that the cycle was slow to remove, if there are any.</param>
internal sealed record ProbeOutcome(double? Threshold, LackingFunctions? Lacking);

/// <summary>
/// Tests whether the coarsest level holds every function of low energy. Let S be the K of the definite pencil, plus τ
/// times its M, and W the functions that are S-orthogonal to the coarse space. If S − νM is positive on W, then no
/// eigenvalue λ of the definite pencil is missing from the coarse level, nor off there by more than
/// (λ + τ)² / (ν − λ − τ).
/// </summary>
/// <remarks>
/// Conjugate gradients solve (S − νM) x = 0 on W from white noise. While every curvature is positive, the part of x
/// along a negative direction cannot shrink. So if x falls below the noise of a single entry, there is no such
/// direction.
/// </remarks>
internal sealed class CoarseSpaceProbe : IDisposable
{
    /// <summary>τ / λ. It only has to lift the constants off zero, and weakens the bound as it grows.</summary>
    private const double Lift = 0.05;

    /// <summary>
    /// The part of the noise along any one direction has a squared length of χ²₁₆ / 3, summed over the lanes. The
    /// chance that it is below this is 1e-5.
    /// </summary>
    private const double Vanished = 2.0 / 3;

    private const int Sweeps = 2, PurifyingSteps = 4;

    /// <summary>
    /// A sound hierarchy passes in about six steps. What is left after twice as many is worth refining for.
    /// </summary>
    private const int SlowSteps = 12, MostSteps = 60;

    /// <summary>Rounding lets x drift out of W, where no step can shrink it. It is put back this often.</summary>
    private const int StepsPerProjection = 6;

    /// <summary>A residual that grows by this factor shows entries too unequal for single precision.</summary>
    private const double Runaway = 1e6;

    private static readonly Vector512<float> One = Vector512<float>.One;

    private readonly Hierarchy hierarchy;
    private readonly int top, depth;
    private readonly double lift;
    private readonly IShiftedSolver factor;
    private readonly Run run;
    private readonly VCycle cycle;
    private readonly BlockBuffer columns;
    private readonly LaneBlock x, residual, direction, step, work;
    private LackingFunctions? slow, lacking;
    private bool needsGroups;

    private CoarseSpaceProbe(Hierarchy hierarchy, int top, int depth, double lift, IShiftedSolver factor, Run run)
    {
        (this.hierarchy, this.top, this.depth) = (hierarchy, top, depth);
        (this.lift, this.factor, this.run) = (lift, factor, run);
        LaneBlock NewBlock() => new(hierarchy[top].Size, run.Workers);
        Smoother SmootherOf(int level) => Smoother.ForDefinite(
            hierarchy[level], Definite(level, lift), hierarchy.Unit, Sweeps, hierarchy.RelaxesInGroups, run.Workers);

        cycle = new(hierarchy, top, [.. Enumerable.Range(top, depth - top).Select(SmootherOf)]);
        columns = new(hierarchy[depth].Size, LaneBlock.Lanes);
        (x, residual, direction, step, work) = (NewBlock(), NewBlock(), NewBlock(), NewBlock(), NewBlock());
    }

    private enum Finding
    {
        Positive,
        NegativeDirection,
        Undecided,
    }

    /// <summary>S on the finest level.</summary>
    private LaneMatrix Energy => cycle.Finest;

    /// <summary>The ν that keeps every eigenvalue up to λ within a relative margin of its coarse one.</summary>
    public static double Threshold(double lambda, double margin) => (1 + Lift) * lambda * (1 + ((1 + Lift) / margin));

    /// <summary>Tries the thresholds in turn, for eigenvalues up to about λ, until the level passes one.</summary>
    public static ProbeOutcome Test(
        Hierarchy hierarchy, int depth, double lambda, IReadOnlyList<double> thresholds, ShiftedSolverFactory factory,
        Run run)
    {
        var coarsest = hierarchy[depth];
        var (k, m) = coarsest.Definite.Expand(coarsest.K, coarsest.M, run.Workers);
        using var factor = factory(new(k, m), -Lift * lambda)
            ?? throw new ArithmeticException("a definite matrix was singular");
        if (hierarchy.IsSmooth && depth > 1)
        {
            // Smooth modes have errors of second order, so what level 1 lacks is a known share of the whole.
            double whole = 1 / (1 - Math.Pow(4, 1 - depth));
            using var cheap = new CoarseSpaceProbe(hierarchy, 1, depth, Lift * lambda, factor, run);
            if (cheap.FirstPassed(thresholds, whole) is { } passed)
            {
                return new(passed, null);
            }
        }

        (ProbeOutcome Outcome, bool NeedsGroups) TestAll()
        {
            using var probe = new CoarseSpaceProbe(hierarchy, 0, depth, Lift * lambda, factor, run);
            return (new(probe.FirstPassed(thresholds, 1), probe.lacking ?? probe.slow), probe.needsGroups);
        }

        // A smoother that is slow here would be slow in the cycles too.
        var (outcome, needsGroups) = TestAll();
        hierarchy.RelaxesInGroups |= needsGroups;
        return needsGroups ? TestAll().Outcome : outcome;
    }

    public void Dispose() =>
        Array.ForEach<IDisposable>([cycle, columns, x, residual, direction, step, work], part => part.Dispose());

    private static Vector512<float> Ratios(double[] above, double[] below) =>
        LaneBlock.Pack(lane => above[lane] / below[lane]);

    private LaneMatrix Definite(int level, double weightOfMass)
    {
        var ((k, m, definite), unit) = (hierarchy[level], hierarchy.Unit);
        return new(1 / unit, k, weightOfMass / unit, m, run.Workers, definite);
    }

    private double? FirstPassed(IReadOnlyList<double> thresholds, double factorOfSafety)
    {
        foreach (double threshold in thresholds)
        {
            using var tested = Definite(top, lift - (factorOfSafety * threshold));
            var finding = Iterate(tested, threshold);
            if (finding != Finding.NegativeDirection)
            {
                return finding == Finding.Positive ? threshold : null;
            }

            lacking = threshold == thresholds[^1] ? Describe(Purify(direction, tested), threshold) : null;
        }

        return null;
    }

    private Finding Iterate(LaneMatrix tested, double threshold)
    {
        x.FillWithNoise();
        Project(x);
        tested.Multiply(x, residual);
        double[]? lastSlope = null;
        double firstSlope = 0, lastLength = double.PositiveInfinity;
        for (int count = 1; count <= MostSteps; count++)
        {
            run.Report("testing the coarse level");
            needsGroups = count > SlowSteps && !hierarchy.RelaxesInGroups;
            if (needsGroups)
            {
                break;
            }

            Precondition();
            double[] slope = residual.Dots([step])[0];
            firstSlope = count == 1 ? slope.Sum() : firstSlope;
            if (slope.Any(value => value < 0) || slope.Sum() > Runaway * firstSlope)
            {
                throw new ArithmeticException("the test of the coarse level diverged");
            }

            if (!TryDescend(tested, slope, lastSlope))
            {
                return Finding.NegativeDirection;
            }

            bool projects = count % StepsPerProjection == 0;
            if (projects)
            {
                Project(x);
            }

            double length = x.Dots([x])[0].Sum();
            if (length < Vanished)
            {
                return Finding.Positive;
            }

            // Where x has stopped shrinking, rounding has parted it from its residual, and the iteration starts afresh.
            bool restarts = projects && length > lastLength / 2;
            if (restarts)
            {
                tested.Multiply(x, residual);
            }

            (lastSlope, lastLength) = (restarts ? null : slope, projects ? length : lastLength);
            slow = count == SlowSteps && hierarchy.RelaxesInGroups ? Describe(x, threshold) : slow;
        }

        return Finding.Undecided;
    }

    // One step of conjugate gradients. False if its direction has no positive curvature.
    private bool TryDescend(LaneMatrix tested, double[] slope, double[]? lastSlope)
    {
        direction.Combine(lastSlope is null ? [(One, step)] : [(Ratios(slope, lastSlope), direction), (One, step)]);
        tested.Multiply(direction, work);
        double[] curvature = direction.Dots([work])[0];
        if (!curvature.All(value => value > 0))
        {
            return false;
        }

        var length = -Ratios(slope, curvature);
        x.Combine([(One, x), (length, direction)]);
        residual.Combine([(One, residual), (length, work)]);
        return true;
    }

    // Plain steps of the preconditioned iteration damp what has positive curvature, and leave or raise the rest.
    private LaneBlock Purify(LaneBlock witnesses, LaneMatrix tested)
    {
        for (int count = 0; count < PurifyingSteps; count++)
        {
            tested.Multiply(witnesses, residual);
            Precondition();
            witnesses.Combine([(One, witnesses), (-One, step)]);
        }

        return witnesses;
    }

    // step = Π B Πᵀ residual, for a V-cycle B that leaves the coarsest level to Π.
    // The residual loses its part that W does not see.
    private void Precondition()
    {
        hierarchy.Prolong(SolveCoarsest(hierarchy.Restrict(residual, top, depth)), depth, top, work);
        Energy.Residual(work, residual, residual);
        cycle.Apply(residual, step, solveCoarsest: null);
        Project(step);
    }

    // Π = I − P (PᵀSP)⁻¹PᵀS
    private void Project(LaneBlock block)
    {
        Energy.Multiply(block, work);
        var coarse = SolveCoarsest(hierarchy.Restrict(work, top, depth));
        coarse.Combine([(-One, coarse)]);
        hierarchy.Prolong(coarse, depth, top, block, add: true);
    }

    private LaneBlock SolveCoarsest(LaneBlock rightHandSides)
    {
        var solutions = hierarchy.Below(depth - 1).CoarseSolution;
        rightHandSides.CopyTo(columns.Block);
        factor.Solve(columns.Block, columns.Block);
        columns.Block.Transform(
            DenseMatrix.Of(LaneBlock.Lanes, LaneBlock.Lanes, (i, j) => i == j ? hierarchy.Unit : 0));
        solutions.CopyFrom(columns.Block);
        return solutions;
    }

    private LackingFunctions Describe(LaneBlock witnesses, double threshold)
    {
        Energy.Multiply(witnesses, work);
        double[] energy = witnesses.Dots([work])[0];
        if (!energy.All(double.IsNormal))
        {
            throw new ArithmeticException("the test of the coarse level diverged");
        }

        work.Combine([(LaneBlock.Pack(lane => 1 / Math.Sqrt(energy.Length * Math.Abs(energy[lane]))), witnesses)]);
        var level = hierarchy[top];
        double Mass(int row)
        {
            var (_, mass, place, sign) = level.Definite.Source(row, level.K, level.M);
            return sign * mass.ValuesOf(place).ToArray().Sum() * threshold / hierarchy.Unit;
        }

        var workers = run.Workers;
        return new(work.ToArray(), workers.Tabulate(level.Size, Energy.Diagonal), workers.Tabulate(level.Size, Mass));
    }
}
