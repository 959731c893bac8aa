using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using MklTE.Meshing;

namespace MklTE.Cli;

/// <summary>JSON is built from nodes, which spares the start-up time of the serializer.</summary>
internal static class JsonOutput
{
    public static void Write(TextWriter writer, JsonNode node)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(bytes, options))
        {
            node.WriteTo(json);
        }

        writer.WriteLine(Encoding.UTF8.GetString(bytes.WrittenSpan));
    }

    /// <summary>JSON has no NaN or infinity; they become null.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) =>
        new([.. items.Select(convert)]);

    public static JsonObject Named<T>(IReadOnlyDictionary<string, T> items, Func<T, JsonNode?> convert) =>
        new(items.Select(item => KeyValuePair.Create(item.Key, convert(item.Value))));

    public static JsonObject Of(MeshSummary mesh) => new()
    {
        ["dimension"] = mesh.Dimension,
        ["vertices"] = mesh.Vertices,
        ["interiorVertices"] = mesh.InteriorVertices,
        ["cells"] = mesh.Cells,
        ["bodies"] = mesh.Bodies,
        ["measure"] = Number(mesh.Measure),
    };
}
