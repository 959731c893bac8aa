using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Vtk;

/// <summary>
/// Legacy .vtk files up to version 5.1: lines of text, each followed by an array as text or big-endian binary.
/// </summary>
internal sealed class LegacyVtkReader(Scanner scanner, LegacyVtkArrays arrays)
{
    private static readonly VtkNumberType Int32 = new(4);

    private double[] points = [], connectivity = [], ends = [], types = [];
    private int tuples;

    public static RawMesh Read(Scanner scanner, Workers workers)
    {
        scanner.SkipSpace();
        scanner.Line();
        scanner.Line();
        scanner.IsBigEndian = true;
        string encoding = scanner.Word().ToUpperInvariant();
        var reader = new LegacyVtkReader(scanner, new(scanner, workers, encoding == "BINARY"));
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
                throw scanner.Error("this is no unstructured grid; convert it to triangles or tetrahedra (in "
                    + "ParaView: Tetrahedralize).");
            case "DATASET":
                break;
            case "POINTS":
                points = arrays.Read(3L * scanner.Count("points"));
                break;
            case "CELLS":
                ReadCells();
                break;
            case "CELL_TYPES":
                types = arrays.Read(scanner.Count("cell types"), Int32);
                break;
            case "VERTICES" or "LINES" or "POLYGONS" or "TRIANGLE_STRIPS":
                ReadCells();
                double type = keyword switch
                {
                    "POLYGONS" => VtkGrid.Polygon,
                    "TRIANGLE_STRIPS" => VtkGrid.TriangleStrip,
                    _ => VtkGrid.Vertex,
                };
                types = [.. types, .. Enumerable.Repeat(type, Math.Max(0, ends.Length - types.Length))];
                break;
            case "POINT_DATA" or "CELL_DATA":
                (tuples, arrays.InCellData) = (scanner.Int32("count", least: 0), keyword == "CELL_DATA");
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
                arrays.Pass(name, type, components, tuples);
                break;
            case "VECTORS" or "NORMALS" or "TENSORS" or "TENSORS6" or "GLOBAL_IDS" or "PEDIGREE_IDS" or "EDGE_FLAGS":
                arrays.Pass(
                    null, scanner.Word(),
                    keyword switch { "VECTORS" or "NORMALS" => 3, "TENSORS" => 9, "TENSORS6" => 6, _ => 1 }, tuples);
                break;
            case "TEXTURE_COORDINATES":
                int dimension = Components();
                arrays.Pass(null, scanner.Word(), dimension, tuples);
                break;
            case "COLOR_SCALARS" or "LOOKUP_TABLE":
                arrays.Pass(null, "unsigned_char", Components(), keyword == "LOOKUP_TABLE" ? 4 : tuples);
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
                arrays.Pass(count == tuples ? name : null, scanner.Word(), components, count);
            }
        }
    }

    // Until version 5 each cell is its number of nodes and then the nodes; since then there are two arrays.
    private void ReadCells()
    {
        int count = scanner.Count("cells"), size = scanner.Count("cell entries");
        var (cellEnds, nodes) = NextIs("OFFSETS")
            ? ReadOffsets(count, size)
            : SplitCells(count, arrays.Read(size, Int32));
        int first = connectivity.Length;
        (ends, connectivity) = first == 0 && ends.Length == 0
            ? (cellEnds, nodes)
            : ([.. ends, .. cellEnds.Select(end => first + end)], [.. connectivity, .. nodes]);
    }

    private (double[] Ends, double[] Nodes) ReadOffsets(int count, int size)
    {
        double[] offsets = arrays.Read(count);
        return NextIs("CONNECTIVITY")
            ? (offsets[Math.Min(1, count)..], arrays.Read(size))
            : throw scanner.Unexpected("CONNECTIVITY");
    }

    private (double[] Ends, double[] Nodes) SplitCells(int count, double[] entries)
    {
        double[] cellEnds = new double[count];
        int kept = 0;
        for (int cell = 0; cell < count; cell++)
        {
            int at = kept + cell;
            int nodes = at < entries.Length && entries[at] >= 0 && entries[at] < entries.Length - at
                ? (int)entries[at]
                : throw scanner.CutOff();
            Array.Copy(entries, at + 1, entries, kept, nodes);
            cellEnds[cell] = kept += nodes;
        }

        return (cellEnds, entries[..kept]);
    }

    // It ends at an empty line.
    private void SkipMetadata()
    {
        scanner.Line();
        while (scanner.Line().ContainsAnyExceptInRange((byte)0, (byte)' '))
        {
        }
    }

    private bool NextIs(string keyword)
    {
        var ahead = scanner.Fork();
        bool found = ahead.SkipSpace() && ahead.Rest.Length >= keyword.Length
            && Ascii.EqualsIgnoreCase(ahead.Rest[..keyword.Length], keyword);
        scanner.Skip(found ? 1 : 0, 0);
        return found;
    }

    private int Components() => scanner.Int32("number of components", least: 0);

    private RawMesh Finish()
    {
        var (regions, names) = arrays.ReadRegions(ends.Length);
        return new VtkGrid(points, connectivity, ends, types, regions)
            .ToRawMesh(scanner.Source) with
        { RegionNames = names };
    }
}
