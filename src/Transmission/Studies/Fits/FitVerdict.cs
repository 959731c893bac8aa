using static System.FormattableString;

namespace MklTE.Studies.Fits;

/// <summary>Decides which candidates are solutions, and puts into words how far they can be trusted.</summary>
internal sealed class FitVerdict(ParametricProblem problem, SearchBox box, FitData data, Run run)
{
    /// <summary>
    /// Values from another program are often printed with more digits than are right. A misfit up to this one is put
    /// down to that, unless the noise was stated.
    /// </summary>
    public const double PlausibleError = 1e-4;

    /// <summary>From this share of the noise on, the error of the mesh is not small beside it.</summary>
    private const double SmallShare = 0.5;

    public required bool NoiseIsGiven { get; init; }

    public void WarnOfSearch(BoxSearch search)
    {
        if (search.HasTooMany || search.WasCutShort)
        {
            run.Warn("So many places come near the data that not all of them were tried, and solutions may be missing. "
                + "Give more eigenvalues, or narrower bounds.");
        }

        WarnOfPart(
            search, sample => sample.IsCrowded, "has so many eigenvalues among the data that any data would match");
        WarnOfPart(search, sample => sample.IsIncomplete, "has eigenvalues that could not all be found");
    }

    public FitResult Of(List<Candidate> candidates, Metric? metric, string? accuracyShortfall, double seconds)
    {
        var closest = candidates.MinBy(candidate => candidate.Misfit);
        var judged = data;
        if (!NoiseIsGiven && !candidates.Exists(candidate => candidate.Fits) && closest?.Misfit <= PlausibleError)
        {
            double noise = closest.Misfit * Math.Sqrt((double)data.Count / data.Freedom);
            judged = data.WithNoiseOfAtLeast(noise);
            candidates = candidates.ConvertAll(candidate => new Candidate(candidate.Sample, judged));
            run.Warn("Nothing matches the data to their last digit. They are taken to be off by "
                + Invariant($"{noise:0.0e+00}, as the best fit suggests. State their error with `noise`."));
        }

        List<Candidate> solutions = [];
        foreach (var candidate in candidates.Where(each => each.Fits).OrderBy(each => each.Misfit))
        {
            solutions.AddRange(solutions.Exists(better => better.Covers(candidate, metric!)) ? [] : [candidate]);
        }

        Warn(solutions.Count == 0 && closest is not null ? [closest] : solutions, solutions.Count > 0, judged);
        return new(
            [.. solutions.Select(Describe).OrderBy(solution => solution.Misfit)],
            solutions.Count == 0 && closest is not null ? Describe(closest) : null,
            solutions.Count == 0 ? NothingFits(closest) : accuracyShortfall,
            [.. run.Warnings])
        {
            Noise = data.AsGiven(judged.Noise),
            Seconds = seconds,
        };
    }

    private static string Listed(IEnumerable<string> names) => string.Join(" and ", names.Select(name => $"'{name}'"));

    private void WarnOfPart(BoxSearch search, Func<Sample, bool> isLeftOut, string trouble)
    {
        if (search.Samples.FirstOrDefault(isLeftOut) is { } sample)
        {
            run.Warn($"A part of the bounds, as at {problem.Describe(box.ValuesAt(sample.Place))}, {trouble}. "
                + "Solutions there may be missing; narrow the bounds to leave it out.");
        }
    }

    private string NothingFits(Candidate? closest)
    {
        string hint = data.Match == MatchKind.Some
            ? "Check the medium, the bounds and `noise`."
            : "Check the medium, the bounds and `noise`; if eigenvalues may be missing from the data, `match = some`.";
        return closest is null
            ? $"Nothing within the bounds fits: the medium has too few eigenvalues near the data. {hint}"
            : Invariant($"Nothing within the bounds fits: the least misfit is {closest.Misfit:0.0e+00}, ")
                + Invariant($"at {problem.Describe(box.ValuesAt(closest.Sample.Place))}, and the noise is ")
                + Invariant($"{data.Noise.Max():0.0e+00}. {hint}");
    }

    private void Warn(List<Candidate> shown, bool areSolutions, FitData judged)
    {
        shown.SelectMany(candidate => candidate.Sample.Warnings).ToList().ForEach(run.Warn);
        string[] Where(Func<Candidate, int, bool> holds) =>
            [.. problem.Names.Where((_, axis) => shown.Exists(candidate => holds(candidate, axis)))];
        if (areSolutions && Where((candidate, axis) => !candidate.Spread.Determines(axis)) is [_, ..] free)
        {
            run.Warn($"The data do not determine {Listed(free)}: other values within the bounds fit as well. "
                + "Give more eigenvalues, or fix a parameter with `set`.");
        }

        bool IsOnBound(Candidate candidate, int axis) =>
            candidate.Sample.Place[axis] is 0 or 1 && candidate.Spread.Determines(axis);
        if (Where(IsOnBound) is [_, ..] bounded)
        {
            run.Warn($"A fit lies on a bound of {Listed(bounded)}, and a better one may lie beyond it.");
        }

        double noise = judged.Noise.Min(), error = shown.Select(each => each.Sample.MeshError).DefaultIfEmpty().Max();
        if (error > SmallShare * noise)
        {
            double advised = Math.Max(Math.Pow(10, Math.Floor(Math.Log10(SmallShare * noise))), 1e-10);
            run.Warn(Invariant($"The error of the mesh, about {error:0.0e+00}, is not small beside the noise of ")
                + Invariant($"{noise:0.0e+00}. It moves the parameters by more than their uncertainty says, and may ")
                + Invariant($"let wrong ones fit. Use `accuracy = {advised:0e+0}`."));
        }

        if (areSolutions && data.Count <= data.Unknowns && !shown.Exists(candidate => candidate.Spread.IsValley))
        {
            run.Warn("There are no more data than unknowns, so a small misfit does not confirm the medium.");
        }
    }

    private FitSolution Describe(Candidate candidate)
    {
        double[] values = box.ValuesAt(candidate.Sample.Place);
        var spread = candidate.Spread;
        IReadOnlyDictionary<string, double> Scaled(Func<int, double> share) => problem.Named(values.Select(
            (value, axis) => !spread.Determines(axis) ? box.Unknowns[axis].High - box.Unknowns[axis].Low
                : share(axis) * box.Stretch(axis, value)));

        return new()
        {
            Parameters = problem.Named(values),
            Uncertainty = Scaled(spread.FromNoise),
            MeshUncertainty = Scaled(axis => spread.FromBias(axis, candidate.Sample.MeshError)),
            Undetermined = [.. problem.Names.Where((_, axis) => !spread.Determines(axis))],
            K = data.AsGiven(candidate.LogK.Select(Math.Exp)),
            Differences = data.AsGiven(candidate.LogK.Zip(data.LogK, (own, datum) => double.ExpM1(own - datum))),
            MeshError = candidate.Sample.MeshError,
        };
    }
}
