using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>
/// Samples one mode on slices. The work is one pass over the cells and one over the pixels. Cells of higher order
/// are cut into pieces of a few pixels, on which geometry and fields are linear to the eye.
/// </summary>
internal sealed class ModeSampler(NodalMesh mesh, ModeFields mode)
{
    private const double Margin = 0.03;
    private const int PixelsPerPiece = 8;
    private const int MostPlaneParts = 64;
    private const int MostSpaceParts = 20;

    // On a graded mesh the largest cell would ask for pieces that the many small ones do not need.
    private const double MostPieces = 8e6;

    // A curved cell may reach past its nodes by a share of its height.
    private const double Bulge = 0.25;

    // A slice along the outer face of a box is moved inside by this share of the box.
    private const double Inset = 1e-7;

    private const int PreviewPixels = 96;

    public Extent[] Box { get; } = Extent.Of(mesh);

    /// <summary>
    /// A central slice, normal to z if possible. A mode may vanish there by symmetry, or the domain may; then the
    /// slice goes through the peak of w.
    /// </summary>
    public Slice ChooseSlice()
    {
        if (mesh.Dimension == 2)
        {
            return Slice.Plane;
        }

        var (node, peak) = mode.W.Index().MaxBy(entry => Math.Abs(entry.Item));
        Slice[] central = [new(2, Box[2].Middle), new(1, Box[1].Middle), new(0, Box[0].Middle)];
        return central.FirstOrDefault(
            slice => Sample(slice, PreviewPixels).W.Any(w => Math.Abs(w) >= Math.Abs(peak) / 2),
            new(2, mesh.Point(node)[2]));
    }

    public ModeImage Sample(Slice slice, int pixels)
    {
        var (across, up, depth) = (Box[slice.Across], Box[slice.Up], Box[slice.Axis]);
        double margin = Margin * Math.Max(across.Length, up.Length);
        var image = new ModeImage(across.Widened(margin), up.Widened(margin), pixels);
        var inner = depth.Widened(-Inset * depth.Length);
        slice = slice with { Level = Math.Clamp(slice.Level, inner.Low, inner.High) };

        int[] cells = [.. Enumerable.Range(0, mesh.CellCount).Where(cell => Meets(cell, slice))];
        var pieces = new Subdivision(new LagrangeBasis(mesh.Dimension, mesh.Order), Parts(cells, image.PixelSize));
        var nodes = new Sample[mesh.NodesPerCell];
        var vertices = new Sample[pieces.VertexCount];
        foreach (int cell in cells)
        {
            for (int local = 0; local < nodes.Length; local++)
            {
                nodes[local] = At(mesh.Cell(cell)[local], slice, image);
            }

            Interpolate(pieces, nodes, vertices);
            Draw(pieces.Simplices, vertices, image, mesh.Regions[cell]);
        }

        return image;
    }

    private static void Interpolate(Subdivision pieces, Sample[] nodes, Sample[] vertices)
    {
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            var weights = pieces.Weights(vertex);
            Sample sum = default;
            for (int node = 0; node < nodes.Length; node++)
            {
                sum += weights[node] * nodes[node];
            }

            vertices[vertex] = sum;
        }
    }

    // The section of a tetrahedron has a corner on each edge from below to above: a triangle or a quadrilateral.
    private static void DrawSection(ReadOnlySpan<int> corners, Sample[] vertices, ModeImage image, int region)
    {
        Span<Sample> section = stackalloc Sample[4];
        int count = 0;
        foreach (int below in corners)
        {
            foreach (int above in corners)
            {
                if (vertices[below].Height < 0 && vertices[above].Height >= 0)
                {
                    double t = vertices[below].Height / (vertices[below].Height - vertices[above].Height);
                    section[count++] = ((1 - t) * vertices[below]) + (t * vertices[above]);
                }
            }
        }

        for (int first = 0; first + 3 <= count; first++)
        {
            image.Fill(section[first], section[first + 1], section[first + 2], region);
        }
    }

    private void Draw(int[] simplices, Sample[] vertices, ModeImage image, int region)
    {
        for (int at = 0; at < simplices.Length; at += mesh.Dimension + 1)
        {
            if (mesh.Dimension == 2)
            {
                image.Fill(vertices[simplices[at]], vertices[simplices[at + 1]], vertices[simplices[at + 2]], region);
            }
            else
            {
                DrawSection(simplices.AsSpan(at, 4), vertices, image, region);
            }
        }
    }

    private Sample At(int node, Slice slice, ModeImage image)
    {
        var point = mesh.Point(node);
        return new(
            ((point[slice.Across] - image.Across.Low) / image.PixelSize) - 0.5,
            ((image.Up.High - point[slice.Up]) / image.PixelSize) - 0.5,
            mesh.Dimension == 3 ? point[slice.Axis] - slice.Level : 0,
            mode.W[node],
            mode.V[node]);
    }

    private bool Meets(int cell, Slice slice)
    {
        if (mesh.Dimension == 2)
        {
            return true;
        }

        var range = RangeOf(cell, slice.Axis);
        var (low, high) = mesh.Order == 1 ? range : range.Widened(Bulge * range.Length);
        return low <= slice.Level && slice.Level <= high;
    }

    private Extent RangeOf(int cell, int axis)
    {
        double low = double.MaxValue, high = double.MinValue;
        foreach (int node in mesh.Cell(cell))
        {
            double x = mesh.Points[(node * mesh.Dimension) + axis];
            (low, high) = (Math.Min(low, x), Math.Max(high, x));
        }

        return new(low, high);
    }

    // One number for all cells, so that the pieces of neighbours meet without gaps.
    private int Parts(int[] cells, double pixelSize)
    {
        if (mesh.Order == 1 || cells.Length == 0)
        {
            return 1;
        }

        double largest = cells.Max(cell => Math.Max(RangeOf(cell, 0).Length, RangeOf(cell, 1).Length));
        double wanted = Math.Ceiling(largest / pixelSize / PixelsPerPiece);
        double affordable = Math.Pow(MostPieces / cells.Length, 1.0 / mesh.Dimension);
        return (int)Math.Clamp(Math.Min(wanted, affordable), 2, mesh.Dimension == 2 ? MostPlaneParts : MostSpaceParts);
    }
}
