using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Nastran;

/// <summary>The grid points and cells of a Nastran deck. The property number of a cell is its region.</summary>
internal sealed class NastranReader
{
    private static readonly CellShape Triangle = NodeOrders.Vtk.Shape(2, 1);
    private static readonly CellShape CurvedTriangle = NodeOrders.Vtk.Shape(2, 2);
    private static readonly CellShape Tetrahedron = NodeOrders.Vtk.Shape(3, 1);
    private static readonly CellShape CurvedTetrahedron = NodeOrders.Vtk.Shape(3, 2);

    private readonly List<long> labels = [];
    private readonly List<double> points = [];
    private readonly CellCollector cells = new();

    public static RawMesh Read(Scanner scanner, Run run)
    {
        var reader = new NastranReader();
        bool isOpen = false;
        foreach (var card in NastranCard.All(scanner))
        {
            run.Cancellation.ThrowIfCancellationRequested();
            isOpen = card.Name != "ENDDATA" && (isOpen || card.Name.StartsWith("BEGIN", StringComparison.Ordinal));
            if (card.Name == "ENDDATA")
            {
                break;
            }

            reader.Add(card);
        }

        // A file that is meant to be included has neither BEGIN BULK nor ENDDATA.
        if (isOpen)
        {
            throw new InputException($"{scanner.Source}: BEGIN BULK has no ENDDATA, so the file may be cut off; write "
                + "it again, or add that line.");
        }

        long[] labels = [.. reader.labels];
        double[] points = [.. reader.points];
        var blocks = reader.cells.ToBlocks();
        new NodeIndex(scanner.Source, labels, points).Resolve(scanner.Source, blocks);
        return new(scanner.Source, 3, points, blocks) { NodeLabels = labels };
    }

    // Shapes that are refused keep no nodes.
    private static CellShape? ShapeOf(NastranCard card) => card.Name switch
    {
        "CTRIA3" or "CTRIAR" or "CPLSTN3" or "CPLSTS3" => Triangle,
        "CTRIA6" or "CPLSTN6" or "CPLSTS6" => card.Count > 5 ? CurvedTriangle : Triangle,
        "CTETRA" => card.Count > 6 ? CurvedTetrahedron : Tetrahedron,
        "CQUAD" or "CQUAD4" or "CQUAD8" or "CQUADR" or "CSHEAR" or "CPLSTN4" or "CPLSTN8" or "CPLSTS4" or "CPLSTS8" =>
            CellShape.Quadrilateral(0),
        "CHEXA" => CellShape.Hexahedron(0),
        "CPENTA" => CellShape.Prism(0),
        "CPYRAM" or "CPYRA" => CellShape.Pyramid(0),
        "CTRIAX" or "CTRIAX6" or "CTRAX3" or "CTRAX6" or "CQUADX" or "CQUADX4" or "CQUADX8" =>
            throw card.Error(CellShape.Axisymmetric(card.Name)),
        _ => null,
    };

    private void Add(NastranCard card)
    {
        if (card.Name is "GRID" or "GRDSET" && card.Integer(1, blank: 0) != 0)
        {
            throw card.Error("these points are in a local coordinate system; export the mesh in the basic one.");
        }

        if (card.Name.StartsWith("INCLUDE", StringComparison.Ordinal) || card.Name.StartsWith('='))
        {
            throw card.Error("entries that are included or replicated are not read; export the mesh as one file.");
        }

        if (card.Name == "GRID")
        {
            labels.Add(card.Integer(0));
            points.AddRange([card.Real(2), card.Real(3), card.Real(4)]);
        }
        else if (card.Name.Split(' ') is ["GRID" or "CTRIA3" or "CTRIA6" or "CTETRA", _, ..])
        {
            throw card.Error("the fields are not in their columns; make each 8 wide, or part them by commas.");
        }
        else if (ShapeOf(card) is { } shape)
        {
            var nodes = cells.Add(shape, card.Integer(0), card.Integer(1, blank: RawMesh.DefaultRegion));
            for (int node = 0; node < nodes.Length; node++)
            {
                nodes[node] = card.Integer(2 + node);
            }
        }
    }
}
