using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The error that comes from the slivers between the faces of a mesh and the smooth surfaces that they stand for. By
/// Hadamard's formula, a sliver of measure m that joins a region changes the form by m (∇u·A∇u − λ n u² − 2 ∂u/∂ν
/// ν·A∇u). A conductive boundary also grows with it.
/// </summary>
internal sealed class ShapeError(SolvedModes modes)
{
    /// <summary>A larger angle between two curved faces is an edge that is meant.</summary>
    private const double LargestKink = 0.1;

    private readonly ModesOnCell cell = new(modes);
    private readonly ConductiveError? conductive = modes.Media.Conductivity is null ? null : new(modes);
    private readonly ShapeTable[] faceCentres = FaceCentres(modes.Space.Basis);

    /// <summary>
    /// By degree: two polynomial arcs of width b on equally spaced nodes, which meet at an angle θ, lack θ b² over
    /// this.
    /// </summary>
    private static ReadOnlySpan<double> Closeness => [12, 60, 120, 252];

    /// <summary>By the corner opposite.</summary>
    public static ShapeTable[] FaceCentres(LagrangeBasis basis) => [..
        from opposite in Enumerable.Range(0, basis.Dimension + 1)
        let centre = Enumerable.Range(1, basis.Dimension).Select(i => i == opposite ? 0 : 1.0 / basis.Dimension)
        select new ShapeTable(basis, [.. centre])];

    /// <summary>The part of a sliver that the cells lack.</summary>
    public static double UnfollowedMeasure(LagrangeSpace space, in Sliver sliver) =>
        sliver.Measure * (space.Basis.Order > 1 ? UnfollowedShare(space.Mesh, sliver) : 1);

    public void AddTo(Span<ErrorShare> shares, in Sliver sliver)
    {
        double measure = UnfollowedMeasure(modes.Space, sliver);
        var changes = new double[shares.Length];
        AddSide(sliver.Face, 1, isBoundary: sliver.CellBeyond is null, changes);
        if (sliver.CellBeyond is null && conductive is not null)
        {
            var centre = faceCentres[sliver.Face.Opposite];
            double added = conductive.At(cell.PlaceOf(centre)) * conductive.Growth(sliver);
            for (int mode = 0; mode < changes.Length; mode++)
            {
                changes[mode] -= added * Math.Pow(ModesOnCell.Dot(centre.Values, cell.V(mode)), 2);
            }
        }
        else if (sliver.CellBeyond is { } beyond)
        {
            int opposite = modes.Mesh.Cell(beyond).IndexOfAnyExcept(modes.Mesh.Cell(sliver.Face.Cell));
            AddSide(new(beyond, opposite), -1, isBoundary: false, changes);
        }

        for (int mode = 0; mode < shares.Length; mode++)
        {
            shares[mode] += ErrorShare.Of(-measure * changes[mode]);
        }
    }

    private static double Density(
        (double Value, Point3 Gradient) field, Coefficients medium, double lambda, Point3 normal)
    {
        var flux = medium.Tensor * field.Gradient;
        double form = field.Gradient.Dot(flux) - (lambda * medium.Index * field.Value * field.Value);
        return form - (2 * normal.Dot(field.Gradient) * normal.Dot(flux));
    }

    // v does not feel an interface.
    private void AddSide(CellFace face, int sign, bool isBoundary, double[] changes)
    {
        cell.MoveTo(face.Cell);
        var point = faceCentres[face.Opposite];
        var (frame, (medium, background)) = (cell.FrameAt(point), cell.MediaAt(point));
        var normal = new SurfaceFace(modes.Mesh, face, null).Normal(frame);
        for (int mode = 0; mode < changes.Length; mode++)
        {
            double lambda = modes.Lambdas[mode];
            changes[mode] += sign * Density(point.Evaluate(cell.W(mode), frame), medium, lambda, normal);
            changes[mode] -= isBoundary ? Density(point.Evaluate(cell.V(mode), frame), background, lambda, normal) : 0;
        }
    }

    // Curved faces have taken up most of the sliver. The kink between them tells how much is left, and on which side.
    private static double UnfollowedShare(Mesh mesh, in Sliver sliver)
    {
        if (mesh.Curved is not { Degree: { } degree } curved)
        {
            return 1;
        }

        double kink = new SurfaceFace(mesh, sliver.Face, null).BendTo(new(mesh, sliver.NextFace, null), sliver.Hinge);
        double closer = Closeness[0] / Closeness[Math.Min(degree, Closeness.Length) - 1];
        return Math.Abs(kink) > LargestKink ? 0 : kink / sliver.Bend * closer * Math.Pow(4, curved.Halvings);
    }
}
