using MklTE.Problems;

namespace MklTE.Studies.Fits;

/// <summary>
/// The bounds of the unknowns as the unit cube. A positive parameter is taken by its logarithm, in which log k is
/// nearly linear.
/// </summary>
internal sealed class SearchBox(IReadOnlyList<UnknownParameter> unknowns)
{
    /// <summary>Bounds that reach to zero or across it are reckoned as wide as a factor of about 4.5.</summary>
    private const double LinearWidth = 1.5;

    public IReadOnlyList<UnknownParameter> Unknowns => unknowns;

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

    private bool IsLogarithmic(int axis) => unknowns[axis].Low > 0;
}
