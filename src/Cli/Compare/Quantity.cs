using System.Text.Json.Nodes;

namespace MklTE.Cli;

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

    private static Quantity Counted(string key, string label) =>
        new(key, label, json => json[key], x => Format.Count((long)x));

    private static Quantity Sized(string key, string label) =>
        new(key, label, json => json[key], x => Format.Bytes((long)x));

    private static Quantity Timed(string phase) =>
        new($"{phase}Seconds", $"time: {phase}", json => json["seconds"]?[phase], Format.Seconds);
}
