using System.Numerics;
using System.Text.Json.Nodes;

namespace MklTE.Studies.Sweeps;

/// <summary>A complete point of a sweep as the JSON of a checkpoint.</summary>
internal static class PointCheckpoint
{
    public static JsonObject Of(SolvedPoint solved) => new()
    {
        ["real"] = List(solved.Point.Eigenvalues, value => new JsonObject
        {
            ["lambda"] = value.Lambda,
            ["residual"] = value.Residual,
            ["estimate"] = value.ErrorEstimate,
            ["meshError"] = Finite(value.MeshError),
            ["derivatives"] = Named(value.Derivatives, slope => Finite(slope)),
        }),
        ["complex"] = List(solved.Point.ComplexEigenvalues, value => new JsonObject
        {
            ["k"] = Pair(value.K),
            ["residual"] = value.Residual,
            ["estimate"] = value.ErrorEstimate,
            ["derivatives"] = Named(value.Derivatives, Pair),
        }),
        ["from"] = solved.Point.Searched.From,
        ["upTo"] = Finite(solved.Point.Searched.UpTo),
        ["warnings"] = List(solved.Point.Warnings, warning => warning),
        ["width"] = (int)solved.Width,
        ["marks"] = List(solved.Marks, mark => new JsonObject
        {
            ["k"] = Pair(mark.K),
            ["listed"] = mark.IsListed,
            ["sketches"] = List(mark.Sketches, sketch => Convert.ToBase64String(sketch.Means)),
        }),
    };

    public static SolvedPoint Read(JsonNode json, IReadOnlyDictionary<string, double> parameters)
    {
        var point = new SweepPoint(parameters)
        {
            Eigenvalues = Items(json["real"], value =>
                new Eigenvalue((double)value["lambda"]!, (double)value["residual"]!, (double?)value["estimate"])
                {
                    MeshError = (double?)value["meshError"],
                    Derivatives = Members(value["derivatives"], Number),
                }),
            ComplexEigenvalues = Items(json["complex"], value =>
                new ComplexEigenvalue(Pair(value["k"]), (double)value["residual"]!)
                {
                    ErrorEstimate = (double?)value["estimate"],
                    Derivatives = Members(value["derivatives"], Pair),
                }),
            Searched = ((double)json["from"]!, (double?)json["upTo"] ?? double.PositiveInfinity),
            Warnings = Items(json["warnings"], warning => (string)warning!),
        };
        var marks = Items(json["marks"], mark => new Mark(
            Pair(mark["k"]),
            (bool)mark["listed"]!,
            Items(mark["sketches"], sketch => new ModeSketch(Convert.FromBase64String((string)sketch!)))));
        return new(point, marks, (ReachWidth)(int)json["width"]!, PointOrigin.Reused);
    }

    private static JsonNode? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private static double Number(JsonNode? json) => (double?)json ?? double.NaN;

    private static JsonNode Pair(Complex value) => new JsonArray(Finite(value.Real), Finite(value.Imaginary));

    private static Complex Pair(JsonNode? json) => new(Number(json![0]), Number(json[1]));

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) =>
        new([.. items.Select(convert)]);

    private static T[] Items<T>(JsonNode? json, Func<JsonNode, T> read) =>
        [.. json!.AsArray().Select(item => read(item!))];

    private static JsonObject Named<T>(IReadOnlyDictionary<string, T> items, Func<T, JsonNode?> convert) =>
        new(items.Select(item => KeyValuePair.Create(item.Key, convert(item.Value))));

    private static OrderedDictionary<string, T> Members<T>(JsonNode? json, Func<JsonNode?, T> read) =>
        new(json!.AsObject().Select(member => KeyValuePair.Create(member.Key, read(member.Value))));
}
