using System.Text.Json.Nodes;

namespace MklTE.Cli;

/// <summary>A comparison as text, JSON, CSV and picture.</summary>
internal static class ComparisonReport
{
    private const string Absent = "-";

    public static void WriteText(TextWriter output, ComparisonLevel level)
    {
        var solved = level.Runs.LastOrDefault(run => run.WasSolved);
        string mesh = solved?.Json["mesh"] is { } counts
            ? $": {Format.Count((long)counts["vertices"]!)} vertices, {Format.Count((long)counts["cells"]!)} cells, "
                + $"solver {solved.Json["solver"]}"
            : "";
        output.WriteLine($"{(level.Number > 1 ? "\n" : "")}Level {level.Number}{mesh}\n");
        Table(level).WriteTo(output);
        output.WriteLine();
        if (solved is { K.Length: > 0 })
        {
            output.WriteLine($"k = {string.Join(", ", solved.K.Select(k => Format.Significant(k, 8)))}");
        }

        if (level.LargestDifference is { } difference)
        {
            output.WriteLine($"Largest relative difference in k between the pencils: {Format.Small(difference)}");
        }

        foreach (var run in level.Runs.Where(run => run.Reason is not null))
        {
            output.WriteLine(Format.Printable($"{run.Pencil}, {run.Status}: {run.Reason}"));
        }
    }

    public static JsonObject ToJson(IEnumerable<ComparisonLevel> levels, string? reason)
    {
        var json = new JsonObject { ["status"] = reason is null ? "converged" : "incomplete" };
        if (reason is not null)
        {
            json["reason"] = reason;
        }

        json["levels"] = JsonOutput.Array(levels, level => new JsonObject
        {
            ["level"] = level.Number,
            ["pencils"] = JsonOutput.Array(level.Runs, run => run.Json.DeepClone()),
            ["ratios"] = Members(level.Pairs, pair => (pair.Key, Ratios(pair.Larger, pair.Smaller))),
            ["largestDifference"] = JsonOutput.Number(level.LargestDifference),
        });
        return json;
    }

    public static void WriteCsv(TextWriter output, IEnumerable<ComparisonLevel> levels)
    {
        Quantity[] related = [Quantity.Unknowns, Quantity.TotalTime, Quantity.PeakMemory];
        CsvOutput.WriteRow(output,
        [
            "level", "pencil", "status", .. Quantity.All.Select(quantity => quantity.Key),
            .. related.Select(quantity => $"{quantity.Key}Ratio"), "k1", "largestDifference",
        ]);
        foreach (var (level, run) in levels.SelectMany(level => level.Runs, (level, run) => (level, run)))
        {
            CsvOutput.WriteRow(output,
            [
                level.Number, run.Pencil, run.Status, .. Quantity.All.Select(quantity => quantity.Of(run)),
                .. related.Select(quantity => quantity.Ratio(run, level.TwoField)),
                run.K.FirstOrDefault(double.NaN), level.LargestDifference,
            ]);
        }
    }

    // Against the size of the smallest pencil, so that the points of one mesh stand above one another.
    public static void Plot(string path, IReadOnlyList<ComparisonLevel> levels)
    {
        double[] sizes = [.. levels.Select(level => Quantity.Unknowns.Of(level.TwoField) ?? double.NaN)];
        PlotPanel Panel(string label, Quantity quantity, double unit) =>
            new(
                "unknowns of the two-field pencil",
                label,
                [
                    .. levels[0]
                        .Runs.Select(
                            (run, pencil) =>
                                new PlotSeries(
                                    run.Pencil,
                                    sizes,
                                    [.. levels.Select(level => quantity.Of(level.Runs[pencil]) / unit ?? double.NaN)])),
                ]);

        LogLogPlot.Save(
            path,
            "The three pencils on the same meshes",
            [Panel("total time / s", Quantity.TotalTime, 1), Panel("peak memory / MiB", Quantity.PeakMemory, 1 << 20)]);
    }

    private static TextTable Table(ComparisonLevel level)
    {
        var table = new TextTable(
            ["", .. level.Runs.Select(run => run.Pencil), "undefl./defl.", "undefl./two-field"])
        { LeftColumns = 1 };
        foreach (var quantity in Quantity.All.Where(quantity => level.Runs.Any(run => quantity.Of(run) is not null)))
        {
            table.Add([
                quantity.Label,
                .. level.Runs.Select(run => quantity.Of(run) is { } value ? quantity.Show(value) : Absent),
                .. level
                    .Runs[1..]
                    .Select(run =>
                        quantity.Ratio(level.Undeflated, run) is { } ratio && double.IsFinite(ratio)
                            ? $"{ratio:F2}"
                            : Absent),
            ]);
        }

        return table;
    }

    private static JsonObject Ratios(PencilRun larger, PencilRun smaller) => Members(
        Quantity.All.Where(quantity => quantity != Quantity.PredictedMemory),
        quantity => (quantity.Key, JsonOutput.Number(quantity.Ratio(larger, smaller))));

    private static JsonObject Members<T>(IEnumerable<T> items, Func<T, (string Key, JsonNode? Value)> member) =>
        new(items.Select(member).Select(pair => KeyValuePair.Create(pair.Key, pair.Value)));
}
