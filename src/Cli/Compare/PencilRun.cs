using System.Text.Json.Nodes;
using MklTE.Planning;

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

    public static PencilRun Unsolved(PencilKind pencil, string status, string reason, Forecast forecast) =>
        new(
            new JsonObject
            {
                ["status"] = status,
                ["reason"] = OptionWording.Of(reason),
                ["pencil"] = pencil.Name(),
                ["unknowns"] = Math.Round(forecast.Unknowns),
                ["predictedMemoryBytes"] = Math.Round(forecast.MemoryBytes),
            });
}
