using System.Collections.ObjectModel;

namespace MklTE;

/// <summary>One set of values for the unknown parameters, and how well it matches the data.</summary>
public sealed class FitSolution
{
    internal FitSolution()
    {
    }

    /// <summary>The values.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; internal init; } = None;

    /// <summary>
    /// One standard deviation of each, absolute, from the noise of the data. For a parameter that is not determined it
    /// is the width of its bounds.
    /// </summary>
    public IReadOnlyDictionary<string, double> Uncertainty { get; internal init; } = None;

    /// <summary>How far the error of the mesh may have moved each, absolute. It comes on top.</summary>
    public IReadOnlyDictionary<string, double> MeshUncertainty { get; internal init; } = None;

    /// <summary>The parameters for which other values within the bounds fit as well.</summary>
    public IReadOnlyList<string> Undetermined { get; internal init; } = [];

    /// <summary>The eigenvalue that goes with each datum, in the order of the data.</summary>
    public IReadOnlyList<double> K { get; internal init; } = [];

    /// <summary>Each of those over its datum, less 1.</summary>
    public IReadOnlyList<double> Differences { get; internal init; } = [];

    /// <summary>The root mean square of the differences.</summary>
    public double Misfit => Math.Sqrt(Differences.Average(difference => difference * difference));

    /// <summary>The largest relative error that the mesh is likely to leave in those eigenvalues.</summary>
    public double MeshError { get; internal init; }

    private static ReadOnlyDictionary<string, double> None => ReadOnlyDictionary<string, double>.Empty;
}
