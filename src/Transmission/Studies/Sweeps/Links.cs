using MklTE.Algebra;

namespace MklTE.Studies.Sweeps;

/// <summary>Where a branch goes in one step.</summary>
/// <param name="Target">Null if nothing there is like it.</param>
/// <param name="Cost">How unlike the two are, from 0.</param>
/// <param name="HasRival">Whether another eigenvalue there is nearly as like it.</param>
internal sealed record Link(Place? Target, double Cost, bool HasRival)
{
    /// <summary>Up to this cost, the mode has turned by some 27 degrees at most.</summary>
    private const double SureCost = 0.2;

    public bool IsClose => Target is not null && Cost <= SureCost;

    public bool IsSure => IsClose && !HasRival;
}

/// <summary>Pairs the branches at one point with the eigenvalues at the next, by their modes.</summary>
internal static class Links
{
    /// <summary>At this cost a link is as good as none.</summary>
    private const double Unrelated = 0.5;

    /// <summary>The weight of a mode's own likeness, which decides among eigenvalues that nearly coincide.</summary>
    private const double WeightOfOwn = 0.05;

    /// <summary>
    /// For a link between a real and a complex eigenvalue. Near a point where three meet, the plane of the complex mode
    /// holds the real one better than it holds its own next plane, which turns. Without this they would change places.
    /// </summary>
    private const double ChangeOfKind = 0.1;

    /// <summary>
    /// Among equals: the upper of two real eigenvalues leaves the axis upward, listed copies stay listed, and a
    /// branch that must go on comes first.
    /// </summary>
    private const double Twist = 1e-2, Relisting = 1e-6, Priority = 1e-3;

    /// <summary>A rival lies this far off at least, relative, and costs under this many times as much.</summary>
    private const double RivalDistance = 0.02, RivalCost = 2;

    public static Link[] Between(IReadOnlyList<Place> from, Predicate<int> mustGoOn, Place[] to)
    {
        if (from.Count == 0 || to.Length == 0)
        {
            return [.. from.Select(_ => new Link(null, Unrelated, false))];
        }

        double[,] Likenesses(Func<Place, DenseMatrix> ofSource, Func<Place, DenseMatrix> ofTarget) =>
            Place.Likenesses([.. from.Select(ofSource)], [.. to.Select(ofTarget)]);
        var own = Likenesses(place => place.Own, place => place.Own);
        var into = Likenesses(place => place.Own, place => place.Around);
        var outOf = Likenesses(place => place.Around, place => place.Own);

        var (costs, weighted) = (new double[from.Count, to.Length], new double[from.Count, to.Length]);
        foreach (var (i, j) in from.SelectMany((_, i) => to.Select((_, j) => (i, j))))
        {
            var move = (to[j].K - from[i].K) / Math.Max(to[j].K.Magnitude, from[i].K.Magnitude);
            costs[i, j] = 1 - Math.Max(into[i, j], outOf[i, j]) + (move.Magnitude * move.Magnitude);
            bool changesKind = (from[i].K.Imaginary == 0) != (to[j].K.Imaginary == 0);
            weighted[i, j] = costs[i, j] + (WeightOfOwn * (1 - own[i, j])) + (Twist * move.Real * move.Imaginary)
                + (from[i].IsListed == to[j].IsListed ? 0 : Relisting) - (mustGoOn(i) ? Priority : 0)
                + (changesKind ? ChangeOfKind : 0);
        }

        // A rival must be like the branch itself, not by its neighbours.
        bool HasRival(int i, int j) => Enumerable.Range(0, to.Length).Any(other =>
            costs[i, other] + Math.Max(into[i, other], outOf[i, other]) - own[i, other] < RivalCost * costs[i, j]
            && MayRival(from[i], to[j], to[other]));
        return [.. Assignment.Cheapest(weighted, Unrelated).Select(
            (j, i) => j < 0 ? new Link(null, Unrelated, false) : new(to[j], costs[i, j], HasRival(i, j)))];
    }

    // Where two eigenvalues meet to leave the axis or to return, either way on is as right as the other.
    private static bool MayRival(Place source, Place target, Place other) =>
        (source.K.Imaginary == 0) == (target.K.Imaginary == 0)
        && double.Hypot(other.K.Real - target.K.Real, Math.Abs(other.K.Imaginary) - Math.Abs(target.K.Imaginary))
            > RivalDistance * target.K.Magnitude;
}
