using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>
/// Medit's .mesh and binary .meshb: tables of rows that end in a reference number, each under a keyword.
/// </summary>
internal sealed class MeditReader(Scanner scanner, Workers workers)
{
    private readonly List<CellBlock> blocks = [];
    private double[] points = [];
    private int dimension = 3;
    private int integerWidth = 4;
    private int realWidth = 8;

    public static bool IsBinary(ReadOnlySpan<byte> head) =>
        head is [1, 0, 0, 0, >= 1 and <= 4, 0, 0, 0, ..] or [0, 0, 0, 1, 0, 0, 0, >= 1 and <= 4, ..];

    public static RawMesh Read(Scanner scanner, Workers workers)
    {
        var reader = new MeditReader(scanner, workers);
        if (IsBinary(scanner.Rest))
        {
            reader.ReadBinary();
        }
        else
        {
            reader.ReadText();
        }

        return reader.Finish();
    }

    private static CellShape? ShapeOf(string keyword) => keyword switch
    {
        "TRIANGLES" => NodeOrders.Vtk.Shape(2, 1),
        "TRIANGLESP2" => NodeOrders.Vtk.Shape(2, 2),
        "TETRAHEDRA" => NodeOrders.Vtk.Shape(3, 1),
        "TETRAHEDRAP2" => NodeOrders.Vtk.Shape(3, 2),
        "QUADRILATERALS" => CellShape.Quadrilateral(4),
        "QUADRILATERALSQ2" => CellShape.Quadrilateral(9),
        "HEXAHEDRA" => CellShape.Hexahedron(8),
        "HEXAHEDRAQ2" => CellShape.Hexahedron(27),
        "PRISMS" or "PENTAHEDRA" => CellShape.Prism(6),
        "PYRAMIDS" => CellShape.Pyramid(5),
        _ => null,
    };

    private static string KeywordOf(long code) => code switch
    {
        3 => "DIMENSION",
        4 => "VERTICES",
        6 => "TRIANGLES",
        7 => "QUADRILATERALS",
        8 => "TETRAHEDRA",
        9 => "PRISMS",
        10 => "HEXAHEDRA",
        24 => "TRIANGLESP2",
        27 => "QUADRILATERALSQ2",
        30 => "TETRAHEDRAP2",
        33 => "HEXAHEDRAQ2",
        49 => "PYRAMIDS",
        54 => "END",
        _ => "",
    };

    private void ReadText()
    {
        scanner.BlankComments();
        for (string keyword; (keyword = scanner.Word().ToUpperInvariant()) is not ("" or "END");)
        {
            if (ReadTable(keyword))
            {
                scanner.RequireNoNumber("a keyword");
            }
            else if (keyword.StartsWith("TRIANGLESP", StringComparison.Ordinal)
                || keyword.StartsWith("TETRAHEDRAP", StringComparison.Ordinal))
            {
                throw scanner.Error(
                    "Medit cells are read to order 2, in the usual node order; save the mesh in Gmsh's format.");
            }

            while (scanner.AtNumber())
            {
                scanner.Skip(1, 0);
            }
        }
    }

    // Each keyword is followed by the place of the next.
    private void ReadBinary()
    {
        int length = scanner.Rest.Length;
        (scanner.IsBinary, scanner.IsBigEndian) = (true, scanner.Take(4)[0] == 0);
        long version = scanner.Integer();
        (realWidth, integerWidth) = (version == 1 ? 4 : 8, version == 4 ? 8 : 4);
        for (string keyword; scanner.Rest.Length > 0 && (keyword = KeywordOf(scanner.Integer())) != "END";)
        {
            long next = scanner.Integer(version >= 3 ? 8 : 4);
            if (!ReadTable(keyword))
            {
                long distance = next - (length - scanner.Rest.Length);
                scanner.Take(distance >= 0 ? distance : throw scanner.CutOff());
            }
        }
    }

    private bool ReadTable(string keyword)
    {
        if (keyword == "DIMENSION" && points.Length == 0)
        {
            dimension = scanner.Int32("dimension", 2, 3);
        }
        else if (keyword == "VERTICES")
        {
            ReadVertices();
        }
        else if (ShapeOf(keyword) is { } shape)
        {
            ReadCells(shape);
        }
        else
        {
            return false;
        }

        return true;
    }

    private void ReadVertices()
    {
        int bytesEach = (dimension * realWidth) + integerWidth;
        int count = scanner.Expect(scanner.Integer(integerWidth), "vertices", dimension + 1, bytesEach);
        points = new double[dimension * count];
        scanner.Rows(count, dimension + 1, bytesEach, workers, (cursor, start, end) =>
        {
            for (int vertex = start; vertex < end; vertex++)
            {
                cursor.Reals(points.AsSpan(dimension * vertex, dimension), realWidth);
                cursor.Integer(integerWidth);
            }
        });
    }

    private void ReadCells(CellShape shape)
    {
        int each = shape.NodeCount, bytesEach = (each + 1) * integerWidth;
        var block = CellBlock.Allocate(
            shape, scanner.Expect(scanner.Integer(integerWidth), "cells", each + 1, bytesEach));
        scanner.Rows(block.Count, each + 1, bytesEach, workers, (cursor, start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                cursor.Vertices(block.Nodes.AsSpan(cell * each, each), first: 1, width: integerWidth);
                (block.Regions[cell], block.Labels[cell]) = (cursor.Int32("reference", width: integerWidth), cell + 1);
            }
        });
        blocks.Add(block);
    }

    private RawMesh Finish()
    {
        NodeIndex.RequireDefined(scanner.Source, blocks, points.Length / dimension);
        return new(scanner.Source, dimension, points, blocks) { FirstNodeLabel = 1 };
    }
}
