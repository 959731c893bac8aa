using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>
/// Where a mode in space can be singular along a line: the edges at which the boundary is hollow, or at which a surface
/// between two tensors bends or meets another.
/// </summary>
internal static class Creases
{
    /// <summary>A smaller bend, in radians, leaves too weak a singularity to be worth layers.</summary>
    private const double LeastBend = 0.3;

    /// <summary>A larger one is the rim of a crack, whose two sides cannot tell a hollow from a bulge.</summary>
    private const double Crack = 3;

    /// <summary>
    /// Each connected set of such edges. Linear elements get none: they would take thin cells as straight.
    /// </summary>
    public static List<Crease> Of(Mesh mesh, Media media, int order, Workers workers)
    {
        if (mesh.Dimension == 2 || order == 1)
        {
            return [];
        }

        Coefficients Stiffness(int cell) => media.AtCentroid(mesh, cell) with { Index = 0 };
        bool Parts(SurfaceFace face) =>
            face.CellBeyond is not { } beyond || Stiffness(face.Face.Cell) != Stiffness(beyond);
        var hinges =
            from face in SurfaceFace.AllOf(mesh, workers).Where(Parts)
            let vertices = face.Corners.Select(corner => mesh.Cell(face.Face.Cell)[corner]).ToArray()
            from low in vertices
            from high in vertices.Where(high => high > low)
            group face by (Low: low, High: high);
        var edges = hinges.Where(hinge => IsSharp(hinge.Key, [.. hinge])).Select(hinge => hinge.Key).ToList();

        var lines = new DisjointSets(mesh.VertexCount, new(1));
        edges.ForEach(edge => lines.Join(edge.Low, edge.High));
        int[] lineOf = lines.Number().SetOf;
        return [.. edges.GroupBy(edge => lineOf[edge.Low]).Select(line => new Crease([.. line], Layers: 0))];
    }

    private static bool IsSharp((int, int) edge, SurfaceFace[] faces) => faces switch
    {
        [{ CellBeyond: null } one, { CellBeyond: null } other] =>
            one.BendTo(other, edge) is < -LeastBend or > Crack,
        [var one, var other] => Math.Abs(one.BendTo(other, edge)) is > LeastBend and < Math.PI - LeastBend,
        _ => true,
    };
}
