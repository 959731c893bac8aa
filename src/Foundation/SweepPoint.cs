namespace MklTE;

/// <summary>The eigenvalues at one point of a sweep, as a solve would list them.</summary>
public sealed class SweepPoint
{
    internal SweepPoint(IReadOnlyDictionary<string, double> parameters) => Parameters = parameters;

    /// <summary>The values of the parameters that are varied.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>The real eigenvalues in ascending order, each as often as its multiplicity.</summary>
    public IReadOnlyList<Eigenvalue> Eigenvalues { get; internal init; } = [];

    /// <summary>One of each conjugate pair, if complex eigenvalues were asked for.</summary>
    public IReadOnlyList<ComplexEigenvalue> ComplexEigenvalues { get; internal init; } = [];

    /// <summary>Whether the problem has no meaning here, as where the medium has no contrast.</summary>
    public bool IsSkipped { get; internal init; }

    /// <summary>Why the point was skipped or its lists are incomplete; null if they are complete.</summary>
    public string? Reason { get; internal init; }

    /// <summary>The real k between which the list is complete.</summary>
    internal (double From, double UpTo) Searched { get; init; }

    internal IReadOnlyList<string> Warnings { get; init; } = [];

    internal string Status => IsSkipped ? "skipped" : Reason is null ? "converged" : "incomplete";
}
