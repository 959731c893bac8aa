using MklTE.Algebra;

namespace MklTE.Studies.Fits;

/// <summary>How errors of the data move the place of a fit in the unit cube, to first order.</summary>
internal sealed class Spread
{
    /// <summary>The standard deviation of a value that is known only to lie in the cube: 1/√12.</summary>
    private const double Unconstrained = 0.2887;

    /// <summary>Directions whose squared effect is under this share of the strongest have none at all.</summary>
    private const double NoEffect = 1e-12;

    /// <summary>The least part that an axis has in such a direction, if it is to be more than rounding.</summary>
    private const double LeastPart = 1e-3;

    private readonly FitData data;
    private readonly bool[] isFree;

    /// <summary>[axis, datum]: the move of the place for a unit change of the datum.</summary>
    private readonly DenseMatrix gain;

    public Spread(Sample sample, Pairing[] pairings, FitData data)
    {
        this.data = data;
        int axes = sample.Place.Length;
        double Weight(Pairing pairing) =>
            pairing.Weight / (Math.Pow(data.Noise[pairing.Datum], 2) + Math.Pow(sample.MeshError, 2));
        double Slope(Pairing pairing, int axis) => sample.Slopes[pairing.Eigenvalue][axis];
        var normal = DenseMatrix.Of(axes, axes, (i, j) => pairings.Sum(p => Weight(p) * Slope(p, i) * Slope(p, j)));
        var pull = DenseMatrix.Of(
            axes, data.Count, (i, datum) => pairings.Where(p => p.Datum == datum).Sum(p => Weight(p) * Slope(p, i)));

        (double[] strengths, Directions) = normal.SymmetricEigen();
        bool HasEffect(int j) => strengths[j] > NoEffect * strengths[^1];
        var all = Enumerable.Range(0, axes).ToList();
        gain = Directions.ScaleColumns(all.ConvertAll(j => HasEffect(j) ? 1 / strengths[j] : 0))
            * Directions.TransposeTimes(pull);
        isFree = [.. all.Select(i => all.Exists(j => !HasEffect(j) && Math.Abs(Directions[i, j]) > LeastPart))];
    }

    /// <summary>Orthonormal columns, from that along which the data say least.</summary>
    public DenseMatrix Directions { get; }

    /// <summary>Whether the place can move without any change of the eigenvalues that are matched.</summary>
    public bool IsValley => isFree.Contains(true);

    /// <summary>One standard deviation, from the noise. It is at most the whole width.</summary>
    public double FromNoise(int axis) => isFree[axis]
        ? 1
        : Math.Min(1, Metric.Length([.. data.Noise.Select((noise, datum) => gain[axis, datum] * noise)]));

    /// <summary>The most that errors of a given size can do together. Those of a mesh are not independent.</summary>
    public double FromBias(int axis, double error) =>
        Math.Min(1, error * Enumerable.Range(0, data.Count).Sum(datum => Math.Abs(gain[axis, datum])));

    public bool Determines(int axis) => FromNoise(axis) < Unconstrained;
}
