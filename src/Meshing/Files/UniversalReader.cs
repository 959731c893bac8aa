using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>
/// I-DEAS universal files (.unv), as Salome writes them: numbered datasets, each between two lines of −1.
/// </summary>
internal sealed class UniversalReader(Scanner scanner, Run run)
{
    private const int ElementEntity = 8;
    private const int MostNodesPerElement = 64;

    // Quadratic cells list their nodes around the outline; these are the places of the corners and then the edges.
    private static readonly int[] TrianglePlaces = [0, 2, 4, 1, 3, 5];
    private static readonly int[] TetrahedronPlaces = [0, 2, 4, 9, 1, 3, 5, 6, 7, 8];

    private readonly List<long> labels = [];
    private readonly List<double> points = [];
    private readonly CellCollector cells = new();
    private readonly List<(int Number, string Name, List<long> Members)> groups = [];
    private readonly Dictionary<(int Type, int Nodes), CellShape> shapes = [];
    private NodeIndex? index;

    public static RawMesh Read(Scanner scanner, Run run) => new UniversalReader(scanner, run).Read();

    // The tens of a type give its physics, the units its shape.
    private static CellShape? ShapeOf(int type, int nodes) => (type, nodes) switch
    {
        ( < 40 or > 120, _) => CellShape.Lower(nodes),
        ( < 100, 3 or 6) when type % 10 is 1 or 2 || type == 74 => NodeOrders.Vtk.ShapeWithNodes(2, nodes),
        ( < 100, 4 or 8 or 9 or 12) => CellShape.Quadrilateral(nodes),
        (111, 4) or (118, 10) => NodeOrders.Vtk.ShapeWithNodes(3, nodes),
        (101 or 102 or 103 or 112 or 113 or 114, _) => CellShape.Prism(nodes),
        (104 or 105 or 106 or 115 or 116 or 117, _) => CellShape.Hexahedron(nodes),
        _ => null,
    };

    private RawMesh Read()
    {
        while (scanner.SkipSpace())
        {
            if (!AtDelimiter())
            {
                throw scanner.Unexpected("the line -1 that starts a dataset");
            }

            Action readRecord = scanner.Word() switch
            {
                "2411" or "781" when index is null => ReadNode,
                "2412" => ReadElement,
                "2435" or "2452" or "2467" or "2477" => ReadGroup,
                "2411" or "781" => throw scanner.Error("nodes follow the elements; save the parts as one mesh."),
                "71" or "780" => throw scanner.Error("this old form of elements is not read; save it as dataset 2412."),
                _ => SkipRecord,
            };
            while (!AtDelimiter())
            {
                readRecord();
            }
        }

        var blocks = cells.ToBlocks();
        var names = AssignGroups(blocks);
        return new(scanner.Source, 3, [.. points], blocks) { NodeLabels = [.. labels], RegionNames = names };
    }

    // Moves past the line if it is one.
    private bool AtDelimiter()
    {
        bool found = scanner.SkipSpace() ? scanner.Rest.StartsWith("-1"u8) : throw scanner.CutOff();
        return found && scanner.WordsInNextLine() == 1 && scanner.Fork().Word() == "-1" && scanner.Line().Length > 0;
    }

    private void SkipRecord() => scanner.Line();

    private void ReadNode()
    {
        labels.Add(scanner.Integer());
        scanner.Skip(3, 0);
        points.AddRange([scanner.Real(), scanner.Real(), scanner.Real()]);
    }

    private void ReadElement()
    {
        index ??= new(scanner.Source, [.. labels], [.. points]);
        long label = scanner.Integer();
        int type = scanner.Int32("element type"), property = scanner.Int32("property");
        scanner.Skip(2, 0);
        int count = scanner.Int32("number of nodes", 1, MostNodesPerElement);

        // Rods and beams have a line for their cross-section.
        scanner.Skip(type < 40 && count > 1 ? 3 : 0, 0);
        Span<int> listed = stackalloc int[count];
        index.Read(scanner, 0, label, listed);
        var shape = Shape(type, count);
        var nodes = cells.Add(shape, label, property);
        int[]? places = shape.Order == 1 ? null : shape.Dimension == 2 ? TrianglePlaces : TetrahedronPlaces;
        for (int node = 0; node < count; node++)
        {
            nodes[node] = listed[places?[node] ?? node];
        }
    }

    private CellShape Shape(int type, int nodes)
    {
        if (type / 10 == 8)
        {
            throw scanner.Error(CellShape.Axisymmetric($"element type {type}"));
        }

        return shapes.TryGetValue((type, nodes), out var known)
            ? known
            : shapes[(type, nodes)] = ShapeOf(type, nodes) ?? throw scanner.Error(
                $"element type {type} with {nodes} nodes is not supported; use triangles or tetrahedra.");
    }

    private void ReadGroup()
    {
        int number = scanner.Int32("group number");
        scanner.Skip(6, 0);
        int count = scanner.Expect(scanner.Integer(), "members", 4, 0);
        scanner.Line();
        groups.Add((number, TextDecoder.Decode(scanner.Line()).Trim(), []));
        for (; count > 0; count--)
        {
            var (kind, label) = (scanner.Integer(), scanner.Integer());
            scanner.Skip(2, 0);
            if (kind == ElementEntity)
            {
                groups[^1].Members.Add(label);
            }
        }
    }

    // Groups of cells replace the property numbers as regions, and a cell in none is then in region 0.
    private Dictionary<int, string> AssignGroups(List<CellBlock> blocks)
    {
        int dimension = CellBlock.TopDimension(blocks);
        var top = blocks.FindAll(block => block.Shape.Dimension == dimension);
        var regionOf = top.SelectMany(block => block.Labels).Distinct().ToDictionary(label => label, _ => 0);
        bool keepNumbers = groups.Select(group => group.Number).Where(number => number > 0).Distinct().Count()
            == groups.Count;
        var (names, overlaps) = (new Dictionary<int, string>(), new RegionOverlaps());
        foreach (var (place, (number, name, members)) in groups.Index())
        {
            int region = keepNumbers ? number : place + 1;
            var held = members.FindAll(regionOf.ContainsKey);
            overlaps.Count(region, held.Count);
            foreach (long label in held)
            {
                regionOf[label] = regionOf[label] == 0 ? region : overlaps.Choose(regionOf[label], region);
                names[region] = name;
            }
        }

        foreach (var block in names.Count > 0 ? top : [])
        {
            Array.ConvertAll(block.Labels, label => regionOf[label]).CopyTo(block.Regions, 0);
        }

        overlaps.Warn(scanner.Source, names, run);
        return names;
    }
}
