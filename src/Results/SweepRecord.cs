using System.Numerics;

namespace MklTE.Results;

/// <summary>Everything that one sweep found.</summary>
/// <param name="Names">The parameters that were varied. The last changes fastest from point to point.</param>
/// <param name="Points">Those that were finished, in order.</param>
/// <param name="Branches">
/// With one parameter: each branch's k at each point, or null. A conjugate pair is two branches.
/// </param>
internal sealed record SweepRecord(string[] Names, SweepPoint[] Points, Complex?[][] Branches)
{
    /// <summary>The resolved problem file.</summary>
    public string ProblemText { get; init; } = "";

    /// <summary>Why the sweep is incomplete; null if it is not.</summary>
    public string? Reason { get; init; }

    /// <summary>What ended it early: a cancellation, or a lack of memory or disk. Not saved.</summary>
    public Exception? Stop { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double Seconds { get; init; }

    /// <summary>How the points were come by. Not saved.</summary>
    public SweepEffort Effort { get; init; } = new(0, 0, 0, 0);

    public string Status => Reason is null ? "converged" : "incomplete";

    /// <summary>The parameters by which the eigenvalues were differentiated.</summary>
    public string[] DerivativeNames => Eigenvalue.DerivativeNames(
        Points.SelectMany(point => point.Eigenvalues), Points.SelectMany(point => point.ComplexEigenvalues));
}

/// <summary>Counts of points.</summary>
/// <param name="Searched">Solved in full.</param>
/// <param name="Interpolated">Solved in the span of the modes of others.</param>
/// <param name="Reused">Kept from an earlier run.</param>
/// <param name="Added">Solved between those of the sweep, to follow branches.</param>
internal sealed record SweepEffort(int Searched, int Interpolated, int Reused, int Added);
