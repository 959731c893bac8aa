using System.Text.Json.Nodes;

namespace MklTE.Studies;

/// <summary>What a convergence study keeps of the solve on one mesh.</summary>
/// <param name="Unknowns">The size of the pencil.</param>
/// <param name="Size">The typical edge length.</param>
/// <param name="K">The real eigenvalues, with multiplicity.</param>
/// <param name="Sketches">One for each of them.</param>
/// <param name="Seconds">The time of the solve, when it was made.</param>
/// <param name="Reason">Why the list is incomplete; null if it is not.</param>
/// <param name="Warnings">Those of the solve.</param>
internal sealed record StudyStep(
    int Unknowns, double Size, double[] K, ModeSketch[] Sketches, double Seconds, string? Reason, string[] Warnings)
{
    /// <summary>True if it comes from a checkpoint.</summary>
    public bool IsReused { get; init; }

    public static StudyStep FromCheckpoint(JsonNode json) =>
        new(
            (int)json["unknowns"]!,
            (double)json["size"]!,
            [.. json["k"]!.AsArray().GetValues<double>()],
            [
                .. json["sketches"]!
                    .AsArray()
                    .GetValues<string>()
                    .Select(text => new ModeSketch(Convert.FromBase64String(text))),
            ],
            (double)json["seconds"]!,
            (string?)json["reason"],
            [.. json["warnings"]!.AsArray().GetValues<string>()])
        {
            IsReused = true,
        };

    public JsonObject ToCheckpoint() => new()
    {
        ["unknowns"] = Unknowns,
        ["size"] = Size,
        ["k"] = new JsonArray([.. K.Select(k => (JsonNode)k)]),
        ["sketches"] = new JsonArray([.. Sketches.Select(sketch => (JsonNode)Convert.ToBase64String(sketch.Means))]),
        ["seconds"] = Seconds,
        ["reason"] = Reason,
        ["warnings"] = new JsonArray([.. Warnings.Select(warning => (JsonNode)warning)]),
    };
}
