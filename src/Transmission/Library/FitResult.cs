namespace MklTE;

/// <summary>What a fit found.</summary>
public sealed class FitResult
{
    internal FitResult(
        IReadOnlyList<FitSolution> solutions, FitSolution? closest, string? reason, IReadOnlyList<string> warnings) =>
        (Solutions, Closest, Reason, Warnings) = (solutions, closest, reason, warnings);

    /// <summary>Each distinct set of values that matches the data, the best first.</summary>
    public IReadOnlyList<FitSolution> Solutions { get; }

    /// <summary>If nothing fits, the values that came nearest; null otherwise.</summary>
    public FitSolution? Closest { get; }

    /// <summary>False if nothing fits, or if the accuracy that was asked for was not reached.</summary>
    public bool IsComplete => Reason is null;

    /// <summary>Why the fit is incomplete and what to try; null if it is complete.</summary>
    public string? Reason { get; }

    /// <summary>What deserves caution, such as a parameter that the data do not determine.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The relative standard deviation that each datum was taken to have.</summary>
    internal IReadOnlyList<double> Noise { get; init; } = [];

    internal double Seconds { get; init; }
}
