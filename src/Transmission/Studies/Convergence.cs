namespace MklTE;

/// <summary>One eigenvalue on the way from the coarsest mesh to the finest.</summary>
/// <param name="K">Its value at each step; null where a step did not find that many.</param>
/// <param name="Extrapolation">Null if fewer than two steps found it.</param>
/// <param name="Exact">The Bessel root, where there is one.</param>
internal sealed record EigenvalueTrack(double?[] K, Extrapolation? Extrapolation, double? Exact)
{
    public double? TrueError(double? k) => (k - Exact) / Exact is { } error ? Math.Abs(error) : null;
}

/// <summary>The finished steps of a convergence study, and what follows from them.</summary>
internal sealed record Convergence(int Order, IReadOnlyList<StudyStep> Steps, IReadOnlyList<ExactEigenvalue> Exact)
{
    /// <summary>The cancellation or the lack of resources that ended the study early.</summary>
    public Exception? Stop { get; init; }

    public string? Reason => Stop switch
    {
        null => Steps[^1].Reason,
        OperationCanceledException => "The run was interrupted. Run the same command again to go on after the finished steps.",
        _ => Stop.Message,
    };

    public string Status => Reason is null ? "converged" : "incomplete";

    /// <summary>The i-th track follows the i-th smallest eigenvalue of each mesh.</summary>
    public IReadOnlyList<EigenvalueTrack> Tracks()
    {
        double?[] exact = [.. Exact.SelectMany(root => Enumerable.Repeat<double?>(root.K, root.Multiplicity))];
        return [.. Enumerable.Range(0, Steps is [.., var finest] ? finest.K.Length : 0).Select(i => Track(i, 1, exact.ElementAtOrDefault(i)))];
    }

    /// <summary>A track for each distinct exact eigenvalue, which follows the mean of its copies.</summary>
    public IReadOnlyList<EigenvalueTrack> DistinctTracks() =>
        [.. Exact.Select((root, i) => Track(Exact.Take(i).Sum(lower => lower.Multiplicity), root.Multiplicity, root.K)).Where(track => track.K[^1] is not null)];

    private EigenvalueTrack Track(int first, int copies, double? exact)
    {
        double?[] k = [.. Steps.Select(step => step.K.Length >= first + copies ? step.K[first..(first + copies)].Average() : (double?)null)];
        Sample[] samples = [.. Steps.Zip(k).Where(pair => pair.Second is not null).Select(pair => new Sample(pair.First.Size, pair.Second!.Value))];
        return new(k, Extrapolation.Of(samples, 2 * Order), exact);
    }
}
