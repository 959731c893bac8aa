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

    private readonly BlockBuffer vectors;

    /// <param name="coarse">The coarse spectrum, with all vectors.</param>
    /// <param name="region">What is wanted, as the coarse spectrum places it.</param>
    /// <param name="margin">How far, relative, a value at the region's end may yet move. Lower ones move less.</param>
    public TrackedSet(Spectrum coarse, WantedRegion region, double margin)
    {
        List<Eigenpair> all = [.. coarse.Real, .. coarse.Other];
        bool MayBeWanted(Complex lambda)
        {
            double move = margin * Math.Min(1, lambda.Magnitude / region.High);
            return region.Distance(lambda) <= move
                || (region.Distance(lambda.Real) <= move && lambda.Imaginary <= Height(move) * lambda.Magnitude);
        }

        List<Complex> wanted =
        [
            .. all.Select(pair => pair.Value)
                .Where(lambda => region.Distance(lambda) == 0)
                .DefaultIfEmpty(all.Select(pair => pair.Value).MinBy(region.Distance)),
        ];
        double centre = Math.Max(
            (wanted.Min(lambda => lambda.Real) + wanted.Max(lambda => lambda.Real)) / 2, region.High / 4);
        double radius = Separation * wanted.Max(lambda => (lambda - centre).Magnitude);
        Shift = AwayFrom(all, centre);

        // Lanes come in sixteens, so the nearest of the rest fill the last panel for free.
        var ranked = all.Select(pair => (Pair: pair, Distance: (pair.Value - centre).Magnitude))
            .Select(entry =>
                (entry.Pair, entry.Distance, Needed: entry.Distance <= radius || MayBeWanted(entry.Pair.Value)))
            .OrderBy(entry => !entry.Needed)
            .ThenBy(entry => entry.Distance)
            .ToList();
        int needed = ranked.Where(entry => entry.Needed).Sum(entry => entry.Pair.Vectors.Length), lanes = 0;
        int room = LaneBlock.Lanes * Workers.ChunkCount(needed, LaneBlock.Lanes);
        int count = ranked.TakeWhile(entry => (lanes += entry.Pair.Vectors.Length) <= room).Count();
        while (
            count > 0
            && count < ranked.Count
            && !ranked[count - 1].Needed
            && ranked[count].Distance < 1.05 * ranked[count - 1].Distance)
        {
            count--;
        }

        bool IsCore(Eigenpair pair) => region.Distance(pair.Value) <= margin / 2;
        Pairs = [.. ranked.Take(count).Select(entry => entry.Pair).OrderBy(pair => !IsCore(pair))];
        double[][] columns = [.. Pairs.SelectMany(pair => pair.Vectors)];
        vectors = new(columns[0].Length, columns.Length);
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column].CopyTo(Vectors[column]);
        }

        Core = Vectors.Slice(0, Pairs.Where(IsCore).Sum(pair => pair.Vectors.Length));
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
        double[] moves = [.. coarse.Zip(fine.OrderBy(lambda => lambda.Real), (before, after) =>
            Math.Abs(before.Real - after.Real) * end / Math.Pow(Math.Max(end, after.Magnitude), 2))];
        return (moves.Order().ElementAt(3 * moves.Length / 4), moves.Max());
    }

    public void Dispose() => vectors.Dispose();

    // Single precision would not survive a shift almost on an eigenvalue.
    private static double AwayFrom(List<Eigenpair> pairs, double centre) =>
        Enumerable
            .Range(-4, 9)
            .Select(step => centre * (1 + (0.005 * step)))
            .MaxBy(shift =>
                pairs.Select(pair => (pair.Value - shift).Magnitude).Append(0.01 * centre).Min()
                - (0.01 * Math.Abs(shift - centre)));
}
