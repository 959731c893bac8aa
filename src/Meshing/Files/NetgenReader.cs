using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>Netgen's .vol files: tables with a row on each line, each under a keyword and its number of rows.</summary>
internal sealed class NetgenReader(Scanner scanner, Run run)
{
    private readonly CellCollector cells = new();
    private readonly Dictionary<int, string> materials = [];
    private double[] points = [];
    private int dimension = 3;

    public static RawMesh Read(Scanner scanner, Run run) => new NetgenReader(scanner, run).Read();

    private static CellShape? ShapeOf(int cellDimension, long nodes) => (cellDimension, nodes) switch
    {
        (2, 3 or 6) or (3, 4 or 10) => NodeOrders.Netgen.ShapeWithNodes(cellDimension, (int)nodes),
        (2, 4 or 8) => CellShape.Quadrilateral((int)nodes),
        (3, 5 or 13) => CellShape.Pyramid((int)nodes),
        (3, 6 or 12 or 15) => CellShape.Prism((int)nodes),
        (3, 8 or 20) => CellShape.Hexahedron((int)nodes),
        _ => null,
    };

    private RawMesh Read()
    {
        scanner.BlankComments();
        for (string keyword; (keyword = scanner.Word()) is not ("" or "endmesh");)
        {
            if (ReadTable(keyword))
            {
                scanner.RequireNoNumber("a keyword");
            }
            else
            {
                scanner.Line();
            }
        }

        var blocks = cells.ToBlocks();
        NodeIndex.RequireDefined(scanner.Source, blocks, points.Length / 3);
        return dimension == 3 && CellBlock.TopDimension(blocks) == 2
            ? throw new InputException(
                $"{scanner.Source}: this is only a surface in 3D, with no volume cells. Have Netgen mesh the volume.")
            : new(scanner.Source, 3, points, blocks) { FirstNodeLabel = 1, RegionNames = materials };
    }

    private bool ReadTable(string keyword)
    {
        switch (keyword)
        {
            case "dimension":
                dimension = scanner.Int32("dimension", 1, 3);
                return true;
            case "surfaceelements" or "surfaceelementsgi" or "surfaceelementsuv":
                ReadCells(cellDimension: 2);
                return true;
            case "volumeelements":
                ReadCells(cellDimension: 3);
                return true;
            case "points":
                points = new double[3 * scanner.Expect(scanner.Integer(), "points", 3, 0)];
                scanner.Reals(points);
                return true;
            case "materials":
                ReadMaterials();
                return true;
            case "curvedelements":
                run.Warn($"{scanner.Source}: the cells are taken as straight. To keep them curved, have Netgen save a "
                    + "mesh of second order.");
                return false;
            default:
                return false;
        }
    }

    // A surface element starts with its surface, its region and the domains on its two sides.
    private void ReadCells(int cellDimension)
    {
        int count = scanner.Expect(scanner.Integer(), "elements", 5, 0), around = cellDimension == 2 ? 1 : 0;
        (long Nodes, CellShape? Shape) last = default;
        for (int cell = 1; cell <= count; cell++)
        {
            scanner.Skip(around, 0);
            int region = scanner.Int32("region");
            scanner.Skip(2 * around, 0);
            long nodes = scanner.Integer();
            last = nodes == last.Nodes ? last : (nodes, ShapeOf(cellDimension, nodes));
            var shape = last.Shape ?? throw scanner.Error("no element has this many nodes; write the mesh again.");
            scanner.Vertices(cells.Add(shape, cell, region), first: 1);
            scanner.Line();
        }
    }

    private void ReadMaterials()
    {
        for (int left = scanner.Count("materials"); left > 0; left--)
        {
            int region = scanner.Int32("region");
            if (TextDecoder.Decode(scanner.Line()).Trim() is { Length: > 0 } name)
            {
                materials[region] = name;
            }
        }
    }
}
