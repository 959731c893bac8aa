using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>The coarse eigenpairs that are carried to the finest level, and the shift in their midst.</summary>
internal sealed class TrackedSet : IDisposable
{
    /// <summary>
    /// Untracked eigenvalues must be this much farther from the shift than the wanted ones, or they slow those down.
    /// </summary>
    private const double Separation = 1.5;

    /// <summary>
    /// A complex pair turns real when a perturbation of relative size δ closes its gap, which can happen from an
    /// imaginary part of about √(δ · spacing). This is the root of a generous relative spacing.
    /// </summary>
    private const double CollisionReach = 0.6;

    /// <summary>
    /// Values whose distances from the centre are within this ratio may be copies, and stay together.
    /// </summary>
    private const double SameCluster = 1.05;

    private readonly BlockBuffer vectors;

    /// <param name="coarse">The coarse spectrum, with all vectors.</param>
    /// <param name="region">What is wanted, as the coarse spectrum places it.</param>
    /// <param name="margin">How far, relative, a value at the region's end may yet move. Lower ones move less.</param>
    public TrackedSet(Spectrum coarse, WantedRegion region, double margin)
    {
        List<Eigenpair> all = [.. coarse.Real, .. coarse.Other];
        var (centre, radius) = DiscAroundWanted(all, region);
        bool IsNeeded(Eigenpair pair) =>
            (pair.Value - centre).Magnitude <= radius || MayBeWanted(pair.Value, region, margin);
        bool IsCore(Eigenpair pair) => region.Distance(pair.Value) <= margin / 2;

        Shift = AwayFrom(all, centre);
        Pairs = [.. FillPanels(all, centre, IsNeeded).OrderBy(pair => !IsCore(pair))];
        vectors = Gather(Pairs);
        Core = Vectors.Slice(0, Lanes(Pairs.Where(IsCore)));
    }

    public IReadOnlyList<Eigenpair> Pairs { get; }

    public double Shift { get; }

    public Block Vectors => vectors.Block;

    /// <summary>The leading vectors: those whose descendants must still be in the block at the end.</summary>
    public Block Core { get; }

    /// <summary>
    /// The relative imaginary part from which a pair may turn real, within a margin of twice the drift.
    /// </summary>
    public static double Height(double margin) => CollisionReach * Math.Sqrt(margin / 2);

    /// <summary>
    /// How far, relative, the values have moved on the way to the finest level, matched in the order of their real
    /// parts. Errors grow with λ, so those beyond the region's end are scaled back to it.
    /// </summary>
    public (double Typical, double Largest) Drift(IEnumerable<Complex> fine, double end)
    {
        var coarse = Pairs
            .SelectMany(pair => Enumerable.Repeat(pair.Value, pair.Vectors.Length))
            .OrderBy(lambda => lambda.Real);
        double Move(Complex before, Complex after)
        {
            double size = Math.Max(end, after.Magnitude);
            return Math.Abs(before.Real - after.Real) / size * (end / size);
        }

        double[] moves = [.. coarse.Zip(fine.OrderBy(lambda => lambda.Real), Move)];
        return (moves.Order().ElementAt(3 * moves.Length / 4), moves.Max());
    }

    public void Dispose() => vectors.Dispose();

    private static int Lanes(IEnumerable<Eigenpair> pairs) => pairs.Sum(pair => pair.Vectors.Length);

    private static bool MayBeWanted(Complex lambda, WantedRegion region, double margin)
    {
        double move = margin * Math.Min(1, lambda.Magnitude / region.High);
        bool mayTurnReal = region.Distance(lambda.Real) <= move && lambda.Imaginary <= Height(move) * lambda.Magnitude;
        return region.Distance(lambda) <= move || mayTurnReal;
    }

    // If none is wanted, the nearest stands in. The centre keeps clear of zero, where K is singular.
    private static (double Centre, double Radius) DiscAroundWanted(List<Eigenpair> all, WantedRegion region)
    {
        var values = all.ConvertAll(pair => pair.Value);
        var wanted =
            values.Where(lambda => region.Distance(lambda) == 0).DefaultIfEmpty(values.MinBy(region.Distance)).ToList();
        double middle = (wanted.Min(lambda => lambda.Real) + wanted.Max(lambda => lambda.Real)) / 2;
        double centre = Math.Max(middle, region.High / 4);
        return (centre, Separation * wanted.Max(lambda => (lambda - centre).Magnitude));
    }

    // Lanes come in sixteens, so the nearest of the rest fill the last panel for free, as far as whole clusters fit.
    private static IEnumerable<Eigenpair> FillPanels(List<Eigenpair> all, double centre, Func<Eigenpair, bool> isNeeded)
    {
        double Distance(Eigenpair pair) => (pair.Value - centre).Magnitude;
        var byDistance = all.OrderBy(Distance).ToLookup(isNeeded);
        List<Eigenpair> ranked = [.. byDistance[true], .. byDistance[false]];
        int needed = byDistance[true].Count();
        int room = LaneBlock.Lanes * Workers.ChunkCount(Lanes(byDistance[true]), LaneBlock.Lanes);
        int count = Enumerable.Range(0, ranked.Count + 1).Last(first => Lanes(ranked.Take(first)) <= room);
        while (count > needed && count < ranked.Count
            && Distance(ranked[count]) < SameCluster * Distance(ranked[count - 1]))
        {
            count--;
        }

        return ranked.Take(count);
    }

    private static BlockBuffer Gather(IEnumerable<Eigenpair> pairs)
    {
        double[][] columns = [.. pairs.SelectMany(pair => pair.Vectors)];
        var buffer = new BlockBuffer(columns[0].Length, columns.Length);
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column].CopyTo(buffer.Block[column]);
        }

        return buffer;
    }

    // Single precision would not survive a shift almost on an eigenvalue. Of the shifts that are clear of them all, or
    // clearest, the nearest to the centre is taken.
    private static double AwayFrom(List<Eigenpair> pairs, double centre)
    {
        const double Step = 0.005, Enough = 0.01, WeightOfDetour = 0.01;
        const int StepsEachWay = 4;
        double Clearance(double shift) =>
            pairs.Select(pair => (pair.Value - shift).Magnitude).Append(Enough * centre).Min();

        var shifts =
            Enumerable.Range(-StepsEachWay, (2 * StepsEachWay) + 1).Select(steps => centre * (1 + (Step * steps)));
        return shifts.MaxBy(shift => Clearance(shift) - (WeightOfDetour * Math.Abs(shift - centre)));
    }
}
