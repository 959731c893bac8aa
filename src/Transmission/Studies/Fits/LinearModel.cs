using MklTE.Algebra;

namespace MklTE.Studies.Fits;

/// <summary>A place at which the eigenvalues of a sample, moved along their slopes, come nearest to the data.</summary>
/// <param name="Source">The sample.</param>
/// <param name="Place">The place.</param>
/// <param name="Pairings">Which of its eigenvalues go with which data.</param>
/// <param name="ModelError">How wrong the linear model is likely to be there.</param>
/// <param name="Misfit">The root mean square of the differences that it predicts.</param>
/// <param name="ChiSquared">Their weight against all errors, with mercy for a single outlier.</param>
/// <param name="Cost">Twice the negative logarithm of the odds that a solution lies there, but for a constant.</param>
internal sealed record Proposal(
    Sample Source, double[] Place, Pairing[] Pairings, double ModelError, double Misfit, double ChiSquared,
    double Cost);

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

    private const int MostRematches = 6;

    /// <summary>As shares of the stiffest direction: for finding the pairings, and to choose from after that.</summary>
    private const double FirstDamping = 1e-4;
    private static readonly double[] Dampings = [1e-12, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1];

    /// <summary>For each eigenvalue: how many times the usual error its linear model has.</summary>
    private readonly double[] bends = Array.ConvertAll(sample.Slopes, slopes =>
        metric.TypicalSlope > 0 ? Math.Max(1, Math.Pow(Metric.Length(slopes) / metric.TypicalSlope, 2)) : 1);

    /// <summary>One for each set of pairings on which the descents from the starts end.</summary>
    public List<Proposal> Descend(IEnumerable<double[]> starts)
    {
        List<Proposal> proposals = [];
        HashSet<int> met = [];
        foreach (double[] start in starts)
        {
            var (place, last) = (start, (Pairing[]?)null);
            for (int rematches = 0; rematches <= MostRematches; rematches++)
            {
                var pairings = Matching.Of(data, Predict(place));
                if (last is not null && (pairings.AsSpan().SequenceEqual(last) || rematches == MostRematches))
                {
                    proposals.Add(Best(pairings, place));
                    break;
                }

                if (!met.Add(Signature(pairings)))
                {
                    // From here on it is an earlier descent, or a cycle of this one.
                    proposals.AddRange(proposals.Count == 0 && last is not null ? [Best(last, place)] : []);
                    break;
                }

                (place, last) = (LeastSquares(pairings, place, FirstDamping), pairings);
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

    private double Variance(Pairing pairing, double modelError) => (floor * floor)
        + Math.Pow(data.Noise[pairing.Datum], 2) + Math.Pow(bends[pairing.Eigenvalue] * modelError, 2);

    // A long step along a flat valley fits a little better, but is far less sure.
    private Proposal Best(Pairing[] pairings, double[] near) =>
        Dampings.Select(damping => Judge(pairings, LeastSquares(pairings, near, damping))).MinBy(each => each.Cost)!;

    private Proposal Judge(Pairing[] pairings, double[] place)
    {
        double modelError = metric.Error(sample.Place, place), squares = 0, chiSquared = 0, spread = 0;
        foreach (var pairing in pairings)
        {
            double square = Math.Pow(At(pairing.Eigenvalue, place) - data.LogK[pairing.Datum], 2);
            double variance = Variance(pairing, modelError);
            squares += pairing.Weight * square;
            chiSquared += pairing.Weight * (Tails + 1) * double.LogP1(square / (Tails * variance));
            spread += pairing.Weight * Math.Log(variance);
        }

        double cost = chiSquared + (spread * data.Freedom / data.Count);
        return new(sample, place, pairings, modelError, Math.Sqrt(squares / data.Count), chiSquared, cost);
    }

    // The rows are weighted by their errors at a place nearby. An axis that would leave the box is held at its wall.
    private double[] LeastSquares(Pairing[] pairings, double[] near, double damping)
    {
        int axes = near.Length;
        var (normal, right) = (new DenseMatrix(axes, axes), new DenseMatrix(axes, 1));
        double modelError = metric.Error(sample.Place, near), stiffest = 0;
        foreach (var pairing in pairings)
        {
            double weight = pairing.Weight / Variance(pairing, modelError);
            double[] slopes = sample.Slopes[pairing.Eigenvalue];
            for (int i = 0; i < axes; i++)
            {
                right[i, 0] += weight * slopes[i] * (data.LogK[pairing.Datum] - sample.LogK[pairing.Eigenvalue]);
                stiffest += weight * slopes[i] * slopes[i] / metric.Curvatures[i];
                for (int j = 0; j < axes; j++)
                {
                    normal[i, j] += weight * slopes[i] * slopes[j];
                }
            }
        }

        for (int i = 0; i < axes; i++)
        {
            normal[i, i] += damping * stiffest * metric.Curvatures[i];
        }

        return stiffest > 0 && double.IsFinite(stiffest) ? WithinWalls(normal, right) : sample.Place;
    }

    private double[] WithinWalls(DenseMatrix normal, DenseMatrix right)
    {
        double Held(double step, int axis) =>
            Math.Clamp(step, Math.Max(-reach, -sample.Place[axis]), Math.Min(reach, 1 - sample.Place[axis]));
        double[] step = normal.Solve(right).Data;
        for (int round = 0; round < step.Length; round++)
        {
            int worst = Enumerable.Range(0, step.Length).MaxBy(axis => Math.Abs(step[axis] - Held(step[axis], axis)));
            if (step[worst] == Held(step[worst], worst))
            {
                break;
            }

            for (int j = 0; j < step.Length; j++)
            {
                normal[worst, j] = j == worst ? 1 : 0;
            }

            right[worst, 0] = Held(step[worst], worst);
            step = normal.Solve(right).Data;
        }

        return [.. step.Select((part, axis) => Math.Clamp(sample.Place[axis] + Held(part, axis), 0, 1))];
    }
}
