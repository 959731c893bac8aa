namespace MklTE.Studies.Fits;

/// <summary>A part of the box, how it is sampled, and the proposals in it that are still untried.</summary>
/// <param name="Survey">Its first samples.</param>
/// <param name="Solve">Gives a sample, and a rougher one if it is told that no solution is near.</param>
/// <param name="Crew">Several at once.</param>
/// <param name="Starts">For each unknown: the descents within the model of one of the first samples.</param>
internal sealed record SearchPart(Survey Survey, Func<double[], bool, Run, Sample> Solve, Crew Crew, int Starts)
{
    public List<Proposal> Pool { get; } = [];

    /// <summary>The proposals that need no further sample, and that may fit.</summary>
    public List<Proposal> Finalists { get; } = [];
}
