using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// The inexact Newton steps of a <see cref="BlockCorrection"/>, and their work space. While there is one panel and each
/// cycle gains enough by itself, its result goes straight into the vectors, which takes two blocks. Otherwise the
/// cycles of a step are kept and combined, which takes up to ten.
/// </summary>
internal sealed class NewtonSteps : IDisposable
{
    private const int MostCycles = 4, MostMixedCycles = 6;

    /// <summary>If cycles by themselves leave more than this share of a residual, combining them pays.</summary>
    private const double Enough = 0.05;

    /// <summary>
    /// Within that share, a cycle that leaves more than this has met the error in λ, which takes a new round.
    /// </summary>
    private const double Stagnant = 0.7;

    private readonly ShiftedCycle cycle;
    private readonly int count, mostKept;
    private readonly Workers workers;
    private LaneBlock? step;
    private IInnerIteration? combining;
    private LaneSpan? massProducts;
    private bool wasSlow;

    /// <param name="cycle">The preconditioner.</param>
    /// <param name="count">How many vectors there are.</param>
    /// <param name="spareBytes">What combining the cycles may take.</param>
    /// <param name="workers">Threads.</param>
    public NewtonSteps(ShiftedCycle cycle, int count, double spareBytes, Workers workers)
    {
        (this.cycle, this.count, this.workers) = (cycle, count, workers);
        Residual = new(cycle.Scratch.Rows, workers);
        double spareBlocks = spareBytes / ((double)sizeof(float) * LaneBlock.Lanes * Residual.Rows);
        mostKept = (int)Math.Clamp(spareBlocks / 2, count > LaneBlock.Lanes ? 2 : 0, MostCycles);
        combining = cycle.HasStrip ? new AndersonMixing(cycle.Finest, cycle.Apply, workers) : null;
        massProducts = count > LaneBlock.Lanes ? new(Residual.Rows, count, workers) : null;
    }

    /// <summary>The right-hand side of the next step.</summary>
    public LaneBlock Residual { get; }

    /// <summary>A block for each panel, to be filled with M X. The next residual may overwrite them.</summary>
    public IReadOnlyList<LaneBlock> BeginRound()
    {
        if ((wasSlow || massProducts is not null) && combining is null && mostKept > 1)
        {
            // Residuals count modulo M X. Otherwise the best combination would be X itself, and wipe the vectors out.
            step?.Dispose();
            massProducts ??= new(Residual.Rows, count, workers);
            combining = new MinimalResidual(cycle.Finest, cycle.Apply, massProducts, workers);
        }

        massProducts?.Changed();
        return massProducts?.Blocks ?? [Residual];
    }

    /// <summary>
    /// From now on, makes the corrections small and not the residuals. Across large jumps of the entries a good cycle
    /// can raise the residual, and minimizing that then gets nowhere.
    /// </summary>
    public void MixCorrections()
    {
        if (combining is not AndersonMixing && mostKept == MostCycles)
        {
            Array.ForEach<IDisposable?>([combining, step], part => part?.Dispose());
            combining = new AndersonMixing(cycle.Finest, cycle.Apply, workers);
        }
    }

    /// <summary>Adds multiples of the solution to the vectors, once each lane has gained its factor.</summary>
    public void Take(LaneShifts shifts, double[] reduction, Vector512<float> scales, Panel vectors)
    {
        if (combining is null)
        {
            TakeCycleByCycle(shifts, reduction, scales, vectors);
            return;
        }

        int mostCycles = combining is AndersonMixing ? MostMixedCycles : mostKept;
        vectors.Add(scales, combining.Solve(shifts, Residual, reduction, mostCycles));
    }

    public void Dispose() =>
        Array.ForEach<IDisposable?>([combining, massProducts, Residual, step], part => part?.Dispose());

    // Each result of the cycle gets the length that leaves the least residual.
    private void TakeCycleByCycle(LaneShifts shifts, double[] reduction, Vector512<float> scales, Panel vectors)
    {
        step ??= new(Residual.Rows, workers);
        var (image, lanes) = (cycle.Scratch, Enumerable.Range(0, shifts.Count));
        double[] first = shifts.Shared(Residual.Dots([Residual])[0]), shares = [.. lanes.Select(_ => 1.0)];
        for (int cycles = 1; ; cycles++)
        {
            cycle.Apply(shifts, Residual, step);
            cycle.Finest.Apply(shifts, step, image);
            double[][] dots = [.. image.Dots([image, Residual]).Select(shifts.Shared)];
            double Length(int lane) => lane < shifts.Count && dots[0][lane] > 0 ? dots[1][lane] / dots[0][lane] : 0;
            vectors.Add(scales * LaneBlock.Pack(Length), step);

            double[] before = shares;
            double Gained(int lane) => Length(lane) * dots[1][lane] / first[lane];
            shares = [.. before.Select((share, lane) => Math.Sqrt(Math.Max(0, (share * share) - Gained(lane))))];
            bool IsBehind(int lane) => shares[lane] > Math.Max(reduction[lane], Enough);
            bool Gains(int lane) => shares[lane] > reduction[lane] && shares[lane] < Stagnant * before[lane];
            if (cycles == MostCycles || !lanes.Any(lane => IsBehind(lane) || Gains(lane)))
            {
                wasSlow |= lanes.Any(IsBehind);
                return;
            }

            Residual.Combine([(Vector512<float>.One, Residual), (-LaneBlock.Pack(Length), image)]);
        }
    }
}
