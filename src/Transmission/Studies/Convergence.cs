namespace MklTE.Studies;

/// <summary>One eigenvalue on the way from the coarsest mesh to the finest.</summary>
/// <param name="K">Its value at each step; null where a step did not find that many.</param>
/// <param name="Extrapolation">Null if fewer than two steps found it.</param>
/// <param name="Exact">The Bessel root, where there is one.</param>
internal sealed record EigenvalueTrack(double?[] K, Extrapolation? Extrapolation, double? Exact)
{
    public double? TrueError(double? k) => (k - Exact) / Exact is { } error ? Math.Abs(error) : null;
}

/// <summary>The finished steps of a convergence study, and what follows from them.</summary>
internal sealed record Convergence(
    int Order, int Count, IReadOnlyList<StudyStep> Steps, IReadOnlyList<ExactEigenvalue> Exact)
{
    /// <summary>The cancellation or the lack of resources that ended the study early.</summary>
    public Exception? Stop { get; init; }

    public string? Reason => Stop switch
    {
        null => Steps[^1].Reason,
        OperationCanceledException =>
            "The run was interrupted. Run the same command again to go on after the finished steps.",
        _ => Stop.Message,
    };

    public string Status => Reason is null ? "converged" : "incomplete";

    /// <summary>The smallest eigenvalues of the finest mesh, each followed back by the shape of its mode.</summary>
    public IReadOnlyList<EigenvalueTrack> Tracks()
    {
        double?[] exact = [.. Exact.SelectMany(root => Enumerable.Repeat<double?>(root.K, root.Multiplicity))];
        return [.. Follow().Select((k, i) => Track(k, exact.ElementAtOrDefault(i)))];
    }

    /// <summary>A track for each distinct exact eigenvalue, which follows the mean of its copies.</summary>
    public IReadOnlyList<EigenvalueTrack> DistinctTracks()
    {
        double?[][] followed = Follow();
        return
        [
            .. from root in Exact.Index()
               let copies = followed.Skip(Exact.Take(root.Index).Sum(lower => lower.Multiplicity))
                   .Take(root.Item.Multiplicity).ToList()
               where copies.Count == root.Item.Multiplicity
               select Track([.. Steps.Select((_, step) => copies.Average(k => k[step]))], root.Item.K),
        ];
    }

    // [mode][step]
    private double?[][] Follow()
    {
        int[] places = [.. Enumerable.Range(0, Steps is [.., var finest] ? Math.Min(Count, finest.K.Length) : 0)];
        double?[][] k = Array.ConvertAll(places, _ => new double?[Steps.Count]);
        for (int step = Steps.Count - 1; step >= 0; step--)
        {
            int[] before = step > 0 ? ModeSketch.Match(Steps[step], Steps[step - 1]) : [];
            foreach (var (mode, place) in places.Index().Where(entry => entry.Item >= 0))
            {
                (k[mode][step], places[mode]) = (Steps[step].K[place], step > 0 ? before[place] : -1);
            }
        }

        return k;
    }

    private EigenvalueTrack Track(double?[] k, double? exact)
    {
        var samples = Steps.Zip(k).Where(pair => pair.Second is not null)
            .Select(pair => new Sample(pair.First.Size, pair.Second!.Value));
        return new(k, Extrapolation.Of([.. samples], 2 * Order), exact);
    }
}
