using MathNet.Numerics.Distributions;
using MklTE.Problems;
using static System.FormattableString;

namespace MklTE.Studies.Fits;

/// <summary>The measured eigenvalues in ascending order, as logarithms, so that differences are relative.</summary>
/// <param name="LogK">The data.</param>
/// <param name="Noise">The standard deviation of each.</param>
/// <param name="Given">The place of each in the user's list.</param>
/// <param name="Match">Which eigenvalues they are.</param>
/// <param name="Unknowns">The number of parameters to find.</param>
internal sealed record FitData(double[] LogK, double[] Noise, int[] Given, MatchKind Match, int Unknowns)
{
    /// <summary>The chance that the true parameters pass the test of their misfit.</summary>
    private const double Confidence = 0.9999;

    /// <summary>What the eigensolver leaves of k. No datum can be matched more closely.</summary>
    private const double LeastNoise = 1e-11;

    public int Count => LogK.Length;

    public double Lowest => Math.Exp(LogK[0]);

    public double Highest => Math.Exp(LogK[^1]);

    /// <summary>The data that are left to test a fit, and at least one.</summary>
    public int Freedom => Math.Max(1, Count - Unknowns);

    /// <summary>The largest sum of squared differences, in standard deviations, that passes.</summary>
    public double ChiSquaredLimit { get; } = ChiSquared.InvCDF(Math.Max(1, LogK.Length - Unknowns), Confidence);

    public static FitData Of(StudySettings study)
    {
        if (study.Unknown.Count == 0)
        {
            throw new InputException("A fit needs a parameter to find, with its bounds: `unknown = a=0.05:50`.");
        }

        var measured = study.Measured
            ?? throw new InputException("A fit needs eigenvalues to match: `measured = 5.2036,5.8861`, or a file.");
        int[] order = [.. Enumerable.Range(0, measured.K.Length).OrderBy(i => measured.K[i])];
        if (study.Match == MatchKind.Distinct && measured.K.GroupBy(k => k).FirstOrDefault(k => k.Count() > 1) is { } k)
        {
            throw new InputException(Invariant($"`measured`: {k.Key} is given more than once. ")
                + "If the data have each copy of a multiple eigenvalue, say `match = all`.");
        }

        double[] rounding = measured.RoundingErrors;
        return new(
            [.. order.Select(i => Math.Log(measured.K[i]))],
            [.. order.Select(i => Math.Max(LeastNoise, study.Noise ?? rounding[i]))],
            order, study.Match, study.Unknown.Count);
    }

    public FitData WithNoiseOfAtLeast(double least) =>
        this with { Noise = Array.ConvertAll(Noise, noise => Math.Max(noise, least)) };

    /// <summary>Values for the sorted data, in the order of the user's list.</summary>
    public T[] AsGiven<T>(IEnumerable<T> values) =>
        [.. values.Zip(Given).OrderBy(entry => entry.Second).Select(entry => entry.First)];
}
