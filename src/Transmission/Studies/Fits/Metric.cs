namespace MklTE.Studies.Fits;

/// <summary>
/// Measures steps in the search box by the error that they bring into a linear model of log k. Along each axis, the
/// second derivative is taken to be the first times the width of the bounds, as for a power of the parameter.
/// </summary>
/// <param name="Curvatures">For each axis: half that second derivative.</param>
/// <param name="TypicalSlope">The usual length of the gradient of log k. A steeper branch bends more.</param>
internal sealed record Metric(double[] Curvatures, double TypicalSlope)
{
    /// <summary>So that an idle parameter has a metric too.</summary>
    private const double LeastShare = 1e-3;

    public static Metric Of(SearchBox box, IReadOnlyList<Sample> samples)
    {
        static double Median(IEnumerable<double> values) =>
            values.Order().ToList() is [_, ..] all ? all[all.Count / 2] : 0;
        double Slope(int axis) => Median(samples.Select(
            sample => Math.Sqrt(sample.Slopes.Average(slopes => slopes[axis] * slopes[axis]))));

        double[] slopes = [.. Enumerable.Range(0, box.Dimension).Select(Slope)];
        double[] curvatures = [.. slopes.Select((slope, axis) => slope * Math.Max(box.Width(axis), slope) / 2)];
        double least = curvatures.Max() > 0 ? LeastShare * curvatures.Max() : 1;
        return new(
            Array.ConvertAll(curvatures, curvature => Math.Max(curvature, least)),
            Median(samples.SelectMany(sample => sample.Slopes).Select(Length)));
    }

    public static double Length(double[] vector) => Math.Sqrt(vector.Sum(entry => entry * entry));

    public static double Distance(double[] x, double[] y) => Length([.. x.Zip(y, (a, b) => a - b)]);

    /// <summary>The likely error of a linear model at one place, if it was made at another.</summary>
    public double Error(double[] from, double[] to)
    {
        double sum = 0;
        for (int axis = 0; axis < from.Length; axis++)
        {
            sum += Curvatures[axis] * (to[axis] - from[axis]) * (to[axis] - from[axis]);
        }

        return sum;
    }
}
