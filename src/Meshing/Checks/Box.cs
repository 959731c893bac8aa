using System.Runtime.CompilerServices;

namespace MklTE.Meshing.Checks;

/// <summary>A closed box along the axes.</summary>
internal readonly record struct Box(Point3 Low, Point3 High)
{
    public static Box Empty => Around(default, double.MinValue);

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

    /// <summary>The box around the points, of which some may be left out as null.</summary>
    public static Box Of(int count, Func<int, Point3?> pointAt, Workers workers)
    {
        var parts = workers.Map(count, (start, end) =>
        {
            var box = Empty;
            for (int i = start; i < end; i++)
            {
                box = pointAt(i) is { } point ? box.With(point) : box;
            }

            return box;
        });
        return parts.Where(part => part != Empty).Aggregate(Empty, (box, part) => box.With(part.Low).With(part.High));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Box With(Point3 point) => new(
        new(double.MinNative(Low.X, point.X), double.MinNative(Low.Y, point.Y), double.MinNative(Low.Z, point.Z)),
        new(double.MaxNative(High.X, point.X), double.MaxNative(High.Y, point.Y), double.MaxNative(High.Z, point.Z)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(Point3 point) => InOrder(Low, point) & InOrder(point, High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Meets(in Box other) => InOrder(Low, other.High) & InOrder(other.Low, High);

    // Without branches, which could not be predicted.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool InOrder(Point3 a, Point3 b) => (a.X <= b.X) & (a.Y <= b.Y) & (a.Z <= b.Z);
}
