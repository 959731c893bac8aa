using MklTE.Problems;

namespace MklTE.Studies.Fits;

/// <summary>Evenly spread places in a part of the box.</summary>
/// <param name="First">The places.</param>
/// <param name="Second">As many again, between those.</param>
/// <param name="Cell">The distance between neighbours among the first.</param>
internal sealed record Survey(double[][] First, IEnumerable<double[]> Second, double Cell);

/// <summary>
/// The bounds of the unknowns as the unit cube. A positive parameter is taken by its logarithm, in which log k is
/// nearly linear.
/// </summary>
internal sealed class SearchBox(IReadOnlyList<UnknownParameter> unknowns)
{
    /// <summary>Bounds that reach to zero or across it are reckoned as wide as a factor of about 4.5.</summary>
    private const double LinearWidth = 1.5;

    /// <summary>For each unknown, a survey spreads at least so many places over the whole box.</summary>
    private const int FewestPlaces = 12;

    /// <summary>No more than these are looked at, to find those in a part.</summary>
    private const int MostPlaces = 5000;

    public IReadOnlyList<UnknownParameter> Unknowns => unknowns;

    /// <summary>The axes along which each value takes a mesh. A survey takes few values there.</summary>
    public IReadOnlyList<int> MeshedAxes { get; init; } = [];

    public int Dimension => unknowns.Count;

    public double[] Centre => [.. unknowns.Select(_ => 0.5)];

    /// <summary>The natural logarithm of the ratio of the bounds.</summary>
    public double Width(int axis) =>
        IsLogarithmic(axis) ? Math.Log(unknowns[axis].High / unknowns[axis].Low) : LinearWidth;

    public double[] ValuesAt(double[] place) => [.. place.Select((share, axis) =>
    {
        var (_, low, high) = unknowns[axis];
        double value = IsLogarithmic(axis) ? low * Math.Exp(share * Width(axis)) : low + (share * (high - low));
        return share >= 1 ? high : value;
    })];

    /// <summary>The derivative of a parameter's value by its coordinate.</summary>
    public double Stretch(int axis, double value) =>
        IsLogarithmic(axis) ? value * Width(axis) : unknowns[axis].High - unknowns[axis].Low;

    /// <summary>
    /// Points that fill the cube evenly however many are taken: multiples, modulo 1, of the inverse powers of the root
    /// of x^(d+1) = x + 1. In one dimension that is the golden ratio.
    /// </summary>
    public IEnumerable<double[]> Spread()
    {
        double root = 2;
        for (int step = 0; step < 60; step++)
        {
            root = Math.Pow(1 + root, 1.0 / (Dimension + 1));
        }

        double[] strides = [.. Enumerable.Range(1, Dimension).Select(power => Math.Pow(root, -power))];
        return Enumerable.Range(1, int.MaxValue).Select(n => Array.ConvertAll(strides, step => (0.5 + (n * step)) % 1));
    }

    /// <param name="spacing">In the logarithm of a parameter.</param>
    /// <param name="most">For each unknown. A part that would have more places gets a wider spacing.</param>
    /// <param name="isInPart">The part.</param>
    public Survey Survey(double spacing, int most, Predicate<double[]> isInPart)
    {
        double Along(int axis) => Math.Max(2, Width(axis) / spacing);
        double wanted = Enumerable.Range(0, Dimension).Aggregate(1.0, (product, axis) => product * Along(axis));
        int count = (int)Math.Clamp(wanted, FewestPlaces * Dimension, MostPlaces);
        double Shared(double share, int axis) => Math.Ceiling(Math.Max(FewestPlaces, Along(axis))) is var values
            && MeshedAxes.Contains(axis) && Dimension > 1 ? (Math.Floor(share * values) + 0.5) / values : share;

        var places = Spread().Select(place => place.Select(Shared).ToArray());
        var first = places.Take(count).Index().Where(entry => isInPart(entry.Item)).Take(most * Dimension).ToList();
        count = first.Count < most * Dimension ? count : first[^1].Index + 1;
        return new(
            [.. first.Select(entry => entry.Item)], places.Skip(count).Take(count).Where(place => isInPart(place)),
            Math.Pow(count, -1.0 / Dimension));
    }

    private bool IsLogarithmic(int axis) => unknowns[axis].Low > 0;
}
