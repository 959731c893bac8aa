using System.Runtime.CompilerServices;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The derivative of the map from the reference simplex to a cell, at one point.</summary>
internal readonly struct CellFrame
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private CellFrame(int dimension, Point3 point, Point3 first, Point3 second, Point3 third)
    {
        var normal = second.Cross(third);
        double determinant = first.Dot(normal), inverse = 1 / determinant;
        (Point, Stretch) = (point, Math.Abs(determinant));
        GradientX = inverse * normal;
        GradientY = inverse * third.Cross(first);
        GradientZ = dimension == 3 ? inverse * first.Cross(second) : default;
    }

    public Point3 Point { get; }

    /// <summary>|det J|</summary>
    public double Stretch { get; }

    /// <summary>The gradients of the reference coordinates: the rows of J⁻¹.</summary>
    public Point3 GradientX { get; }

    public Point3 GradientY { get; }

    public Point3 GradientZ { get; }

    /// <summary>The frame of a straight cell, at its centroid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellFrame Straight(Mesh mesh, int cell)
    {
        var edges = new StraightCell(mesh, cell);
        var offset = mesh.Dimension == 3 ? 0.25 * (edges.A + edges.B + edges.C) : 1.0 / 3 * (edges.A + edges.B);
        return new(mesh.Dimension, edges.Origin + offset, edges.A, edges.B, edges.C);
    }

    /// <summary>The frame of a cell in its true shape, at a reference point.</summary>
    public static CellFrame At(Mesh mesh, int cell, ReadOnlySpan<double> reference)
    {
        if (mesh.Curved is not { } curved || !curved.IsCurved(cell))
        {
            var edges = new StraightCell(mesh, cell);
            return new(mesh.Dimension, edges.At(Point3.Of(reference[..mesh.Dimension])), edges.A, edges.B, edges.C);
        }

        Span<double> point = stackalloc double[mesh.Dimension];
        Span<double> j = stackalloc double[mesh.Dimension * mesh.Dimension];
        curved.Map(cell, reference, point, j);
        return mesh.Dimension == 2
            ? new(2, Point3.Of(point), new(j[0], j[2], 0), new(j[1], j[3], 0), new(0, 0, 1))
            : new(3, Point3.Of(point), new(j[0], j[3], j[6]), new(j[1], j[4], j[7]), new(j[2], j[5], j[8]));
    }

    /// <summary>The frame of the polynomial through the nodes of a cell, at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellFrame Through(LagrangeSpace space, int cell, ShapeTable at)
    {
        var nodes = space.NodesOf(cell);
        Point3 origin = space.Point(nodes[0]), offset = default, first = default, second = default, third = default;
        for (int node = 1; node < nodes.Length; node++)
        {
            var (arm, slope) = (space.Point(nodes[node]) - origin, at.Gradients[node]);
            offset += at.Values[node] * arm;
            (first, second, third) = (first + (slope.X * arm), second + (slope.Y * arm), third + (slope.Z * arm));
        }

        int dimension = space.Mesh.Dimension;
        return new(dimension, origin + offset, first, second, dimension == 3 ? third : new(0, 0, 1));
    }

    /// <summary>The gradient of a corner's barycentric coordinate.</summary>
    public Point3 CornerGradient(int corner) => corner switch
    {
        0 => -1 * (GradientX + GradientY + GradientZ),
        1 => GradientX,
        2 => GradientY,
        _ => GradientZ,
    };

    /// <summary>Σ ∇b·C∇b over the barycentric coordinates b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Stiffness(in SymmetricTensor tensor)
    {
        var first = CornerGradient(0);
        return first.Dot(tensor * first) + GradientX.Dot(tensor * GradientX) + GradientY.Dot(tensor * GradientY)
            + GradientZ.Dot(tensor * GradientZ);
    }

    /// <summary>A direction in space, in reference coordinates.</summary>
    public Point3 ToReference(Point3 direction) =>
        new(direction.Dot(GradientX), direction.Dot(GradientY), direction.Dot(GradientZ));

    /// <summary>|det J| J⁻¹ C J⁻ᵀ: the tensor C as the reference simplex sees it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SymmetricTensor PullBack(in SymmetricTensor tensor)
    {
        Point3 x = Stretch * (tensor * GradientX),
            y = Stretch * (tensor * GradientY),
            z = Stretch * (tensor * GradientZ);
        return new(
            x.Dot(GradientX), y.Dot(GradientY), z.Dot(GradientZ), x.Dot(GradientY), x.Dot(GradientZ), y.Dot(GradientZ));
    }
}
