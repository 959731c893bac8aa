using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>One cell at a time, as the assembly saw it, with the values of all modes at its nodes.</summary>
internal sealed class ModesOnCell(SolvedModes modes)
{
    private readonly int size = modes.Space.Basis.Count;
    private readonly double[] values = new double[2 * modes.Count * modes.Space.Basis.Count];
    private readonly double[] weights = new double[2 * modes.Space.Basis.Count];
    private readonly double[] centroid = QuadratureRule.Centroid(modes.Mesh.Dimension).Points[0];
    private CellFrame middle;
    private bool isCurved;

    public int Cell { get; private set; } = -1;

    public Material Material { get; private set; } = Material.Unit;

    public Material Background { get; private set; } = Material.Unit;

    /// <summary>Whether the medium or the background changes within the cell.</summary>
    public bool Varies => Material.Constant is null || Background.Constant is null;

    /// <summary>The frame at the centroid.</summary>
    public ref readonly CellFrame Middle => ref middle;

    public Coefficients AtCentroid { get; private set; }

    public Coefficients BackgroundAtCentroid { get; private set; }

    public ReadOnlySpan<double> W(int mode) => values.AsSpan(2 * mode * size, size);

    public ReadOnlySpan<double> V(int mode) => values.AsSpan(((2 * mode) + 1) * size, size);

    public void MoveTo(int cell)
    {
        var mesh = modes.Mesh;
        isCurved = modes.Space.Basis.Order > 1 && mesh.Curved?.IsCurved(cell) == true;
        middle = isCurved ? CellFrame.At(mesh, cell, centroid) : CellFrame.Straight(mesh, cell);
        (Cell, Material, Background) = (cell, modes.Media.Of(mesh, cell), modes.Media.BackgroundOf(mesh, cell));
        AtCentroid = Material.At(middle.Point.X, middle.Point.Y, middle.Point.Z);
        BackgroundAtCentroid = Background.At(middle.Point.X, middle.Point.Y, middle.Point.Z);
        var nodes = modes.Space.NodesOf(cell);
        for (int mode = 0, first = 0; mode < modes.Count; mode++, first += 2 * size)
        {
            var (w, v) = (modes.Fields[mode].W, modes.Fields[mode].V);
            for (int i = 0; i < nodes.Length; i++)
            {
                (values[first + i], values[first + size + i]) = (w[nodes[i]], v[nodes[i]]);
            }
        }
    }

    public CellFrame FrameAt(ShapeTable point) => isCurved ? CellFrame.At(modes.Mesh, Cell, point.Reference) : middle;

    public Point3 PlaceOf(ShapeTable point) =>
        isCurved ? FrameAt(point).Point : new StraightCell(modes.Mesh, Cell).At(Point3.Of(point.Reference));

    /// <summary>The media of w and v a little inside from the point, since a formula may jump on a face.</summary>
    public (Coefficients Medium, Coefficients Background) MediaAt(ShapeTable point)
    {
        const double Inward = 1e-6;
        if (!Varies || modes.Space.Basis.Order == 1)
        {
            return (AtCentroid, BackgroundAtCentroid);
        }

        Span<double> inside = stackalloc double[centroid.Length];
        for (int axis = 0; axis < inside.Length; axis++)
        {
            inside[axis] = point.Reference[axis] + (Inward * (centroid[axis] - point.Reference[axis]));
        }

        var (x, y, z) = CellFrame.At(modes.Mesh, Cell, inside).Point;
        var (medium, background) = (Material.At(x, y, z), Background.At(x, y, z));
        return double.IsFinite(medium.Tensor.Xx + background.Tensor.Xx)
            ? (medium, background)
            : (AtCentroid, BackgroundAtCentroid);
    }

    /// <summary>
    /// The flux of each field out of a face, into [mode, w or v]. Returns ν·Aν and ν·A_bν for the unit normal ν.
    /// </summary>
    public (double W, double V) Fluxes(int opposite, ShapeTable point, Span<double> fluxes)
    {
        var frame = FrameAt(point);
        var inward = frame.CornerGradient(opposite);
        var (normal, (medium, background)) = (-1 / inward.Length * inward, MediaAt(point));
        Point3 ofW = medium.Tensor * normal, ofV = background.Tensor * normal;
        Array.Clear(weights);
        AddSlopes(point, frame, ofW, ofV);
        Weigh(fluxes);
        return (normal.Dot(ofW), normal.Dot(ofV));
    }

    /// <summary>
    /// What each field leaves of its equation at an inner point, div(A grad u) + λ n u, into [mode, w or v].
    /// </summary>
    public void Residuals(ShapeTable[] stencil, Span<double> residuals)
    {
        // The divergence is Σⱼ ∂/∂ξⱼ (|det J| ∇ξⱼ · flux) / |det J|.
        var (centre, (medium, background)) = (FrameAt(stencil[0]), MediaAt(stencil[0]));
        Array.Clear(weights);
        for (int axis = 1; axis < stencil.Length; axis++)
        {
            var (frame, beside) = (FrameAt(stencil[axis]), MediaAt(stencil[axis]));
            var across = frame.Stretch / (centre.Stretch * ProbePoints.Step) * frame.CornerGradient(axis);
            AddSlopes(stencil[axis], frame, beside.Medium.Tensor * across, beside.Background.Tensor * across);
            across = -1 / ProbePoints.Step * centre.CornerGradient(axis);
            AddSlopes(stencil[0], centre, medium.Tensor * across, background.Tensor * across);
        }

        Weigh(residuals);
        for (int mode = 0; mode < modes.Count; mode++)
        {
            residuals[2 * mode] += modes.Lambdas[mode] * medium.Index * Dot(stencil[0].Values, W(mode));
            residuals[(2 * mode) + 1] += modes.Lambdas[mode] * background.Index * Dot(stencil[0].Values, V(mode));
            if (modes.Couplings.TryGetValue(mode, out var coupling))
            {
                residuals[2 * mode] += coupling.Share * medium.Index * Dot(stencil[0].Values, W(coupling.Other));
                residuals[(2 * mode) + 1] +=
                    coupling.Share * background.Index * Dot(stencil[0].Values, V(coupling.Other));
            }
        }
    }

    // These vectors are too short to be worth a call to MKL.
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    // Adds to the weights those that give a derivative of w, and one of v.
    private void AddSlopes(ShapeTable point, in CellFrame frame, Point3 alongForW, Point3 alongForV)
    {
        var (x, y, z) = frame.ToReference(alongForW);
        var (p, q, r) = frame.ToReference(alongForV);
        for (int i = 0; i < size; i++)
        {
            ref readonly var gradient = ref point.Gradients[i];
            weights[i] += (x * gradient.X) + (y * gradient.Y) + (z * gradient.Z);
            weights[size + i] += (p * gradient.X) + (q * gradient.Y) + (r * gradient.Z);
        }
    }

    private void Weigh(Span<double> sums)
    {
        for (int row = 0; row < sums.Length; row++)
        {
            sums[row] = Dot(weights.AsSpan(row % 2 * size, size), values.AsSpan(row * size, size));
        }
    }
}
