using MklTE.Problems;
using MklTE.Studies.Fits;
using MklTE.Studies.Sweeps;

namespace MklTE;

// The options and the work of the verbs sweep and fit.
public sealed partial record Problem
{
    /// <summary>The evenly spaced values of a <see cref="Sweep"/>, ends included. Several make a grid.</summary>
    public IReadOnlyList<(string Name, double Low, double High, int Points)> Vary
    {
        get => [.. Study.Vary.Select(axis => (axis.Name, axis.First, axis.Last, axis.Points))];
        init => Study = Study with
        {
            Vary = Checked(
                "vary", value.Select(axis => new SweepAxis(axis.Name, axis.Low, axis.High, axis.Points)),
                axis => axis.Name, axis => axis.Complaint),
        };
    }

    /// <summary>The parameters that a <see cref="Fit"/> is to find, with their bounds.</summary>
    public IReadOnlyList<(string Name, double Low, double High)> Unknown
    {
        get => [.. Study.Unknown.Select(unknown => (unknown.Name, unknown.Low, unknown.High))];
        init => Study = Study with
        {
            Unknown = Checked(
                "unknown", value.Select(unknown => new UnknownParameter(unknown.Name, unknown.Low, unknown.High)),
                unknown => unknown.Name, unknown => unknown.Complaint),
        };
    }

    /// <summary>The real eigenvalues k that a <see cref="Fit"/> is to match.</summary>
    public IReadOnlyList<double> Measured
    {
        get => [.. Study.Measured?.K ?? []];
        init => Study = Study with { Measured = value.Count == 0 ? null : Measurements.Of(value) };
    }

    /// <summary>Which of the eigenvalues the measured ones are.</summary>
    public MatchKind Match
    {
        get => Study.Match;
        init => Study = Study with { Match = Limits.Require("match", value, Limits.Choice) };
    }

    /// <summary>The relative standard deviation of the measured values; null for that of their last digits.</summary>
    public double? Noise
    {
        get => Study.Noise;
        init => Study =
            Study with { Noise = value is { } given ? Limits.Require("noise", given, Limits.Fraction) : null };
    }

    private StudySettings Study { get => Description.Study; init => Description = Description with { Study = value }; }

    /// <summary>The same problem with <see cref="Measured"/> read from a column or a row of a text file.</summary>
    /// <exception cref="InputException">The file cannot be read, or is ambiguous.</exception>
    public Problem WithMeasurements(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var culture = new InvariantCultureScope();
        return this with { Study = Study with { Measured = Measurements.Read(path) } };
    }

    /// <summary>Solves at each of the values in <see cref="Vary"/>, and follows the branches.</summary>
    /// <exception cref="InputException">No point has a valid mesh and medium.</exception>
    /// <exception cref="ResourceException">The machine lacks MKL, memory or disk.</exception>
    /// <exception cref="OperationCanceledException">The sweep was cancelled.</exception>
    public SweepResult Sweep(IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        using var culture = new InvariantCultureScope();
        var sweep = new Sweep(Description, new(Threads, progress, cancellation)).Solve();
        bool isCancelled = sweep.Stop is OperationCanceledException;
        return isCancelled ? throw new OperationCanceledException(cancellation) : new(sweep);
    }

    /// <summary>
    /// Finds the values of the <see cref="Unknown"/> parameters at which the eigenvalues match the measured ones. That
    /// nothing fits is no exception: see <see cref="FitResult.IsComplete"/>.
    /// </summary>
    /// <exception cref="InputException">The data, the mesh or the medium are not valid.</exception>
    /// <exception cref="ResourceException">The machine lacks MKL, memory or disk.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public FitResult Fit(IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        using var culture = new InvariantCultureScope();
        return new Fit(Description, new(Threads, progress, cancellation)).Solve();
    }

    private static T[] Checked<T>(string key, IEnumerable<T> given, Func<T, string> nameOf, Func<T, string?> check)
    {
        HashSet<string> names = [];
        string? Complaint(T entry) =>
            names.Add(Problems.Parameters.RequireName(nameOf(entry), key)) ? check(entry) : "is given twice.";
        return [.. given.Select(entry => Limits.Require(key, entry, Complaint))];
    }
}
