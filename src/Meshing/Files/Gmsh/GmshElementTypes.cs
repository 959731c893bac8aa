using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Gmsh;

/// <summary>Gmsh's numbers for the kinds of element.</summary>
internal sealed class GmshElementTypes
{
    private readonly Dictionary<int, CellShape> known = [];

    // By order, from 1 to 10.
    private static ReadOnlySpan<int> Lines => [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];

    private static ReadOnlySpan<int> Triangles => [2, 9, 21, 23, 25, 42, 43, 44, 45, 46];

    private static ReadOnlySpan<int> Tetrahedra => [4, 11, 29, 30, 31, 71, 72, 73, 74, 75];

    private static ReadOnlySpan<int> Quadrilaterals => [3, 10, 36, 37, 38, 47, 48, 49, 50, 51];

    private static ReadOnlySpan<int> Hexahedra => [5, 12, 92, 93, 94, 95, 96, 97, 98];

    public static int OfSimplex(int dimension, int order) => (dimension == 2 ? Triangles : Tetrahedra)[order - 1];

    /// <summary>Reads a type number.</summary>
    public CellShape Read(Scanner scanner)
    {
        int type = scanner.Int32("element type", least: 0);
        return known.TryGetValue(type, out var shape) ? shape : known[type] = Find(type) ?? throw scanner.Error(
            $"element type {type} is not supported; mesh with triangles or tetrahedra of order 1 to 4.");
    }

    // n is the number of nodes along an edge.
    private static CellShape? Find(int type) => type switch
    {
        15 => CellShape.Lower(1),
        _ when Lines.IndexOf(type) + 2 is > 1 and int n => CellShape.Lower(n),
        _ when Triangles.IndexOf(type) + 2 is > 1 and int n => NodeOrders.Gmsh.ShapeWithNodes(2, n * (n + 1) / 2),
        _ when Tetrahedra.IndexOf(type) + 2 is > 1 and int n =>
            NodeOrders.Gmsh.ShapeWithNodes(3, n * (n + 1) * (n + 2) / 6),
        _ when Quadrilaterals.IndexOf(type) + 2 is > 1 and int n => CellShape.Quadrilateral(n * n),
        _ when Hexahedra.IndexOf(type) + 2 is > 1 and int n => CellShape.Hexahedron(n * n * n),
        20 => CellShape.Simplex(2, 9),
        22 => CellShape.Simplex(2, 12),
        24 => CellShape.Simplex(2, 15),
        137 => CellShape.Simplex(3, 16),
        32 => CellShape.Simplex(3, 22),
        33 => CellShape.Simplex(3, 28),
        16 => CellShape.Quadrilateral(8),
        17 => CellShape.Hexahedron(20),
        6 => CellShape.Prism(6),
        13 => CellShape.Prism(18),
        18 => CellShape.Prism(15),
        7 => CellShape.Pyramid(5),
        14 => CellShape.Pyramid(14),
        19 => CellShape.Pyramid(13),
        _ => null,
    };
}
