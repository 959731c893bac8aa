using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// A model of how far the eigenvalues of each level lie from those of the finest, which is called their drift. It picks
/// the coarsest level that still resolves the wanted modes, and learns from the attempts that fail.
/// </summary>
internal sealed class LevelChoice(Coarsening coarsening, int finestSize, bool acceptsTwoRoughLevels)
{
    /// <summary>Any eigenvalue is taken to move at most this many times the drift, plus a floor.</summary>
    public const double Safety = 2, LeastMargin = 0.05;

    /// <summary>A level that fails its test is tried with margins this much wider, up to the widest.</summary>
    public const double Widening = 1.8, WidestMargin = 0.6;

    /// <summary>The relative error of coarse eigenvalues: good, fair, and the most that is accepted.</summary>
    private const double GoodDrift = 0.08, FairDrift = 0.13, LargestDrift = 0.2;

    /// <summary>
    /// Unless all modes are smooth, a level must pass a test that cannot see what smoothing gains. It fails above about
    /// this (kH)².
    /// </summary>
    private const double LargestTestedPhase = 3;

    /// <summary>The share of the drift from the level above that a <see cref="SmoothedSpace"/> still has.</summary>
    private const double LeftBySmoothing = 0.2;

    /// <summary>
    /// With more <see cref="Coarsening.Cancellation"/>, eigenvalues move and collide too much for the gain of one
    /// smoothing to be counted on. That of two is, less this factor.
    /// </summary>
    private const double MostCancellation = 1.6, DriftOfWeak = 1.3;

    /// <summary>
    /// The relative error of a coarse λ over (kH)². The built-in domains show 0.03 to 0.11; a search that measures more
    /// raises it.
    /// </summary>
    private double driftPerPhase = 0.08;

    /// <summary>How many levels, from the coarsest up, get smoothed spaces.</summary>
    public int Smoothings { get; private set; }

    private int MostSmoothings => IsWeak ? 2 : 1;

    private bool IsWeak => coarsening.Cancellation >= MostCancellation;

    /// <summary>
    /// Levels this small are cheap beside the finest, so there is no gain in a coarser one. The work of their factors
    /// grows as the square of their size.
    /// </summary>
    private double CheapSize => Math.Clamp(finestSize / 400.0, 1500, Math.Max(1500, 4.5 * Math.Sqrt(finestSize)));

    /// <summary>
    /// Direct solves on a larger level would outweigh the cycles, so a coarser one is worth more drift.
    /// </summary>
    private int CostlySize => Math.Max(4000, finestSize / 30);

    /// <summary>The smoothings if this level is the coarsest. With only two, the factor would grow too much.</summary>
    public int Smoothed(int depth) => depth == 1 ? 0 : Smoothings;

    public bool CanSmoothMore(int depth) => depth > 1 && Smoothings < MostSmoothings;

    /// <summary>The largest λ that a level resolves well enough to be the coarsest.</summary>
    public double Resolved(Hierarchy levels, int depth)
    {
        double byDrift = (depth > 1 || acceptsTwoRoughLevels ? LargestDrift : GoodDrift) / Drift(levels, depth, 1);
        return coarsening.IsSmooth ? byDrift : Math.Min(byDrift, LargestTestedPhase / levels.Space(depth)!.MeanPhase);
    }

    /// <summary>How far, relative, an eigenvalue of a level is taken to move at most.</summary>
    public double Margin(Hierarchy levels, int depth, double lambda)
    {
        // Corners and jumps make some modes drift more than their wavelength suggests.
        double usual = LeastMargin + (Safety * Drift(levels, depth, lambda));
        return coarsening.IsSmooth ? usual : Math.Max(usual, Math.Min(Widening * usual, WidestMargin));
    }

    /// <summary>
    /// How far from zero a static wave of the boundary may lie and yet pass it. Two may meet there, hence the root.
    /// </summary>
    public double StaticDrift(Hierarchy levels, int depth) =>
        coarsening.BoundaryWave(0) * Math.Sqrt(Safety * Drift(levels, depth, coarsening.BoundaryWave(0)));

    /// <summary>The depth for eigenvalues up to λ, or 0 if no level will do. It sets the smoothings too.</summary>
    public int Choose(Hierarchy levels, int limit, double lambda)
    {
        Smoothings = MostSmoothings;
        int depth = Deepest(levels, limit, lambda);
        if (depth > 1 && levels.Space(depth) is { } space)
        {
            // A second smoothing takes as long as several cycles, and the first makes a large factor far larger.
            double plainDrift = driftPerPhase * lambda * space.MeanPhase;
            bool isGoodAsItIs = space.Size > CostlySize && plainDrift <= (IsWeak ? GoodDrift / 2 : FairDrift);
            Smoothings = isGoodAsItIs ? 0 : plainDrift <= GoodDrift / 2 ? 1 : MostSmoothings;
        }

        return depth;
    }

    public int Deepest(Hierarchy levels, int limit, double lambda)
    {
        int depth = 0, size = finestSize;
        while (depth < limit && (depth == 0 || size > CheapSize) && levels.Space(depth + 1) is { } coarser)
        {
            bool isWorthDrift = depth == 0 || size > CostlySize;
            if (lambda > Resolved(levels, depth + 1) || (!isWorthDrift && Drift(levels, depth + 1, lambda) > GoodDrift))
            {
                break;
            }

            (depth, size) = (depth + 1, coarser.Size);
        }

        return depth;
    }

    /// <summary>Takes in how far values near λ have moved. True if that has widened the margins.</summary>
    public bool Learn(Hierarchy levels, int depth, double lambda, double move)
    {
        const double Spare = 1.2, LargestGrowth = 4;
        double growth = Math.Clamp(Spare * (move / Safety) / Drift(levels, depth, lambda), 1, LargestGrowth);
        driftPerPhase *= growth;
        return growth > 1;
    }

    // The relative error expected of an eigenvalue on a level.
    private double Drift(Hierarchy levels, int depth, double lambda)
    {
        double own = levels.Space(depth)!.MeanPhase;
        int plain = Smoothings < MostSmoothings ? depth : depth - Smoothed(depth);
        double above = plain > 0 ? Math.Min(own, levels.Space(plain)!.MeanPhase) : 0;
        double phase = above + (LeftBySmoothing * (own - above));
        return driftPerPhase * lambda * phase * (Smoothed(depth) > 1 ? DriftOfWeak : 1);
    }
}
