using System.Runtime.CompilerServices;

namespace MklTE.Studies.Fits;

/// <summary>A place at which the eigenvalues of a sample, moved along their slopes, come nearest to the data.</summary>
/// <param name="Source">The sample.</param>
/// <param name="Place">The place.</param>
/// <param name="Pairings">Which of its eigenvalues go with which data.</param>
/// <param name="ModelError">How wrong the linear model is likely to be there.</param>
/// <param name="Misfit">The root mean square of the differences that it predicts.</param>
/// <param name="ChiSquared">Their weight against all errors, with mercy for a single outlier.</param>
/// <param name="Cost">Twice the negative logarithm of the odds that a solution lies there.</param>
internal sealed record Proposal(
    Sample Source, double[] Place, Pairing[] Pairings, double ModelError, double Misfit, double ChiSquared,
    double Cost)
{
    /// <summary>For data with gaps: about how many places in the box would match as well by chance.</summary>
    public double Chance => Math.Exp(Cost / 2);
}

/// <summary>The eigenvalues near a sample as linear functions, with errors that grow with the distance.</summary>
/// <param name="sample">It has slopes.</param>
/// <param name="data">The data.</param>
/// <param name="metric">Gives those errors.</param>
/// <param name="floor">The error at the sample itself, apart from the noise.</param>
/// <param name="reach">The longest step along an axis.</param>
internal sealed class LinearModel(Sample sample, FitData data, Metric metric, double floor, double reach)
{
    /// <summary>The degrees of freedom of Student's t, whose tails allow for a branch that bends sharply.</summary>
    private const double Tails = 4;

    /// <summary>The most that one datum adds to χ² if it can be spared: the sample may well lack its branch.</summary>
    private const double OfMissing = 14;

    private const int MostRematches = 6;

    /// <summary>As shares of the stiffest direction: for finding the pairings, and to choose from after that.</summary>
    private const double FirstDamping = 1e-4;
    private static readonly double[] Dampings = [1e-12, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1];

    /// <summary>For each eigenvalue: how many times the usual error its linear model has.</summary>
    private readonly double[] bends = Array.ConvertAll(sample.Slopes, slopes =>
        metric.TypicalSlope > 0 ? Math.Max(1, Math.Pow(Metric.Length(slopes) / metric.TypicalSlope, 2)) : 1);

    private readonly double costOfCrowding = data.Match == MatchKind.Some ? CostOfCrowding(sample, data, metric) : 0;

    private bool CanSpareOne => data.Match == MatchKind.Some && data.Count > data.Unknowns + 1;

    /// <summary>One for each set of pairings that the descents from the starts meet.</summary>
    public List<Proposal> Descend(IEnumerable<double[]> starts)
    {
        List<Proposal> proposals = [];
        HashSet<int> met = [];
        foreach (double[] start in starts)
        {
            double[] place = start;
            for (int rematches = 0; rematches <= MostRematches; rematches++)
            {
                var pairings = Matching.Of(data, Predict(place));
                if (!met.Add(Signature(pairings)))
                {
                    break;
                }

                place = LeastSquares(pairings, place, FirstDamping);
                proposals.Add(Best(pairings, place));
            }
        }

        return proposals;
    }

    /// <summary>The sample itself, with no step.</summary>
    public Proposal Here() => Judge(Matching.Of(data, sample.LogK), sample.Place);

    /// <summary>The least damped step for the sample's own pairings whose model error is within a bound.</summary>
    public Proposal StepWithin(double modelError)
    {
        const double Growth = 4;
        var pairings = Matching.Of(data, sample.LogK);
        for (double damping = Dampings[0]; ; damping *= Growth)
        {
            double[] place = LeastSquares(pairings, sample.Place, damping);
            if (!(metric.Error(sample.Place, place) > modelError))
            {
                return Judge(pairings, place);
            }
        }
    }

    /// <summary>The change of the paired eigenvalues between two places, as a root mean square.</summary>
    public double Change(Pairing[] pairings, double[] from, double[] to) => Math.Sqrt(
        pairings.Sum(pairing => pairing.Weight * Math.Pow(At(pairing.Eigenvalue, to) - At(pairing.Eigenvalue, from), 2))
        / data.Count);

    // With ρ eigenvalues to a unit of log k and slopes s, the box has some (ρs)^unknowns places at which as many data
    // as unknowns match. Each further datum then matches, to within σ, with a chance of √(2π) ρσ.
    private static double CostOfCrowding(Sample sample, FitData data, Metric metric)
    {
        var (low, high) = Sampler.Window(data, isRough: true);
        double density = sample.LogK.Length / (Math.Log(high / low) / 2);
        double places = Math.Pow(Math.Max(1, density * metric.TypicalSlope), data.Unknowns);
        return 2 * Math.Log(places * Math.Pow(Math.Sqrt(2 * Math.PI) * density, data.Freedom));
    }

    private static double Square(double x) => x * x;

    // By the values of the eigenvalues, so that it is the same for exact copies.
    private int Signature(Pairing[] pairings)
    {
        const double Resolution = 1e-7;
        long hash = 0;
        foreach (var (datum, eigenvalue, _) in pairings)
        {
            hash = unchecked((hash * 1_000_003) + (long)(sample.LogK[eigenvalue] / Resolution) + datum);
        }

        return hash.GetHashCode();
    }

    private double At(int eigenvalue, double[] place)
    {
        double value = sample.LogK[eigenvalue];
        for (int axis = 0; axis < place.Length; axis++)
        {
            value += sample.Slopes[eigenvalue][axis] * (place[axis] - sample.Place[axis]);
        }

        return value;
    }

    private double[] Predict(double[] place)
    {
        var values = new double[sample.LogK.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = At(j, place);
        }

        return values;
    }

    private double Variance(Pairing pairing, double modelError) =>
        Square(floor) + Square(data.Noise[pairing.Datum]) + Square(bends[pairing.Eigenvalue] * modelError);

    // A long step along a flat valley fits a little better, but is far less sure. And among data with gaps, one may
    // belong to a branch that is not yet real at the sample, so each is left out in turn.
    private Proposal Best(Pairing[] pairings, double[] near)
    {
        var places = Dampings.Select(damping => LeastSquares(pairings, near, damping)).Concat(
            Enumerable.Range(0, CanSpareOne ? data.Count : 0)
                .Select(datum => LeastSquares(pairings, sample.Place, FirstDamping, leftOut: datum)));
        return places.Select(place => Judge(pairings, place)).MinBy(each => each.Cost)!;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Proposal Judge(Pairing[] pairings, double[] place)
    {
        double modelError = metric.Error(sample.Place, place), squares = 0, chiSquared = 0, worst = 0, spread = 0;
        foreach (var pairing in pairings)
        {
            double square = Square(At(pairing.Eigenvalue, place) - data.LogK[pairing.Datum]);
            double variance = Variance(pairing, modelError);
            squares += pairing.Weight * square;
            double own = pairing.Weight * (Tails + 1) * double.LogP1(square / (Tails * variance));
            (chiSquared, worst) = (chiSquared + own, Math.Max(worst, own));
            spread += pairing.Weight * Math.Log(variance);
        }

        chiSquared -= CanSpareOne ? Math.Max(0, worst - OfMissing) : 0;
        double cost = chiSquared + (spread * data.Freedom / data.Count) + costOfCrowding;
        return new(sample, place, pairings, modelError, Math.Sqrt(squares / data.Count), chiSquared, cost);
    }

    // The rows are weighted by their errors at a place nearby.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] LeastSquares(Pairing[] pairings, double[] near, double damping, int leftOut = -1)
    {
        var equations = new NormalEquations(near.Length);
        double modelError = metric.Error(sample.Place, near);
        foreach (var pairing in pairings)
        {
            double weight = pairing.Datum == leftOut ? 0 : pairing.Weight / Variance(pairing, modelError);
            double gap = data.LogK[pairing.Datum] - sample.LogK[pairing.Eigenvalue];
            equations.Add(sample.Slopes[pairing.Eigenvalue], gap, weight);
        }

        return equations.TryDamp(damping, metric.Curvatures) ? equations.StepFrom(sample.Place, reach) : sample.Place;
    }
}
