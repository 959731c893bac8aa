using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The error that comes from the shape of the cells. By Hadamard's formula, a sliver of measure m that joins a solid
/// changes the form by m (stress : strain − λ ρ |u|² − 2 ∂u/∂ν · traction). Each worker has its own instance.
/// </summary>
internal sealed class SolidShapeError(SolvedModes modes, Incidence vertexCells)
{
    private readonly SolidsOnCell side = new(modes);
    private readonly (double Weight, ShapeTable Point)[]?[] faceRules =
        new (double, ShapeTable)[modes.Mesh.VerticesPerCell][];

    private readonly ShapeTable[] faceCentres = ShapeError.FaceCentres(modes.Space.Basis);

    /// <summary>For a sliver between the faces of the mesh and the smooth surface that they stand for.</summary>
    public void AddTo(Span<ErrorShare> shares, in Sliver sliver)
    {
        var changes = new double[shares.Length];
        double measure = ShapeError.UnfollowedMeasure(modes.Space, sliver);
        void AddSide(CellFace face, int sign, bool isBoundary)
        {
            side.MoveTo(face.Cell);
            AddPoint(side, face.Opposite, faceCentres[face.Opposite], sign * measure, isBoundary, changes);
        }

        var other = FaceNeighbour.Of(modes.Mesh, vertexCells, sliver.Face);
        AddSide(sliver.Face, 1, isBoundary: other is null);
        if (other is { } beyond)
        {
            AddSide(beyond, -1, isBoundary: false);
        }

        Subtract(changes, shares);
    }

    /// <summary>For the slivers between a curved cell and the polynomial through its nodes.</summary>
    public void AddTo(Span<ErrorShare> shares, SolidsOnCell cell)
    {
        var (mesh, changes) = (modes.Mesh, new double[shares.Length]);
        for (int opposite = 0; opposite <= mesh.Dimension; opposite++)
        {
            var other = FaceNeighbour.Of(mesh, vertexCells, new(cell.Cell, opposite));
            bool isSurface = other is not { } beyond || mesh.Regions[beyond.Cell] != mesh.Regions[cell.Cell];
            foreach (var (weight, point) in isSurface ? FaceRule(opposite) : [])
            {
                // The area of the face is |det J| times the length of this gradient, which points inward.
                var frame = cell.FrameAt(point);
                var gap = frame.Point - CellFrame.At(mesh, cell.Cell, point.Reference).Point;
                double measure = weight * frame.Stretch * gap.Dot(frame.CornerGradient(opposite));
                AddPoint(cell, opposite, point, measure, isBoundary: other is null, changes);
            }
        }

        Subtract(changes, shares);
    }

    private static void Subtract(double[] changes, Span<ErrorShare> shares)
    {
        for (int mode = 0; mode < shares.Length; mode++)
        {
            shares[mode] += ErrorShare.Of(-changes[mode]);
        }
    }

    private (double Weight, ShapeTable Point)[] FaceRule(int opposite)
    {
        var basis = modes.Space.Basis;
        return faceRules[opposite] ??= QuadratureRule.OnFace(basis.Dimension, basis.Order, opposite).Tables(basis);
    }

    // v does not feel an interface.
    private void AddPoint(
        SolidsOnCell cell, int opposite, ShapeTable point, double measure, bool isBoundary, double[] changes)
    {
        var (frame, solids) = (cell.FrameAt(point), cell.SolidsNear(point));
        var normal = 1 / frame.CornerGradient(opposite).Length * frame.CornerGradient(opposite);
        double Density(Displacement u, Solid solid, double lambda) =>
            u.Form(solid, lambda) - (2 * u.Along(normal).Dot(u.Traction(solid, normal)));

        var fields = cell.FieldsAt(point, frame);
        for (int mode = 0; mode < changes.Length; mode++)
        {
            double ofV = isBoundary ? Density(fields[(2 * mode) + 1], solids.V, modes.Lambdas[mode]) : 0;
            changes[mode] += measure * (Density(fields[2 * mode], solids.W, modes.Lambdas[mode]) - ofV);
        }
    }
}
