using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using MklTE.Storage;

namespace MklTE.Cli.Worker;

/// <summary>
/// What a worker and its client exchange. It is private to one release. A message is the length of a JSON object in
/// eight bytes, that object, and the bytes of its arrays. Each array stands in the object as {"#array": TYPE, "shape":
/// [...]}, and its entries follow in the order of those, by rows.
/// </summary>
internal static class Messages
{
    private const string ArrayMark = "#array";

    // A span of bytes ends at 2 GiB.
    private const int EntriesPerRead = 1 << 24;

    /// <summary>The entries of a table are texts, lists, tables, <see cref="Numbers"/> and files.</summary>
    /// <exception cref="EndOfStreamException">The client has gone.</exception>
    public static Table Read(Stream input)
    {
        Span<byte> length = stackalloc byte[sizeof(long)];
        input.ReadExactly(length);
        var header = new byte[BitConverter.ToInt64(length)];
        input.ReadExactly(header);
        using var json = JsonDocument.Parse(header);
        return (Table)ValueOf(json.RootElement, input)!;
    }

    public static void Write(BinaryOutput output, Table message)
    {
        var (header, payloads) = (new ArrayBufferWriter<byte>(), new List<Payload>());
        using (var json = new Utf8JsonWriter(header, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Write(json, message, payloads);
        }

        output.Put((long)header.WrittenCount);
        output.Write(header.WrittenSpan);
        payloads.ForEach(payload => payload.Fill(output));
        output.Flush();
    }

    private static object? ValueOf(JsonElement json, Stream input) => json.ValueKind switch
    {
        JsonValueKind.Object when json.TryGetProperty(ArrayMark, out var type) && type.ValueKind == JsonValueKind.String
            => ArrayOf(type.GetString()!, json.GetProperty("shape"), input),
        JsonValueKind.Object =>
            Table.Of(json.EnumerateObject(), entry => entry.Name, entry => ValueOf(entry.Value, input)),
        JsonValueKind.Array => json.EnumerateArray().Select(item => ValueOf(item, input)).ToList(),
        _ => json.GetString(),
    };

    // Integers travel as doubles too, under the type "whole".
    private static object ArrayOf(string type, JsonElement lengths, Stream input)
    {
        if (type == "u1")
        {
            return MemoryFile.Read(input, lengths[0].GetInt64());
        }

        int[] shape = [.. lengths.EnumerateArray().Select(length => length.GetInt32())];
        var values = new double[shape.Aggregate(1, (count, length) => checked(count * length))];
        for (var rest = values.AsSpan(); !rest.IsEmpty; rest = rest[Math.Min(EntriesPerRead, rest.Length)..])
        {
            input.ReadExactly(MemoryMarshal.AsBytes(rest[..Math.Min(EntriesPerRead, rest.Length)]));
        }

        return new Numbers(shape, values, IsInteger: type == "whole");
    }

    private static void Write(Utf8JsonWriter json, object? value, List<Payload> payloads)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int or long:
                json.WriteNumberValue(value as int? ?? (long)value);
                break;

            // JSON has no NaN, and not every reader of it gets the last bit right.
            case double number:
                Write(json, new Payload("f8", [], output => output.Put(number)), payloads);
                break;
            case Payload payload:
                payloads.Add(payload);
                Write(json, new Table { [ArrayMark] = payload.Type, ["shape"] = payload.Shape }, payloads);
                break;
            case Table table:
                json.WriteStartObject();
                foreach (var (name, entry) in table)
                {
                    json.WritePropertyName(name);
                    Write(json, entry, payloads);
                }

                json.WriteEndObject();
                break;
            default:
                json.WriteStartArray();
                foreach (object? item in (System.Collections.IEnumerable)value)
                {
                    Write(json, item, payloads);
                }

                json.WriteEndArray();
                break;
        }
    }
}
