using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>What the conductivity does to the spectrum of a body.</summary>
internal enum BoundaryKind
{
    /// <summary>η = 0, so the constants are in the kernel of K.</summary>
    Plain,

    /// <summary>Any other η that has none of the following effects.</summary>
    Conductive,

    /// <summary>
    /// A = A_b and η (n − n_b) &lt; 0. Each harmonic function, which would be in the kernel, has a real k instead.
    /// </summary>
    RealRow,

    /// <summary>A = A_b and η (n − n_b) &gt; 0. Each harmonic function has a negative λ.</summary>
    NegativeRow,
}

/// <summary>
/// Looks at η wherever the assembly will, and at the vertices. It refuses a boundary with which the problem is not well
/// posed, and names the point.
/// </summary>
internal static class ConductiveSurvey
{
    /// <summary>A smaller η, as a share of A_b over the size of the body, is the rounding of a formula.</summary>
    private const double Negligible = 1e-13;

    private const int FacesPerChunk = 256;

    /// <summary>The kind of each body.</summary>
    public static BoundaryKind[] Of(LagrangeSpace space, Media media, Workers workers)
    {
        var kinds = new BoundaryKind[space.Topology.BodyCount];
        if (media.Conductivity is null)
        {
            return kinds;
        }

        var (mesh, faces, rule) = (space.Mesh, space.Topology.BoundaryFaces, new BoundaryRule(space));
        var seen = workers.Map(faces.Length, FacesPerChunk, (start, end) =>
            Array.ConvertAll(faces[start..end], face => Look(face, rule, mesh, media)));
        int BodyOf(FaceValues values) => space.Topology.BodyOfVertex[mesh.Cell(values.Face.Cell)[0]];
        foreach (var body in seen.SelectMany(chunk => chunk).GroupBy(BodyOf))
        {
            kinds[body.Key] = KindOf([.. body], mesh, media);
        }

        return kinds;
    }

    private static FaceValues Look(CellFace face, BoundaryRule rule, Mesh mesh, Media media)
    {
        double At(Point3 point) => media.Conductivity!(point.X, point.Y, point.Z);
        var inside = Array.ConvertAll(rule.PointsOf(face), point => double.IsFinite(At(point.Place))
            ? At(point.Place)
            : throw new InputException(
                $"The conductivity is not a finite number {MediaCheck.Place(point.Place, mesh, face.Cell)}. "
                + "It needs a value on the whole boundary."));

        // A formula may lack a value at a vertex, which no integral needs.
        var corners = new SurfaceFace(mesh, face, null).Corners.Select(corner => mesh.Cell(face.Cell)[corner]);
        double[] all = [.. inside, .. corners.Select(vertex => At(Point3.At(mesh, vertex))).Where(double.IsFinite)];
        var contrast = MediaCheck.ContrastAtCentroid(mesh, media, face.Cell);
        int indexSign = contrast == Contrast.IndexAbove ? 1 : contrast == Contrast.IndexBelow ? -1 : 0;
        double unit = media.BackgroundAtCentroid(mesh, face.Cell).Tensor.Mean(mesh.Dimension);
        return new(
            face,
            inside.Max(Math.Abs) / unit,
            IsClassical: indexSign != 0,
            all.Min(eta => indexSign * eta) / unit,
            all.Max(eta => indexSign * eta) / unit);
    }

    // Where A = A_b, a harmonic v has λ ≈ −∫ η v² / ∫ (n − n_b) v². If that can be positive and η has a zero, v can
    // gather there and bring it as near to zero as it likes.
    private static BoundaryKind KindOf(FaceValues[] faces, Mesh mesh, Media media)
    {
        double size = Math.Pow(faces.Sum(values => Facets.Area(mesh, values.Face)), 1.0 / (mesh.Dimension - 1));
        double zero = Negligible / size;
        if (faces.Max(values => values.Largest) <= zero)
        {
            return BoundaryKind.Plain;
        }

        var classical = Array.FindAll(faces, values => values.IsClassical);
        if (!Array.Exists(classical, values => values.LeastProduct < -zero))
        {
            bool isRow = classical.Length > 0 && Array.TrueForAll(classical, values => values.LeastProduct > zero);
            return isRow ? BoundaryKind.NegativeRow : BoundaryKind.Conductive;
        }

        // Of the faces that break the rule, one that borders on those that keep it.
        var faulty = classical.Where(values => values.MostProduct >= -zero).MinBy(values => values.LeastProduct);
        return faulty is null ? BoundaryKind.RealRow : throw NotWellPosed(faulty.Face, mesh, media);
    }

    private static InputException NotWellPosed(CellFace face, Mesh mesh, Media media)
    {
        var (tensor, index) = media.Background is null ? ("I", "1") : ("A_b", "n_b");
        string place = MediaCheck.Place(Facets.Centre(mesh, face), mesh, face.Cell);
        return new($"The conductivity vanishes or changes its sign {place}, where A = {tensor}. Real eigenvalues then "
            + $"accumulate, so the problem is not well posed. With A = {tensor} on the boundary, η (n − {index}) must "
            + "be negative all along it, or nowhere.");
    }

    /// <summary>η on a face, over A_b.</summary>
    /// <param name="Face">The face.</param>
    /// <param name="Largest">The largest modulus that the assembly sees.</param>
    /// <param name="IsClassical">Whether A = A_b there.</param>
    /// <param name="LeastProduct">Of η with the sign of n − n_b.</param>
    /// <param name="MostProduct">The same.</param>
    private sealed record FaceValues(
        CellFace Face, double Largest, bool IsClassical, double LeastProduct, double MostProduct);
}
