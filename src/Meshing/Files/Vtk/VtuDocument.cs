using System.Globalization;
using System.Text;
using System.Xml;

namespace MklTE.Meshing.Files.Vtk;

/// <summary>A DataArray element, not yet decoded. The section is its parent: Points, Cells or CellData.</summary>
internal sealed record VtuArray(string Section, string Name, string Type, string Format, int Components, int Offset)
{
    public List<string> Text { get; } = [];
}

internal sealed record VtuPiece(int Points, int Cells, List<VtuArray> Arrays);

/// <summary>The XML of a .vtu file. A document type is refused, so no entity is ever resolved.</summary>
internal sealed class VtuDocument
{
    /// <summary>VTK nests elements about seven deep.</summary>
    private const int DeepestElement = 64;

    private string section = "";
    private VtuArray? open;
    private int openDepth;

    public VtuDocument(string source, ArraySegment<byte> content)
    {
        Source = source;
        try
        {
            // Reading stops at the appended data, which need not be valid XML.
            int appended = content.AsSpan().IndexOf("<AppendedData"u8);
            int data = appended >= 0 && content.AsSpan(appended).IndexOf((byte)'_') is >= 0 and int mark
                ? appended + mark + 1
                : content.Count;
            int first = Math.Max(0, content.AsSpan(0, data).IndexOf((byte)'<'));
            using var text = new StreamReader(
                new MemoryStream(content.Array!, content.Offset + first, data - first), Encoding.UTF8);
            using var xml = XmlReader.Create(
                text, new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null });
            Appended = content[data..];
            while (xml.Read() && Take(xml))
            {
            }
        }
        catch (XmlException error)
        {
            throw new InputException(
                content.AsSpan().IndexOf("<!DOCTYPE"u8) >= 0
                    ? $"{source}: a DOCTYPE, with the entities it may define, is not read; remove it."
                    : $"{source}, line {error.LineNumber}: the XML is cut off or damaged; write the file again.",
                error);
        }
    }

    public string Source { get; }

    public List<VtuPiece> Pieces { get; } = [];

    /// <summary>Arrays of two numbers in the grid's field data: how meshio and mklte name regions.</summary>
    public List<VtuArray> NamedPairs { get; } = [];

    /// <summary>Where each array starts in the appended data.</summary>
    public SortedSet<int> Offsets { get; } = [];

    public ArraySegment<byte> Appended { get; }

    public bool AppendedIsRaw { get; private set; }

    public bool IsBigEndian { get; private set; }

    /// <summary>The bytes of each size that precedes binary data.</summary>
    public int HeaderWidth { get; private set; } = 4;

    public string Compressor { get; private set; } = "";

    private bool Take(XmlReader xml)
    {
        if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && xml.Depth == openDepth + 1)
        {
            open?.Text.Add(xml.Value);
        }

        if (xml.NodeType != XmlNodeType.Element)
        {
            return true;
        }

        open = xml.Depth > openDepth ? open : null;
        Offsets.Add(Number(xml, "offset", "0"));
        switch (xml.Depth, xml.LocalName)
        {
            case (0, var root) when root != "VTKFile" || xml["type"] != "UnstructuredGrid":
                throw Error(xml, "this XML is no VTK unstructured grid; save the mesh as one .vtu file (in ParaView: "
                    + "Append Datasets).");
            case (0, _):
                IsBigEndian = xml["byte_order"] == "BigEndian";
                (HeaderWidth, Compressor) = (xml["header_type"] == "UInt64" ? 8 : 4, xml["compressor"] ?? "");
                break;
            case (1, "AppendedData"):
                AppendedIsRaw = xml["encoding"] == "raw";
                return false;
            case (2, "Piece"):
                Pieces.Add(new(Number(xml, "NumberOfPoints"), Number(xml, "NumberOfCells"), []));
                break;
            case (3, "DataArray") when xml["NumberOfTuples"] == "2" && xml["type"] is "Int32" or "Int64":
                NamedPairs.Add(Open(xml));
                break;
            case (3, not "DataArray" and var name):
                section = name;
                break;
            case (4, "DataArray") when Pieces.Count > 0 && section != "PointData":
                Pieces[^1].Arrays.Add(Open(xml));
                break;
            case ( > DeepestElement, _):
                throw Error(xml, $"elements are nested more than {DeepestElement} deep; the file is damaged.");
        }

        return true;
    }

    private VtuArray Open(XmlReader xml)
    {
        openDepth = xml.Depth;
        return open = new(
            section, xml["Name"] ?? "", xml["type"] ?? "", xml["format"] ?? "ascii",
            Number(xml, "NumberOfComponents", "1"), Number(xml, "offset", "0"));
    }

    private int Number(XmlReader xml, string attribute, string? otherwise = null) =>
        int.TryParse(
            xml[attribute] is { Length: > 0 } text ? text : otherwise,
            CultureInfo.InvariantCulture,
            out int value) && value >= 0
            ? value
            : throw Error(xml, $"{attribute} is missing or not a valid count; the file is damaged, so write it again.");

    private InputException Error(XmlReader xml, string message) =>
        new($"{Source}, line {((IXmlLineInfo)xml).LineNumber}: {message}");
}
