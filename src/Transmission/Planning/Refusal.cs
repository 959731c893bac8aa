using MklTE.Problems;

namespace MklTE.Planning;

/// <summary>Says what a run that does not fit would need, and which options would make it fit.</summary>
internal static class Refusal
{
    public static ResourceException Of(Workload work, Budget budget, Forecast[] candidates, bool directOnly)
    {
        var leanest = candidates.MinBy(forecast => forecast.MemoryBytes)!;
        string Need(Forecast forecast) => $"{Amounts.Bytes(forecast.MemoryBytes)} with {forecast.Solver.Name()}";

        string subject = $"A solve of {Amounts.Count(work.Unknowns)} unknowns"
            + (work.Settings.Range is null ? $" for {Amounts.Count(work.Settings.Count)} eigenvalues" : "");
        string memory = $"{subject} needs about {string.Join(" or ", candidates.Select(Need))}"
            + $"{(leanest.Solver == SolverKind.Cluster ? " on a rank" : "")}, and {budget}.";
        string other = budget.HasMemoryFor(leanest) ? OtherLimit(work, budget, leanest) : "";
        string[] remedies = [.. Remedies(work with { Analysed = null }, budget, leanest, directOnly)];
        return new(
            memory + other + (remedies.Length == 0 ? "" : $" What would fit: {string.Join("; or ", remedies)}."));
    }

    private static string OtherLimit(Workload work, Budget budget, Forecast leanest) => Planner.IsIndexable(work)
        ? $" But out-of-core also needs {Amounts.Bytes(leanest.ScratchBytes)} of scratch space, "
            + $"and {budget.Scratch.Value.Folder} has {Amounts.Bytes(budget.Scratch.Value.FreeBytes)} free."
        : $" But its cells list {Amounts.Count(work.CellNodes)} nodes, and the limit is 2³¹.";

    private static IEnumerable<string> Remedies(Workload work, Budget budget, Forecast leanest, bool directOnly)
    {
        var settings = work.Settings;
        Forecast? With(SolveSettings changed) => Planner.Best(work with { Settings = changed }, budget, directOnly);

        // Out of core is the remedy for an analysis that came out larger than its forecast.
        if (settings.Solver != SolverKind.Auto && With(settings with { Solver = SolverKind.Auto }) is { } auto)
        {
            var other = auto.Solver == settings.Solver ? With(settings with { Solver = SolverKind.OutOfCore }) : auto;
            if (other is not null && other.Solver != settings.Solver)
            {
                yield return $"`solver = {other.Solver.Name()}` ({Amounts.Bytes(other.MemoryBytes)})";
            }
        }

        if (settings.Pencil != PencilKind.TwoField && With(settings with { Pencil = PencilKind.TwoField }) is not null)
        {
            yield return "`pencil = two-field`";
        }

        if (settings.Verify && With(settings with { Verify = false }) is not null && With(settings) is null)
        {
            yield return "the same without `verify`";
        }

        double count = Largest(
            Math.Min(settings.Count - 1, work.Unknowns),
            count => With(settings with { Count = (int)count }) is not null);
        if (settings.Range is null && count >= 1 && With(settings) is null)
        {
            yield return FormattableString.Invariant($"`count = {count:F0}`");
        }

        if (LargestMesh(work, budget, directOnly) is { } unknowns)
        {
            yield return $"a mesh of up to {Amounts.Count(unknowns)} unknowns "
                + "(a higher `order` gives more digits from fewer)";
        }

        if (budget.HasMemoryFor(leanest) && Planner.IsIndexable(work))
        {
            yield return "a larger disk, chosen with `scratch`";
        }
        else if (leanest.Solver == SolverKind.Cluster)
        {
            yield return "more ranks, on more machines";
        }

        if (!budget.HasMemoryFor(leanest) && leanest.MemoryBytes < budget.MachineBytes)
        {
            yield return $"`memory = {Amounts.MemoryOption(1.1 * leanest.MemoryBytes)}`";
        }
    }

    /// <summary>The size of the two-field pencil on the finest mesh of this shape that fits.</summary>
    private static double? LargestMesh(Workload work, Budget budget, bool directOnly)
    {
        // Sizes are met only within a tenth, and a mesh of a few cells is no remedy.
        const double Margin = 0.85, Fewest = 1000;
        Workload WithCells(double cells) => work with { Mesh = work.Mesh.WithCells(cells) };
        double cells =
            Largest(Margin * work.Mesh.Cells, cells => Planner.Best(WithCells(cells), budget, directOnly) is not null);
        double unknowns = cells < 1 ? 0 : Amounts.RoundDown(Margin * WithCells(cells).TwoFieldUnknowns);
        return unknowns >= Fewest ? unknowns : null;
    }

    /// <summary>The largest round number up to a bound that fits; under 1 if none does.</summary>
    private static double Largest(double bound, Func<double, bool> fits)
    {
        double value = Math.Floor(Amounts.RoundDown(bound));
        while (value >= 1 && !fits(value))
        {
            value = Math.Floor(Amounts.RoundDown(0.9 * value));
        }

        return value;
    }
}
