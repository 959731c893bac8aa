using System.Text.Json.Nodes;

namespace MklTE.Cli;

/// <summary>One pencil on one mesh: the JSON of its solve, or of why there was none.</summary>
internal sealed record PencilRun(JsonNode Json)
{
    public string Pencil => (string)Json["pencil"]!;

    public string Status => (string)Json["status"]!;

    public string? Reason => (string?)Json["reason"];

    public bool WasSolved => Json["eigenvalues"] is not null;

    public double[] K => [.. (Json["eigenvalues"]?.AsArray() ?? []).Select(value => (double)value!["k"]!)];

    public IEnumerable<string> Warnings => (Json["warnings"]?.AsArray() ?? []).Select(warning => (string)warning!);

    public static PencilRun Skipped(PencilKind pencil, long unknowns, long predictedBytes, string reason) => new(JsonNode.Parse(
        new JsonObject
        {
            ["status"] = "skipped",
            ["reason"] = reason,
            ["pencil"] = pencil.Name(),
            ["unknowns"] = unknowns,
            ["predictedMemoryBytes"] = predictedBytes,
        }.ToJsonString())!);
}

/// <summary>A figure of a run, with its name in JSON and CSV and its look in a table.</summary>
internal sealed record Quantity(string Key, string Label, Func<JsonNode, JsonNode?> Find, Func<double, string> Show)
{
    public static Quantity Unknowns { get; } = Counted("unknowns", "unknowns");

    public static Quantity TotalTime { get; } = Timed("total");

    public static Quantity PeakMemory { get; } = Sized("peakMemoryBytes", "peak memory");

    public static Quantity PredictedMemory { get; } = Sized("predictedMemoryBytes", "predicted memory");

    public static IReadOnlyList<Quantity> All { get; } =
    [
        Unknowns, Counted("nonzeros", "nonzeros of K"), Counted("factorNonzeros", "nonzeros of the factor"),
        Timed("mesh"), Timed("assembly"), Timed("factorization"), Timed("eigensolve"), TotalTime,
        PeakMemory, PredictedMemory,
    ];

    public double? Of(PencilRun run) => (double?)Find(run.Json);

    public double? Ratio(PencilRun larger, PencilRun smaller) => Of(larger) / Of(smaller);

    private static Quantity Counted(string key, string label) => new(key, label, json => json[key], x => Format.Count((long)x));

    private static Quantity Sized(string key, string label) => new(key, label, json => json[key], x => Format.Bytes((long)x));

    private static Quantity Timed(string phase) => new($"{phase}Seconds", $"time: {phase}", json => json["seconds"]?[phase], Format.Seconds);
}

/// <summary>The three pencils on one mesh.</summary>
internal sealed record ComparisonLevel(int Number, PencilRun Undeflated, PencilRun Deflated, PencilRun TwoField)
{
    public PencilRun[] Runs => [Undeflated, Deflated, TwoField];

    /// <summary>The largest relative difference in k between any two pencils; null if no two found any.</summary>
    public double? LargestDifference =>
        Pairs.SelectMany(pair => pair.Larger.K.Zip(pair.Smaller.K, (a, b) => (double?)(Math.Abs(a - b) / Math.Min(a, b)))).Max();

    public (string Key, PencilRun Larger, PencilRun Smaller)[] Pairs =>
        [("undeflatedToDeflated", Undeflated, Deflated), ("undeflatedToTwoField", Undeflated, TwoField), ("deflatedToTwoField", Deflated, TwoField)];

    public bool CountsAgree => Runs.Where(run => run.WasSolved).Select(run => run.K.Length).Distinct().Count() <= 1;
}
