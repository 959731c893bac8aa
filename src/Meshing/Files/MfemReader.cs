using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>MFEM's own format, as long as it lists plain vertices. The attribute of an element is its region.</summary>
internal static class MfemReader
{
    private const string WayIn = "Have MFEM write it as VTK, with Mesh::PrintVTK or the program mesh-explorer.";

    // By MFEM's number for the geometry.
    private static readonly CellShape[] Shapes =
    [
        CellShape.Lower(1), CellShape.Lower(2), CellShape.Simplex(2, 3), CellShape.Quadrilateral(4),
        CellShape.Simplex(3, 4), CellShape.Hexahedron(8), CellShape.Prism(6), CellShape.Pyramid(5),
    ];

    public static RawMesh Read(Scanner scanner)
    {
        scanner.BlankComments();
        scanner.SkipSpace();
        if (!scanner.Line().StartsWith("MFEM mesh v1"u8) || scanner.Rest.IndexOf("vertex_parents"u8) >= 0)
        {
            throw scanner.Error($"this MFEM mesh is non-conforming, a NURBS mesh or a recipe for one. {WayIn}");
        }

        if (scanner.Rest.IndexOf("communication_groups"u8) >= 0)
        {
            throw scanner.Error("this is one partition of an MFEM mesh; save the whole, with ParMesh::PrintAsOne.");
        }

        var cells = new CellCollector();
        SkipTo(scanner, "elements");
        for (int cell = 0, count = scanner.Expect(scanner.Integer(), "elements", 3, 0); cell < count; cell++)
        {
            int region = scanner.Int32("attribute");
            scanner.Vertices(cells.Add(Shapes[scanner.Int32("geometry", 0, Shapes.Length - 1)], cell, region), 0);
        }

        scanner.RequireNoNumber("a keyword");
        SkipTo(scanner, "vertices");
        int vertices = scanner.Expect(scanner.Integer(), "vertices", 1, 0);
        if (scanner.Fork().Word() == "nodes")
        {
            throw scanner.Error($"this MFEM mesh keeps its coordinates in a finite element space. {WayIn}");
        }

        int coordinates = scanner.Int32("dimension", 2, 3);
        double[] points = new double[coordinates * scanner.Expect(vertices, "vertices", coordinates, 0)];
        scanner.Reals(points);
        scanner.RequireNoNumber("the end of the file");
        var blocks = cells.ToBlocks();
        NodeIndex.RequireDefined(scanner.Source, blocks, vertices, first: 0);
        return new(scanner.Source, coordinates, points, blocks);
    }

    private static void SkipTo(Scanner scanner, string keyword)
    {
        while (scanner.Word() != keyword)
        {
            if (!scanner.SkipSpace())
            {
                throw scanner.CutOff();
            }
        }
    }
}
