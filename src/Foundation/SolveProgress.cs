namespace MklTE;

/// <summary>Where a run stands.</summary>
public sealed class SolveProgress
{
    internal SolveProgress(string phase, string detail, double? fraction) =>
        (Phase, Detail, Fraction) = (phase, detail, fraction);

    /// <summary>"mesh", "assembly", "factorization", "eigensolve" or "output".</summary>
    public string Phase { get; }

    /// <summary>A few words for people to read; may be empty.</summary>
    public string Detail { get; }

    /// <summary>The finished share of the phase, from 0 to 1, where it is known.</summary>
    public double? Fraction { get; }
}
