using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// One cell at a time, as the assembly saw it, with the displacements of all modes at its nodes. Fields are listed as
/// [mode, w or v].
/// </summary>
internal sealed class SolidsOnCell(SolvedModes modes)
{
    private readonly int size = modes.Space.Basis.Count;
    private readonly Vector256<double>[] values = new Vector256<double>[2 * modes.Count * modes.Space.Basis.Count];
    private readonly Displacement[] fields = new Displacement[2 * modes.Count];
    private readonly ShapeTable centroid =
        new(modes.Space.Basis, QuadratureRule.Centroid(modes.Mesh.Dimension).Points[0]);

    private Material solid = Material.Unit, background = Material.Unit;

    public int Cell { get; private set; } = -1;

    public bool IsCurved { get; private set; }

    public bool Varies => solid.Constant is null || background.Constant is null;

    /// <summary>The frame at the centroid.</summary>
    public CellFrame Middle { get; private set; }

    public SolidPair AtCentroid { get; private set; }

    public void MoveTo(int cell)
    {
        var (mesh, dimension) = (modes.Mesh, modes.Mesh.Dimension);
        (Cell, IsCurved) = (cell, modes.Space.Basis.Order > 1 && mesh.Curved?.IsCurved(cell) == true);
        Middle = IsCurved ? CellFrame.Through(modes.Space, cell, centroid) : CellFrame.Straight(mesh, cell);
        (solid, background) = (modes.Media.Of(mesh, cell), modes.Media.BackgroundOf(mesh, cell));
        AtCentroid = SolidsAt(Middle.Point);
        var nodes = modes.Space.NodesOf(cell);
        for (int row = 0; row < fields.Length; row++)
        {
            double[] field = row % 2 == 0 ? modes.Fields[row / 2].W : modes.Fields[row / 2].V;
            for (int i = 0; i < size; i++)
            {
                var (x, y, z) = Point3.At(field, dimension, nodes[i]);
                values[(row * size) + i] = Vector256.Create(x, y, z, 0);
            }
        }
    }

    /// <summary>In a straight cell its point is not that of the table.</summary>
    public CellFrame FrameAt(ShapeTable point) => IsCurved ? CellFrame.Through(modes.Space, Cell, point) : Middle;

    public Point3 PlaceOf(ShapeTable point) =>
        IsCurved ? FrameAt(point).Point : new StraightCell(modes.Mesh, Cell).At(Point3.Of(point.Reference));

    public SolidPair SolidsAt(Point3 place) => new(Solid.At(solid, place), Solid.At(background, place));

    /// <summary>The solids a little inside from the point, since a formula may jump on a face.</summary>
    public SolidPair SolidsNear(ShapeTable point)
    {
        const double Inward = 1e-6;
        return Varies && modes.Space.Basis.Order > 1 && PlaceOf(point) is var place
            && SolidsAt(place + (Inward * (Middle.Point - place))) is { W.IsFinite: true, V.IsFinite: true } solids
            ? solids
            : AtCentroid;
    }

    /// <summary>All fields at a point. The next call overwrites them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Displacement> FieldsAt(ShapeTable point, in CellFrame frame)
    {
        static Point3 InSpace(Vector256<double> lanes) => new(lanes[0], lanes[1], lanes[2]);

        Point3 first = frame.GradientX, second = frame.GradientY, third = frame.GradientZ;
        for (int row = 0; row < fields.Length; row++)
        {
            Vector256<double> value = default, a = default, b = default, c = default;
            for (int i = 0; i < size; i++)
            {
                var (nodal, slope) = (values[(row * size) + i], point.Gradients[i]);
                value += point.Values[i] * nodal;
                (a, b, c) = (a + (slope.X * nodal), b + (slope.Y * nodal), c + (slope.Z * nodal));
            }

            fields[row] = new(
                InSpace(value),
                InSpace((first.X * a) + (second.X * b) + (third.X * c)),
                InSpace((first.Y * a) + (second.Y * b) + (third.Y * c)),
                InSpace((first.Z * a) + (second.Z * b) + (third.Z * c)));
        }

        return fields;
    }

    /// <summary>Adds each field's stress times a vector.</summary>
    public void AddTractions(ShapeTable point, in CellFrame frame, SolidPair solids, Point3 normal, Point3[] sums)
    {
        var here = FieldsAt(point, frame);
        for (int row = 0; row < sums.Length; row++)
        {
            sums[row] += here[row].Traction(solids.OfRow(row), normal);
        }
    }
}

/// <summary>The solid of w and that of v, at one point.</summary>
internal readonly record struct SolidPair(Solid W, Solid V)
{
    public Solid OfRow(int row) => row % 2 == 0 ? W : V;
}
