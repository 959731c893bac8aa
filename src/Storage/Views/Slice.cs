using MklTE.Results;

namespace MklTE.Storage;

/// <summary>The plane on which one coordinate has a given value. A plane mesh lies in the default, z = 0.</summary>
internal readonly record struct Slice(int Axis, double Level)
{
    public static Slice Plane => new(2, 0);

    /// <summary>The coordinate that runs to the right in a picture.</summary>
    public int Across => Axis == 0 ? 1 : 0;

    /// <summary>The coordinate that runs upward.</summary>
    public int Up => Axis == 2 ? 1 : 2;
}

/// <summary>The range of one coordinate.</summary>
internal readonly record struct Extent(double Low, double High)
{
    public double Length => High - Low;

    public double Middle => Low + (Length / 2);

    public static Extent Of(IEnumerable<double> values) =>
        values.Aggregate(
            new Extent(double.MaxValue, double.MinValue),
            (range, x) => new(Math.Min(range.Low, x), Math.Max(range.High, x)));

    /// <summary>The box around a mesh; a plane one has z from 0 to 0.</summary>
    public static Extent[] Of(NodalMesh mesh) =>
    [
        .. Enumerable.Range(0, 3).Select(axis => axis < mesh.Dimension
            ? Of(Enumerable.Range(0, mesh.NodeCount).Select(node => mesh.Point(node)[axis]))
            : default),
    ];

    public Extent Widened(double margin) => new(Low - margin, High + margin);
}
