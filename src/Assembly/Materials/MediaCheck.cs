using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>How a medium differs from the background at one point.</summary>
internal enum Contrast
{
    None,
    TensorBelow,
    TensorAbove,
    IndexBelow,
    IndexAbove,
}

/// <summary>Refuses the media for which the problem, or a pencil, has no meaning, and names the point.</summary>
internal static class MediaCheck
{
    /// <summary>A smaller difference from the background is the rounding of a formula.</summary>
    private const double Negligible = 1e-12;

    private const int CellsPerChunk = 16384;

    public static void RequireValid(Material material, Point3 point, Mesh mesh, int cell)
    {
        var medium = material.At(point.X, point.Y, point.Z);
        string? fault = !IsFinite(medium) ? "The medium is not a finite number"
            : !medium.Tensor.IsPositiveDefinite(mesh.Dimension) ? "The tensor A is not positive definite"
            : medium.Index <= 0 ? "The index n is not positive"
            : null;
        if (fault is not null)
        {
            throw new InputException(
                $"{fault} {Place(point, mesh, cell)}. A must be positive definite and n positive in the whole domain.");
        }
    }

    /// <summary>Checks the medium at every centroid and vertex.</summary>
    public static void RequireValid(Mesh mesh, Media media, Workers workers) =>
        workers.For(
            mesh.CellCount,
            CellsPerChunk,
            (start, end) =>
            {
                for (int cell = start; cell < end; cell++)
                {
                    if (
                        cell > start
                        && !media.DiffersByCell
                        && mesh.Regions[cell] == mesh.Regions[cell - 1]
                        && media.Of(mesh, cell).Constant is not null)
                    {
                        continue;
                    }

                    var material = media.Of(mesh, cell);
                    RequireValid(material, CellFrame.Straight(mesh, cell).Point, mesh, cell);
                    foreach (int vertex in mesh.Cell(cell))
                    {
                        // A formula such as x/sqrt(x^2 + y^2) may lack a value at a vertex, which no integral needs.
                        var point = Point3.At(mesh, vertex);
                        if (IsFinite(material.At(point.X, point.Y, point.Z)))
                        {
                            RequireValid(material, point, mesh, cell);
                        }
                    }
                }
            });

    /// <summary>
    /// Requires one kind of contrast along each connected part of the boundary. Returns whether that contrast is
    /// anywhere in the index alone, the classical case.
    /// </summary>
    public static bool RequireBoundaryContrast(Mesh mesh, Media media, Workers workers)
    {
        var (topology, corners) = (mesh.Topology(workers), mesh.VerticesPerCell);
        var faces = topology.BoundaryFaces;

        // For each face, the contrast at each of its corners. The corner opposite stands for the centroid of its cell.
        var contrasts = workers.Tabulate(faces.Length * corners, entry =>
        {
            var ((cell, opposite), corner) = (faces[entry / corners], entry % corners);
            var (material, (x, y, z)) = (media.Of(mesh, cell), Point3.At(mesh, mesh.Cell(cell)[corner]));
            return ContrastOf(
                corner != opposite && material.At(x, y, z) is var medium && IsFinite(medium)
                    ? medium
                    : media.AtCentroid(mesh, cell),
                mesh.Dimension);
        });

        // Only a boundary with several kinds of contrast needs a closer look.
        bool isUniform =
            contrasts is [not Contrast.None and var first, ..] && !contrasts.AsSpan().ContainsAnyExcept(first);
        var contrastAt = new Dictionary<int, Contrast>();
        for (int entry = 0; !isUniform && entry < contrasts.Length; entry++)
        {
            var ((cell, opposite), corner, here) = (faces[entry / corners], entry % corners, contrasts[entry]);
            int vertex = mesh.Cell(cell)[corner];
            if (corner != opposite && (here == Contrast.None || here != contrasts[entry - corner + opposite]
                || (!contrastAt.TryAdd(vertex, here) && here != contrastAt[vertex])))
            {
                string fault = here == Contrast.None ? "has no definite sign" : "changes its sign";
                throw SurroundingAir.Explain(mesh, topology, media) ?? new InputException(
                    $"The medium's contrast {fault} on the boundary {Place(Point3.At(mesh, vertex), mesh, cell)}. "
                    + "Along the boundary A − I must be positive definite throughout, or negative definite throughout, "
                    + "or else A = I with n − 1 of one sign.");
            }
        }

        return contrasts.AsSpan().ContainsAny(Contrast.IndexBelow, Contrast.IndexAbove);
    }

    /// <summary>
    /// Returns whether A &lt; I (case I) or A &gt; I (case II); the mixed pencils can express nothing else.
    /// </summary>
    public static Contrast RequireMixedCase(Mesh mesh, Media media, PencilKind pencil, Workers workers)
    {
        var first = ContrastOf(media.AtCentroid(mesh, 0), mesh.Dimension);
        workers.For(mesh.CellCount, CellsPerChunk, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                var medium = media.AtCentroid(mesh, cell);
                var contrast = ContrastOf(medium, mesh.Dimension);
                string? need = Math.Abs(medium.Index - 1) > Negligible ? "n = 1"
                    : contrast == Contrast.None || contrast != first ? "A < I everywhere or A > I everywhere"
                    : null;
                if (need is not null)
                {
                    throw new InputException(
                        $"The {pencil.Name()} pencil needs {need}, which fails "
                        + $"{Place(CellFrame.Straight(mesh, cell).Point, mesh, cell)}. "
                        + "Use `pencil = two-field`, which takes this medium.");
                }
            }
        });
        return first;
    }

    public static bool IsIdentity(SymmetricTensor tensor, int dimension) =>
        AreEqual(tensor, SymmetricTensor.Identity, dimension);

    /// <summary>Whether a tensor is the background's, but for rounding.</summary>
    public static bool AreEqual(SymmetricTensor tensor, SymmetricTensor background, int dimension)
    {
        var (d, margin) = (tensor - background, Negligible * background);
        return (margin - d).IsPositiveDefinite(dimension) && (margin + d).IsPositiveDefinite(dimension);
    }

    public static bool IsBackground(Coefficients medium, int dimension) =>
        IsIdentity(medium.Tensor, dimension) && Math.Abs(medium.Index - 1) <= Negligible;

    private static Contrast ContrastOf(Coefficients medium, int dimension) =>
        (medium.Tensor - SymmetricTensor.Isotropic(1 + Negligible)).IsPositiveDefinite(dimension) ? Contrast.TensorAbove
        : (SymmetricTensor.Isotropic(1 - Negligible) - medium.Tensor).IsPositiveDefinite(dimension)
            ? Contrast.TensorBelow
        : !IsIdentity(medium.Tensor, dimension) || Math.Abs(medium.Index - 1) <= Negligible ? Contrast.None
        : medium.Index > 1 ? Contrast.IndexAbove
        : Contrast.IndexBelow;

    private static bool IsFinite(Coefficients medium)
    {
        var (xx, yy, zz, xy, xz, yz) = medium.Tensor;
        return double.IsFinite(xx + yy + zz + xy + xz + yz + medium.Index + medium.FirstLame);
    }

    private static string Place(Point3 point, Mesh mesh, int cell) =>
        $"at {point.Format(mesh.Dimension)}"
        + (mesh.RegionNames.TryGetValue(mesh.Regions[cell], out string? name) ? $" in region \"{name}\"" : "");
}
