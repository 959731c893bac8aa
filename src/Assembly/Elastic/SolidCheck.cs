using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>Refuses the solids for which the problem has no meaning, and names the point.</summary>
internal static class SolidCheck
{
    private const int CellsPerChunk = 16384;

    /// <summary>How a solid differs from its background at a point of the boundary.</summary>
    private enum Difference
    {
        None,
        SameShear,
        UnlikeModuli,
        Softer,
        Stiffer,
        Lighter,
        Heavier,
    }

    /// <summary>Checks the solids in every cell and along the boundary.</summary>
    /// <returns>Whether the Lamé constants agree on some of the boundary, and the largest λ/μ anywhere.</returns>
    public static (bool IsClassical, double LameRatio) Require(Mesh mesh, Media media, Workers workers)
    {
        double ratio = workers.Map(mesh.CellCount, CellsPerChunk, (start, end) => Enumerable.Range(start, end - start)
            .Max(cell => Math.Max(
                LameRatio(media.Of(mesh, cell), isBackground: false, mesh, cell),
                LameRatio(media.BackgroundOf(mesh, cell), isBackground: true, mesh, cell)))).Max();
        return (RequireBoundaryContrast(mesh, media, workers), ratio);
    }

    /// <summary>The solid at a point, if its energy and its mass are positive.</summary>
    public static Solid ValidAt(Material material, bool isBackground, Point3 point, Mesh mesh, int cell)
    {
        var solid = Solid.At(material, point);
        string? fault = !solid.IsFinite ? "is not a finite number"
            : solid.Shear <= 0 ? "has a shear modulus μ that is not positive"
            : solid.Bulk(mesh.Dimension) <= 0 ? "has a bulk modulus that is not positive"
            : solid.Density <= 0 ? "has a density that is not positive"
            : null;
        return fault is null ? solid : throw new InputException(
            $"The {(isBackground ? "background" : "solid")} {fault} {MediaCheck.Place(point, mesh, cell)}. The elastic "
            + $"energy and the mass must be positive in the whole domain: μ > 0, {BulkFormula(mesh)} > 0 and ρ > 0.");
    }

    private static string BulkFormula(Mesh mesh) => mesh.Dimension == 2 ? "λ + μ" : "λ + 2μ/3";

    // At the centroid. A formula may lack a value at a vertex, which no integral needs.
    private static double LameRatio(Material material, bool isBackground, Mesh mesh, int cell)
    {
        bool varies = material.Constant is null;
        foreach (int vertex in varies ? mesh.Cell(cell) : [])
        {
            if (Solid.At(material, Point3.At(mesh, vertex)).IsFinite)
            {
                ValidAt(material, isBackground, Point3.At(mesh, vertex), mesh, cell);
            }
        }

        var place = varies ? CellFrame.Straight(mesh, cell).Point : Point3.At(mesh, mesh.Cell(cell)[0]);
        var solid = ValidAt(material, isBackground, place, mesh, cell);
        return solid.Lame / solid.Shear;
    }

    private static bool RequireBoundaryContrast(Mesh mesh, Media media, Workers workers)
    {
        var (faces, corners) = (mesh.Topology(workers).BoundaryFaces, mesh.VerticesPerCell);

        // For each face, the difference at each corner. The corner opposite stands for the centroid of its cell.
        var differences = workers.Tabulate(faces.Length * corners, entry =>
        {
            var ((cell, opposite), corner) = (faces[entry / corners], entry % corners);
            Solid Excess(Point3 point) =>
                Solid.At(media.Of(mesh, cell), point).Over(Solid.At(media.BackgroundOf(mesh, cell), point));
            return DifferenceOf(
                corner != opposite && Excess(Point3.At(mesh, mesh.Cell(cell)[corner])) is { IsFinite: true } excess
                    ? excess
                    : Excess(CellFrame.Straight(mesh, cell).Point),
                mesh.Dimension);
        });

        var differenceAt = new Dictionary<int, Difference>();
        foreach (var (entry, here) in differences.Index())
        {
            var ((cell, opposite), corner) = (faces[entry / corners], entry % corners);
            int vertex = mesh.Cell(cell)[corner];
            if (corner != opposite && (here < Difference.Softer || here != differences[entry - corner + opposite]
                || (!differenceAt.TryAdd(vertex, here) && here != differenceAt[vertex])))
            {
                throw SurroundingAir.Explain(mesh, mesh.Topology(workers), media)
                    ?? new(Complaint(here, MediaCheck.Place(Point3.At(mesh, vertex), mesh, cell), mesh));
            }
        }

        return differences.AsSpan().ContainsAny(Difference.Lighter, Difference.Heavier);
    }

    // A wave along a free surface meets the stiffnesses 2μ and 2μ(λ + μ)/(λ + 3μ), and the complementing condition is
    // that both differ from the background's. Elements keep that on the scale of the mesh only if one solid is the
    // stiffer for every strain, and then it holds unless the shear moduli are equal.
    private static Difference DifferenceOf(Solid excess, int dimension)
    {
        double bulk = excess.Bulk(dimension);
        bool isSameBulk = Math.Abs(bulk) <= Solid.Negligible * Math.Abs(excess.Shear);
        return excess switch
        {
            (0, 0, 0) => Difference.None,
            (0, 0, var density) => density > 0 ? Difference.Heavier : Difference.Lighter,
            (_, 0, _) => Difference.SameShear,
            _ when !isSameBulk && (bulk > 0) != (excess.Shear > 0) => Difference.UnlikeModuli,
            _ => excess.Shear > 0 ? Difference.Stiffer : Difference.Softer,
        };
    }

    private static string Complaint(Difference difference, string place, Mesh mesh)
    {
        string cause = difference switch
        {
            Difference.None => $"The solid is its background on the boundary {place}, so it has no contrast there.",
            Difference.SameShear => $"The solid has the shear modulus μ of its background on the boundary {place}, but "
                + "another λ. Shear waves see no contrast there, and the problem is not elliptic.",
            Difference.UnlikeModuli => $"On the boundary {place} the solid is stiffer than its background in shear and "
                + "softer in compression, or the reverse. Finite elements then give false eigenvalues.",
            _ => $"The solid's contrast changes its sign on the boundary {place}.",
        };
        return $"{cause} Along the boundary μ and the bulk modulus {BulkFormula(mesh)} must both be above those of the "
            + "background throughout, or both below, or else both equal with a density that is above or below.";
    }
}
