using System.Buffers;
using System.Buffers.Text;
using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Vtk;

/// <summary>
/// VTK's XML grids, with arrays as text, base64 or raw bytes, in place or appended, compressed or not.
/// </summary>
internal sealed class VtuReader(VtuDocument document, Workers workers)
{
    public static RawMesh Read(string source, ArraySegment<byte> content, Workers workers)
    {
        var document = new VtuDocument(source, content);
        var reader = new VtuReader(document, workers);
        var pieces = document.Pieces.FindAll(piece => piece.Cells > 0);
        var (regions, names) = RegionValues.Number([.. pieces.SelectMany(reader.ReadRegions)]);
        var meshes = new List<RawMesh>();
        int first = 0;
        foreach (var piece in pieces)
        {
            meshes.Add(reader.ReadGrid(piece, regions[first..(first += piece.Cells)]).ToRawMesh(source));
        }

        var whole = RawMesh.Join(source, meshes);
        foreach (var pair in document.NamedPairs.Where(pair => pair.Components == 1))
        {
            if (reader.Decode(pair, 2) is [var number, var dimension]
                && dimension == CellBlock.TopDimension(whole.Blocks))
            {
                names.TryAdd((int)number, pair.Name);
            }
        }

        return whole with { RegionNames = names };
    }

    // The sizes and the data may be encoded apart, so padding can stand in the middle.
    private static ArraySegment<byte> FromBase64(ReadOnlySpan<byte> text, string place)
    {
        byte[] bytes = new byte[Base64.GetMaxDecodedFromUtf8Length(text.Length)];
        int length = 0;
        while (!text.IsEmpty)
        {
            int end = text.IndexOf((byte)'=') is >= 0 and int padding
                ? padding + (text[padding..].StartsWith("=="u8) ? 2 : 1)
                : text.Length;
            if (
                Base64.DecodeFromUtf8(text[..end], bytes.AsSpan(length), out _, out int written) != OperationStatus.Done
            )
            {
                throw new InputException($"{place}: its base64 text is cut off or damaged; write the file again.");
            }

            length += written;
            text = text[end..];
        }

        return new(bytes, 0, length);
    }

    private VtkGrid ReadGrid(VtuPiece piece, int[] regions)
    {
        var pointArray = Find(piece, "Points", null);
        int components = pointArray.Components == 2 ? 2 : 3;
        double[] points = Decode(pointArray, (long)components * piece.Points);
        double[] ends = Decode(Find(piece, "Cells", "offsets"), piece.Cells);
        return new(
            components == 3 ? points : [.. points.Chunk(2).SelectMany(point => point.Append(0))],
            Decode(Find(piece, "Cells", "connectivity"), (long)ends[^1]),
            ends,
            Decode(Find(piece, "Cells", "types"), piece.Cells),
            regions);
    }

    private double[] ReadRegions(VtuPiece piece)
    {
        var arrays =
            from array in piece.Arrays
            let type = VtkNumberType.Find(array.Type)
            where array is { Section: "CellData", Components: 1 } && type is not null
            select (array.Name, type);

        // Without such an array, the types show that the piece has as many cells as it claims.
        return VtkGrid.FindRegionArray([.. arrays], Values) is { } chosen
            ? Values(chosen)
            : Array.ConvertAll(Decode(Find(piece, "Cells", "types"), piece.Cells), _ => (double)RawMesh.DefaultRegion);

        double[] Values(string name) => Decode(Find(piece, "CellData", name), piece.Cells);
    }

    private VtuArray Find(VtuPiece piece, string section, string? name) =>
        piece.Arrays.Find(array => array.Section == section && array.Name == (name ?? array.Name))
            ?? throw new InputException(
                $"{document.Source}: the array \"{name ?? section}\" is missing; write the file again.");

    private double[] Decode(VtuArray array, long count)
    {
        string place = $"{document.Source}, array \"{(array.Name is "" ? array.Section : array.Name)}\"";
        var type = VtkNumberType.Find(array.Type)
            ?? throw new InputException($"{place}: its type is no number; write the file again.");
        byte[] text = Encoding.UTF8.GetBytes(string.Concat(array.Text));
        var scanner = array.Format switch
        {
            "binary" => Unpack(FromBase64(text, place)),
            "appended" => Unpack(Appended(array, place)),
            _ => new Scanner(place, text),
        };
        double[] values = type.Read(scanner, count, workers);
        return scanner.IsBinary || !scanner.SkipSpace() ? values : throw scanner.Unexpected("the end of the array");

        Scanner Unpack(ArraySegment<byte> bytes) =>
            Binary(VtuBlocks.Unpack(Binary(bytes), document, count * type.Width));

        Scanner Binary(ArraySegment<byte> bytes) =>
            new(place, bytes) { IsBinary = true, IsBigEndian = document.IsBigEndian };
    }

    // Base64 text runs to the next array or to the closing tag.
    private ArraySegment<byte> Appended(VtuArray array, string place)
    {
        var rest = document.Appended[Math.Min(array.Offset, document.Appended.Count)..];
        if (document.AppendedIsRaw)
        {
            return rest;
        }

        int following = document.Offsets.GetViewBetween(array.Offset, int.MaxValue).Skip(1)
            .FirstOrDefault(int.MaxValue);
        int next = Math.Min(rest.Count, following - array.Offset);
        return FromBase64(
            rest.AsSpan(0, rest.AsSpan(0, next).IndexOf((byte)'<') is >= 0 and int tag ? tag : next), place);
    }
}
