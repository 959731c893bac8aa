using System.Text.RegularExpressions;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Abaqus;

/// <summary>
/// The shape behind a name such as C3D10M: a family, the number of nodes, and letters for the physics.
/// </summary>
internal static partial class AbaqusElementTypes
{
    /// <summary>Null if the type is not known. Lines and points come as a shape without nodes.</summary>
    public static CellShape? Find(string type)
    {
        if (Solid().Match(type) is { Success: true } solid)
        {
            return solid.Groups[1].Value switch
            {
                "4" => NodeOrders.Vtk.Shape(3, 1),
                "10" => NodeOrders.Vtk.Shape(3, 2),
                "5" => CellShape.Pyramid(5),
                "6" => CellShape.Prism(6),
                "15" => CellShape.Prism(15),
                "8" => CellShape.Hexahedron(8),
                "20" => CellShape.Hexahedron(20),
                "27" => CellShape.Hexahedron(27),
                _ => null,
            };
        }

        if (Sheet().Match(type) is { Success: true } sheet)
        {
            int nodes = sheet.Groups[1].Value[0] - '0';
            return nodes is 3 or 6 ? NodeOrders.Vtk.ShapeWithNodes(2, nodes) : CellShape.Quadrilateral(nodes);
        }

        return LineOrPoint().IsMatch(type) ? CellShape.Lower(0) : null;
    }

    public static bool IsAxisymmetric(string type) => Ring().IsMatch(type);

    [GeneratedRegex("^(?:A|D|DC)?CG?AXA?[34689]")]
    private static partial Regex Ring();

    [GeneratedRegex("^(?:C|DC|DCC|AC|EC|EMC|Q|QEC)3D([0-9]+)")]
    private static partial Regex Solid();

    [GeneratedRegex("^(?:CPEG?|CPS|(?:DCC?|AC|EMC)2D|(?:SFM|M|R)3D|STRI|D?S)([34689])")]
    private static partial Regex Sheet();

    [GeneratedRegex("^(?:(?:T|R|RB|CONN)[23]D|[AD]C1D|B[23]|PIPE|ELBOW|FRAME|"
        + "[SRM]AX|MASS|ROTARYI|SPRING|DASHPOT|GAP|DCOUP|HEATCAP)")]
    private static partial Regex LineOrPoint();
}
