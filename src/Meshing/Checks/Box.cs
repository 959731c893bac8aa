using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Meshing.Checks;

/// <summary>A closed box along the axes.</summary>
internal readonly record struct Box(Point3 Low, Point3 High)
{
    public static Box Empty => new(new(Vector256.Create(double.MaxValue)), new(Vector256.Create(double.MinValue)));

    public Point3 Centre => 0.5 * (Low + High);

    public static Box Around(Point3 centre, double reach) =>
        new(centre - new Point3(reach, reach, reach), centre + new Point3(reach, reach, reach));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Box Of(Mesh mesh, ReadOnlySpan<int> vertices)
    {
        var box = Empty;
        foreach (int vertex in vertices)
        {
            box = box.With(Point3.At(mesh, vertex));
        }

        return box;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box With(Point3 point) =>
        new(new(Vector256.MinNative(Low.Lanes, point.Lanes)), new(Vector256.MaxNative(High.Lanes, point.Lanes)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(Point3 point) => Meets(new(point, point));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Meets(in Box other) =>
        (Vector256.GreaterThan(Low.Lanes, other.High.Lanes) | Vector256.GreaterThan(other.Low.Lanes, High.Lanes))
            .ExtractMostSignificantBits() == 0;
}
