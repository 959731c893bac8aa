using System.Numerics;
using MklTE.Results;
using static System.FormattableString;

namespace MklTE.Solving;

/// <summary>
/// The m values into which a mesh splits a defective eigenvalue. An error ε turns (k − k₀)ᵐ = 0 into (k − k₀)ᵐ = ε, so
/// they lie on a regular polygon whose radius is m times their first-order error. Their mean is off by ε only.
/// </summary>
/// <param name="Listed">The places of its real members in the list.</param>
/// <param name="Members">All its values, with both of each conjugate pair.</param>
internal sealed record DefectiveCluster(int[] Listed, Complex[] Members)
{
    /// <summary>A mode with a larger |xᵀMx| is far from defective.</summary>
    public const double LargestSignedMass = 0.05;

    /// <summary>
    /// Two eigenvalues are often close by chance, three hardly ever. Relative radii under which they are not.
    /// </summary>
    private const double WidestPair = 3e-4, Widest = 0.06;

    /// <summary>
    /// The radius may exceed what the first-order error says by this factor, which is its uncertainty.
    /// </summary>
    private const double Slack = 3;

    /// <summary>The corners of the polygon may miss their places by about this share of its radius.</summary>
    private const double Irregularity = 0.3;

    /// <summary>
    /// Ordinary eigenvalues may lie among the members, as on the ball, so this many neighbours are tried.
    /// </summary>
    private const int Neighbours = 10, LargestMultiplicity = 5;

    public double Mean => Members.Average(k => k.Real);

    public double Radius => Members.Max(k => (k - Mean).Magnitude) / Mean;

    /// <param name="result">What a search found.</param>
    /// <param name="errors">The first-order relative error of each listed k.</param>
    public static List<DefectiveCluster> AllOf(Result result, double[] errors)
    {
        List<DefectiveCluster> clusters = [];
        var found = result.AllFound.SelectMany(k => new[] { k, Complex.Conjugate(k) }.Distinct());
        foreach (var (place, eigenvalue) in result.Eigenvalues.Index().Where(listed => IsSuspect(result, listed.Index)))
        {
            double Distance(Complex k) => (k - eigenvalue.K).Magnitude / eigenvalue.K;
            double reach = 2 * Math.Min(Widest, Slack * LargestMultiplicity * errors[place]);
            Complex[] near = [.. found.OrderBy(Distance).Take(Neighbours).Where(k => Distance(k) <= reach)];

            // The odd numbers stand for the subsets that hold the nearest value, which is this one.
            var subsets = Enumerable.Range(0, (1 << near.Length) / 2)
                .Select(choice => near.Where((_, i) => (((2 * choice) + 1) & (1 << i)) != 0).ToArray());
            var largest = subsets.Where(members => members.Length is > 1 and <= LargestMultiplicity)
                .Select(members => Of(result, members)).Where(cluster => cluster.IsPlausible(result, errors))
                .MaxBy(cluster => cluster.Members.Length);
            if (largest is not null && !clusters.Exists(cluster => cluster.Listed.Intersect(largest.Listed).Any()))
            {
                clusters.Add(largest);
            }
        }

        return clusters;
    }

    public static bool IsSuspect(Result result, int place) =>
        Math.Abs(result.Modes[place].SignedMass) < LargestSignedMass;

    public string Describe(bool isListedAsMean) =>
        Invariant($"k = {Mean:G10} looks like a defective eigenvalue: a root of multiplicity {Members.Length} ")
        + "with one mode. The mesh splits it into as many values, "
        + Invariant($"{Members.Count(k => k.Imaginary != 0)} of them complex, up to {Radius:0.0e+00} from that mean, ")
        + "relative. A tiny change of the medium does the same. "
        + (isListedAsMean
            ? "The mean is listed, with the mode and the residual of a real member."
            : "The real ones are listed, but the mean is far more accurate.");

    /// <summary>The result with the mean in place of the members.</summary>
    public Result Merge(Result result) => result.KeepingComplex(k => !Members.Contains(k)) with
    {
        Eigenvalues = [.. result.Eigenvalues.Select((each, place) => Listed.Contains(place) ? AtMean(each) : each)],
        AllFound = [.. result.AllFound.Where(k => !Members.Contains(k)), .. Listed.Select(_ => new Complex(Mean, 0))],
        SearchedUpTo = Math.Max(result.SearchedUpTo, Mean),
    };

    // A defective eigenvalue has no derivative: it moves like a root of the change.
    private Eigenvalue AtMean(Eigenvalue member) => new(Mean * Mean, member.Residual)
    {
        Derivatives = member.Derivatives.Keys.ToDictionary(name => name, _ => double.NaN),
    };

    private static DefectiveCluster Of(Result result, Complex[] members)
    {
        const double Rounding = 1e-14;
        bool IsMember(int place) => members.Any(k => ((k / result.Eigenvalues[place].K) - 1).Magnitude < Rounding);
        return new([.. Enumerable.Range(0, result.Eigenvalues.Count).Where(IsMember)], members);
    }

    // Two copies of an ordinary eigenvalue have one sign of xᵀMx, and the halves of a defective one have both.
    private bool IsPlausible(Result result, double[] errors)
    {
        var offsets = Array.ConvertAll(Members, k => (k - Mean) / (Radius * Mean));
        bool isRegular = offsets.All(offset => offset.Magnitude > 1 - Irregularity)
            && offsets.Aggregate(Complex.Zero, (sum, z) => sum + (z * z)).Magnitude < Irregularity * Members.Length;
        bool hasShape = Members.Length == 2
            ? Radius < WidestPair && Listed.DistinctBy(place => Math.Sign(result.Modes[place].SignedMass)).Count() == 2
            : Radius < Widest && isRegular && Members.All(k => Members.Contains(Complex.Conjugate(k)));
        return hasShape && Listed.All(place => Radius < Slack * Members.Length * errors[place]);
    }
}
