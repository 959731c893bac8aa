using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>A point of a boundary face, with its share of the face's measure and the basis of its cell.</summary>
internal readonly record struct BoundaryPoint(Point3 Place, double Weight, double[] Values);

/// <summary>Quadrature on the boundary as the elements see it: linear ones take every cell as straight.</summary>
/// <param name="space">The elements.</param>
/// <param name="order">The rule is exact for products of two polynomials of this order.</param>
internal sealed class BoundaryRule(LagrangeSpace space, int order)
{
    private readonly (double Weight, ShapeTable Point)[][] ofFace =
    [
        .. from opposite in Enumerable.Range(0, space.Mesh.VerticesPerCell)
           let rule = QuadratureRule.OnFace(space.Mesh.Dimension, order, opposite)
           select rule.Weights.Zip(rule.Points, (weight, at) => (weight, new ShapeTable(space.Basis, at))).ToArray(),
    ];

    /// <summary>The rule by which the boundary's form is assembled.</summary>
    public BoundaryRule(LagrangeSpace space)
        : this(space, space.Basis.Order)
    {
    }

    public BoundaryPoint[] PointsOf(CellFace face) => Array.ConvertAll(ofFace[face.Opposite], entry =>
    {
        var (mesh, reference) = (space.Mesh, entry.Point.Reference);
        bool isLinear = space.Basis.Order == 1;
        var frame = isLinear ? CellFrame.Straight(mesh, face.Cell) : CellFrame.At(mesh, face.Cell, reference);
        var place = isLinear ? new StraightCell(mesh, face.Cell).At(Point3.Of(reference)) : frame.Point;

        // The measure of a face is that of its cell over the height, up to the constant that the weights hold.
        double stretch = frame.Stretch * frame.CornerGradient(face.Opposite).Length;
        return new BoundaryPoint(place, entry.Weight * stretch, entry.Point.Values);
    });
}
