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

    public static void RequireValid(Material material, Point3 point, Mesh mesh, int cell, bool isBackground = false)
    {
        var medium = material.At(point.X, point.Y, point.Z);
        string? fault = !IsFinite(medium) ? "medium is not a finite number"
            : !medium.Tensor.IsPositiveDefinite(mesh.Dimension) ? "tensor A is not positive definite"
            : medium.Index <= 0 ? "index n is not positive"
            : null;
        if (fault is not null)
        {
            throw new InputException($"The {(isBackground ? "background's " : "")}{fault} {Place(point, mesh, cell)}. "
                + "A must be positive definite and n positive in the whole domain.");
        }
    }

    /// <summary>Checks the medium and the background at every centroid and vertex.</summary>
    public static void RequireValid(Mesh mesh, Media media, Workers workers) =>
        workers.For(mesh.CellCount, CellsPerChunk, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                bool isAsBefore = cell > start && !media.DiffersByCell && mesh.Regions[cell] == mesh.Regions[cell - 1];
                if (media.Of(mesh, cell) is var material && (!isAsBefore || material.Constant is null))
                {
                    RequireValidIn(cell, material, mesh, isBackground: false);
                }

                if (media.Background?.In(mesh, cell) is { } background && (!isAsBefore || background.Constant is null))
                {
                    RequireValidIn(cell, background, mesh, isBackground: true);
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
            var (x, y, z) = Point3.At(mesh, mesh.Cell(cell)[corner]);
            var (material, outside) = (media.Of(mesh, cell), media.BackgroundOf(mesh, cell));
            return corner != opposite && (material.At(x, y, z), outside.At(x, y, z)) is var (medium, background)
                && IsFinite(medium) && IsFinite(background)
                ? ContrastOf(medium, background, mesh.Dimension)
                : ContrastAtCentroid(mesh, media, cell);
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
                var (tensor, index) = media.Background is null ? ("I", "1") : ("A_b", "n_b");
                throw SurroundingAir.Explain(mesh, topology, media) ?? new InputException(
                    $"The medium's contrast {fault} on the boundary {Place(Point3.At(mesh, vertex), mesh, cell)}. "
                    + $"Along the boundary A − {tensor} must be positive definite throughout, or negative definite "
                    + $"throughout, or else A = {tensor} with n − {index} of one sign."
                    + (media.Background is null ? "" : " A_b and n_b are those of the background."));
            }
        }

        return contrasts.AsSpan().ContainsAny(Contrast.IndexBelow, Contrast.IndexAbove);
    }

    /// <summary>
    /// Returns whether A &lt; I (case I) or A &gt; I (case II); the mixed pencils can express nothing else.
    /// </summary>
    public static Contrast RequireMixedCase(Mesh mesh, Media media, PencilKind pencil, Workers workers)
    {
        var first = ContrastAtCentroid(mesh, media, 0);
        workers.For(mesh.CellCount, CellsPerChunk, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                var medium = media.AtCentroid(mesh, cell);
                var contrast = ContrastOf(medium, Coefficients.Unit, mesh.Dimension);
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

    /// <summary>Whether the medium at a cell's centroid is the background, but for rounding.</summary>
    public static bool IsBackground(Mesh mesh, Media media, int cell)
    {
        var (medium, background) = (media.AtCentroid(mesh, cell), media.BackgroundAtCentroid(mesh, cell));
        double lameMargin = Negligible * (Math.Abs(background.FirstLame) + background.Tensor.Xx);
        return AreEqual(medium.Tensor, background.Tensor, mesh.Dimension) && HaveOneIndex(medium, background)
            && Math.Abs(medium.FirstLame - background.FirstLame) <= lameMargin;
    }

    public static Contrast ContrastAtCentroid(Mesh mesh, Media media, int cell) =>
        ContrastOf(media.AtCentroid(mesh, cell), media.BackgroundAtCentroid(mesh, cell), mesh.Dimension);

    public static string Place(Point3 point, Mesh mesh, int cell) =>
        $"at {point.Format(mesh.Dimension)}"
        + (mesh.RegionNames.TryGetValue(mesh.Regions[cell], out string? name) ? $" in region \"{name}\"" : "");

    private static void RequireValidIn(int cell, Material material, Mesh mesh, bool isBackground)
    {
        RequireValid(material, CellFrame.Straight(mesh, cell).Point, mesh, cell, isBackground);
        foreach (int vertex in mesh.Cell(cell))
        {
            // A formula such as x/sqrt(x^2 + y^2) may lack a value at a vertex, which no integral needs.
            var point = Point3.At(mesh, vertex);
            if (IsFinite(material.At(point.X, point.Y, point.Z)))
            {
                RequireValid(material, point, mesh, cell, isBackground);
            }
        }
    }

    private static Contrast ContrastOf(Coefficients medium, Coefficients background, int dimension) =>
        (medium.Tensor - ((1 + Negligible) * background.Tensor)).IsPositiveDefinite(dimension) ? Contrast.TensorAbove
        : (((1 - Negligible) * background.Tensor) - medium.Tensor).IsPositiveDefinite(dimension) ? Contrast.TensorBelow
        : !AreEqual(medium.Tensor, background.Tensor, dimension) || HaveOneIndex(medium, background) ? Contrast.None
        : medium.Index > background.Index ? Contrast.IndexAbove
        : Contrast.IndexBelow;

    private static bool HaveOneIndex(Coefficients medium, Coefficients background) =>
        Math.Abs(medium.Index - background.Index) <= Negligible * background.Index;

    private static bool IsFinite(Coefficients medium)
    {
        var (xx, yy, zz, xy, xz, yz) = medium.Tensor;
        return double.IsFinite(xx + yy + zz + xy + xz + yz + medium.Index + medium.FirstLame);
    }
}
