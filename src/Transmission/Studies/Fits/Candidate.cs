namespace MklTE.Studies.Fits;

/// <summary>A place that has been solved on the final mesh, with its eigenvalues set against the data.</summary>
internal sealed class Candidate
{
    /// <summary>Gauss–Newton gains digits fast. Only a flat or a rough misfit takes more steps than a few.</summary>
    private const int MostSteps = 14;

    /// <summary>A step that would change k by less than this share of the noise is not worth a solve.</summary>
    private const double NegligibleShare = 0.03;

    /// <summary>So many steps that gain nothing end the descent.</summary>
    private const int MostSetbacks = 3;

    /// <summary>The model error that a step may have: at first, and its factors after a gain and a setback.</summary>
    private const double FirstTrust = 3e-3, TrustGrowth = 4, TrustLoss = 10;

    /// <summary>The longest step, as a share of the bounds.</summary>
    private const double Reach = 0.25;

    /// <summary>The most, relative to k, by which a descent is taken to have stopped short.</summary>
    private const double ShortOfEnd = 1e-4;

    private readonly FitData data;

    public Candidate(Sample sample, FitData data) =>
        (Sample, Pairings, this.data) = (sample, Matching.Of(data, sample.LogK), data);

    public Sample Sample { get; }

    public Pairing[] Pairings { get; }

    /// <summary>For each datum, the mean of the copies that go with it.</summary>
    public double[] LogK =>
        [.. Pairings.GroupBy(pairing => pairing.Datum).Select(copies => copies.Average(LogKOf))];

    /// <summary>The root mean square of the differences. Each copy counts with its own.</summary>
    public double Misfit => Math.Sqrt(Pairings.Sum(pairing => pairing.Weight * Square(pairing)) / data.Count);

    public double ChiSquared => Pairings.Sum(pairing => pairing.Weight * Square(pairing)
        / (Math.Pow(data.Noise[pairing.Datum], 2) + Math.Pow(Sample.MeshError, 2)));

    public bool Fits => ChiSquared <= data.ChiSquaredLimit;

    public Spread Spread => field ??= new(Sample, Pairings, data);

    /// <summary>Descends from a place to the least misfit near it. Null if it has too few eigenvalues.</summary>
    /// <param name="start">The place.</param>
    /// <param name="data">The data.</param>
    /// <param name="metric">Gives the errors of the linear models.</param>
    /// <param name="solve">Solves on the final mesh.</param>
    /// <param name="noise">The descent ends if this cannot explain the least misfit that a model predicts.</param>
    public static Candidate? Refine(
        double[] start, FitData data, Metric metric, Func<double[], Sample> solve, double noise)
    {
        Candidate? At(double[] place) => solve(place) is { Slopes.Length: > 0 } sample ? new(sample, data) : null;
        var best = At(start);
        double trust = FirstTrust;
        for (int step = 1, setbacks = 0; best is not null && step < MostSteps && setbacks < MostSetbacks; step++)
        {
            var model = ModelOf(best.Sample, data, metric);
            var proposal = model.StepWithin(trust);
            double change = model.Change(proposal.Pairings, best.Sample.Place, proposal.Place);
            bool isHopeless = IsHopeless(proposal, data, noise + best.Sample.MeshError);
            if (isHopeless || change <= NegligibleShare * data.Noise.Min())
            {
                break;
            }

            if (At(proposal.Place) is { } next && !next.IsWorseThan(best))
            {
                (best, trust) = (next, Math.Max(trust, TrustGrowth * proposal.ModelError));
            }
            else
            {
                (trust, setbacks) = (proposal.ModelError / TrustLoss, setbacks + 1);
            }
        }

        return best;
    }

    /// <summary>Whether a first step from a sample leaves a misfit that no errors can explain.</summary>
    /// <param name="sample">One without slopes shows nothing.</param>
    /// <param name="data">The data.</param>
    /// <param name="metric">Gives the errors of the linear models.</param>
    /// <param name="error">All errors besides that of the step.</param>
    public static bool IsHopeless(Sample sample, FitData data, Metric metric, double error) => sample.Slopes.Length > 0
        && IsHopeless(ModelOf(sample, data, metric).StepWithin(FirstTrust), data, error);

    /// <summary>Whether the data cannot tell another candidate's place from this one.</summary>
    public bool Covers(Candidate other, Metric metric)
    {
        const double Deviations = 2;
        if (Spread.IsValley && other.Spread.IsValley)
        {
            return Matching.AreAlike(Sample, Pairings, other.Sample, other.Pairings);
        }

        // A descent that stopped short is as far from its end as its misfit is above the least.
        double gap = Math.Sqrt(Math.Abs(Math.Pow(other.Misfit, 2) - Math.Pow(Misfit, 2)));
        var model = ModelOf(Sample, data, metric);
        double change = model.Change(Pairings, Sample.Place, other.Sample.Place);
        return change <= (Deviations * data.Noise.Min() / Math.Sqrt(data.Count)) + Math.Min(2 * gap, ShortOfEnd);
    }

    private static LinearModel ModelOf(Sample sample, FitData data, Metric metric) =>
        new(sample, data, metric, sample.MeshError, Reach);

    private static bool IsHopeless(Proposal proposal, FitData data, double error) =>
        proposal.Misfit > Math.Sqrt(data.ChiSquaredLimit / data.Count) * (error + proposal.ModelError);

    // The error of the mesh changes from place to place, so both are weighted by the other's.
    private bool IsWorseThan(Candidate other) =>
        new Candidate(Sample with { MeshError = other.Sample.MeshError }, data).ChiSquared >= other.ChiSquared;

    private double LogKOf(Pairing pairing) => Sample.LogK[pairing.Eigenvalue];

    private double Square(Pairing pairing) => Math.Pow(LogKOf(pairing) - data.LogK[pairing.Datum], 2);
}
