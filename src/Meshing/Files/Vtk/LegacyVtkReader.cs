using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Vtk;

/// <summary>Legacy .vtk files up to version 5.1: lines of text, each followed by an array as text or big-endian binary.</summary>
internal sealed class LegacyVtkReader(Scanner scanner, Workers workers, bool binary)
{
    private static readonly VtkNumberType Int32 = new(4);

    private readonly List<(string Name, VtkNumberType Type, Scanner Start)> cellArrays = [];
    private double[] points = [], connectivity = [], ends = [], types = [];
    private int tuples;
    private bool inCellData;

    public static RawMesh Read(Scanner scanner, Workers workers)
    {
        scanner.SkipSpace();
        scanner.Line();
        scanner.Line();
        scanner.IsBigEndian = true;
        string encoding = scanner.Word().ToUpperInvariant();
        var reader = new LegacyVtkReader(scanner, workers, encoding == "BINARY");
        if (encoding is not ("ASCII" or "BINARY"))
        {
            throw scanner.Unexpected("ASCII or BINARY", encoding);
        }

        while (scanner.SkipSpace())
        {
            reader.ReadSection(scanner.Word().ToUpperInvariant());
        }

        return reader.Finish();
    }

    private void ReadSection(string keyword)
    {
        switch (keyword)
        {
            case "DATASET" when scanner.Word().ToUpperInvariant() is not ("UNSTRUCTURED_GRID" or "POLYDATA"):
                throw scanner.Error("this is no unstructured grid; convert it to triangles or tetrahedra (in ParaView: Tetrahedralize).");
            case "DATASET":
                break;
            case "POINTS":
                points = ReadArray(3L * scanner.Count("points"));
                break;
            case "CELLS":
                ReadCells();
                break;
            case "CELL_TYPES":
                types = ReadArray(scanner.Count("cell types"), Int32);
                break;
            case "VERTICES" or "LINES" or "POLYGONS" or "TRIANGLE_STRIPS":
                ReadCells();
                double type = keyword switch { "POLYGONS" => VtkGrid.Polygon, "TRIANGLE_STRIPS" => VtkGrid.TriangleStrip, _ => VtkGrid.Vertex };
                types = [.. types, .. Enumerable.Repeat(type, Math.Max(0, ends.Length - types.Length))];
                break;
            case "POINT_DATA" or "CELL_DATA":
                (tuples, inCellData) = (scanner.Int32("count", least: 0), keyword == "CELL_DATA");
                break;
            case "METADATA":
                SkipMetadata();
                break;
            case "FIELD":
                ReadField();
                break;
            default:
                ReadAttribute(keyword);
                break;
        }
    }

    private void ReadAttribute(string keyword)
    {
        var place = scanner.Fork();
        string name = scanner.Word();
        switch (keyword)
        {
            case "SCALARS":
                string type = scanner.Word();
                int components = scanner.AtNumber() ? Components() : 1;
                scanner.Skip(NextIs("LOOKUP_TABLE") ? 1 : 0, 0);
                PassArray(name, type, components, tuples);
                break;
            case "VECTORS" or "NORMALS" or "TENSORS" or "TENSORS6" or "GLOBAL_IDS" or "PEDIGREE_IDS" or "EDGE_FLAGS":
                PassArray(null, scanner.Word(), keyword switch { "VECTORS" or "NORMALS" => 3, "TENSORS" => 9, "TENSORS6" => 6, _ => 1 }, tuples);
                break;
            case "TEXTURE_COORDINATES":
                int dimension = Components();
                PassArray(null, scanner.Word(), dimension, tuples);
                break;
            case "COLOR_SCALARS" or "LOOKUP_TABLE":
                PassArray(null, "unsigned_char", Components(), keyword == "LOOKUP_TABLE" ? 4 : tuples);
                break;
            default:
                throw place.Unexpected("a VTK keyword", keyword);
        }
    }

    private void ReadField()
    {
        scanner.Word();
        for (int left = scanner.Count("arrays"); left > 0; left--)
        {
            if (NextIs("METADATA"))
            {
                SkipMetadata();
            }

            if (scanner.Word() is not "NULL_ARRAY" and var name)
            {
                int components = Components(), count = scanner.Int32("count", least: 0);
                PassArray(count == tuples ? name : null, scanner.Word(), components, count);
            }
        }
    }

    // Until version 5 each cell is its number of nodes and then the nodes; since then there are two arrays.
    private void ReadCells()
    {
        int count = scanner.Count("cells"), size = scanner.Count("cell entries");
        var (cellEnds, nodes) = NextIs("OFFSETS") ? ReadOffsets(count, size) : SplitCells(count, ReadArray(size, Int32));
        int first = connectivity.Length;
        (ends, connectivity) = first == 0 && ends.Length == 0
            ? (cellEnds, nodes)
            : ([.. ends, .. cellEnds.Select(end => first + end)], [.. connectivity, .. nodes]);
    }

    private (double[] Ends, double[] Nodes) ReadOffsets(int count, int size)
    {
        double[] offsets = ReadArray(count);
        return NextIs("CONNECTIVITY") ? (offsets[Math.Min(1, count)..], ReadArray(size)) : throw scanner.Unexpected("CONNECTIVITY");
    }

    private (double[] Ends, double[] Nodes) SplitCells(int count, double[] entries)
    {
        double[] cellEnds = new double[count];
        int kept = 0;
        for (int cell = 0; cell < count; cell++)
        {
            int at = kept + cell;
            int nodes = at < entries.Length && entries[at] >= 0 && entries[at] < entries.Length - at ? (int)entries[at] : throw scanner.CutOff();
            Array.Copy(entries, at + 1, entries, kept, nodes);
            cellEnds[cell] = kept += nodes;
        }

        return (cellEnds, entries[..kept]);
    }

    private double[] ReadArray(long count, VtkNumberType? type = null)
    {
        type ??= TypeOf(scanner.Word());
        BeginData();
        double[] values = type.Read(scanner, count, workers);
        scanner.IsBinary = false;
        return values;
    }

    // Moves past an array, and notes where it starts if it could hold the regions.
    private void PassArray(string? name, string typeName, long components, int count)
    {
        if (typeName is "string" or "utf8_string")
        {
            SkipStrings(components * count);
            return;
        }

        var type = typeName == "bit" ? null : TypeOf(typeName);
        BeginData();
        if (inCellData && name is not null && type is not null && components == 1)
        {
            cellArrays.Add((Uri.UnescapeDataString(name), type, scanner.Fork()));
        }

        long values = type is null && binary ? ((components * count) + 7) / 8 : components * count;
        scanner.Skip(scanner.Expect(values, "values", 1, type?.Width ?? 1), type?.Width ?? 1);
        scanner.IsBinary = false;
    }

    // In binary a string follows its length, whose first two bits tell whether that has 8, 4, 2 or 1 bytes.
    private void SkipStrings(long count)
    {
        scanner.Line();
        for (int left = scanner.Expect(count, "strings", 0, 0); left > 0; left--)
        {
            scanner.IsBinary = binary;
            if (binary && scanner.Rest is [var first, ..])
            {
                int width = 8 >> (first >> 6);
                scanner.Take(scanner.Integer(width) & ((1L << ((8 * width) - 2)) - 1));
            }
            else
            {
                scanner.Line();
            }
        }

        scanner.IsBinary = false;
    }

    // It ends at an empty line.
    private void SkipMetadata()
    {
        scanner.Line();
        while (scanner.Line().ContainsAnyExceptInRange((byte)0, (byte)' '))
        {
        }
    }

    private void BeginData()
    {
        if (binary)
        {
            scanner.Line();
            scanner.IsBinary = true;
        }
    }

    private bool NextIs(string keyword)
    {
        var ahead = scanner.Fork();
        bool found = ahead.SkipSpace() && ahead.Rest.Length >= keyword.Length && Ascii.EqualsIgnoreCase(ahead.Rest[..keyword.Length], keyword);
        scanner.Skip(found ? 1 : 0, 0);
        return found;
    }

    private int Components() => scanner.Int32("number of components", least: 0);

    private VtkNumberType TypeOf(string name) => VtkNumberType.Find(name) ?? throw scanner.Unexpected("a type of number", name);

    private RawMesh Finish()
    {
        string? chosen = VtkGrid.FindRegionArray(cellArrays.ConvertAll(array => (array.Name, array.Type)));
        var (_, type, start) = cellArrays.Find(array => array.Name == chosen);
        var (regions, names) = chosen is null ? (null, []) : RegionValues.Number(type.Read(start, ends.Length, workers));
        return new VtkGrid(points, connectivity, ends, types, regions).ToRawMesh(scanner.Source) with { RegionNames = names };
    }
}
