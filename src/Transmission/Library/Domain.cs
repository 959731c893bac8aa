using MklTE.Problems;

namespace MklTE;

/// <summary>The body and how to mesh it. Nothing is read or meshed before a problem is solved.</summary>
public sealed class Domain
{
    private Domain(MeshSource source) => Source = source;

    internal MeshSource Source { get; }

    /// <summary>disk, square, lshape, ring, ball, cube, cube-cavity or cube-drilled.</summary>
    /// <param name="name">Which of them.</param>
    /// <param name="unknowns">About how large the two-field pencil is to be; 10,000 if there is no size either.</param>
    /// <param name="size">The edge length, instead.</param>
    /// <exception cref="InputException">The name is unknown, or the size is not valid.</exception>
    public static Domain BuiltIn(string name, long? unknowns = null, double? size = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (unknowns is not null && size is not null)
        {
            throw new InputException("unknowns: 'size' and 'unknowns' exclude each other. Keep one.");
        }

        return new(new()
        {
            Domain = ProblemKey.DomainNamed(Setting.Of("domain", name)),
            Unknowns = unknowns is { } given
                ? Limits.Require("unknowns", given, value => Limits.Unknowns.Complaint(value))
                : null,
            Size = Checked(size),
        });
    }

    /// <summary>Any file that the option --mesh takes.</summary>
    /// <param name="path">The file.</param>
    /// <param name="size">The edge length, for geometry that gmsh has to mesh.</param>
    /// <param name="coincident">What to do with separate nodes at one point.</param>
    public static Domain FromFile(string path, double? size = null, CoincidentNodes coincident = CoincidentNodes.Refuse)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(new() { Path = Setting.Of("mesh", path).FilePath(), Size = Checked(size), Coincident = coincident });
    }

    /// <summary>A mesh of triangles or tetrahedra. The arrays are copied.</summary>
    /// <param name="dimension">2 or 3.</param>
    /// <param name="points">The coordinates, point after point.</param>
    /// <param name="cells">The 3 or 4 points of each cell, counted from 0, in either orientation.</param>
    /// <param name="regions">The region number of each cell; may be left out.</param>
    /// <param name="coincident">What to do with separate nodes at one point.</param>
    public static Domain FromArrays(
        int dimension,
        ReadOnlySpan<double> points,
        ReadOnlySpan<int> cells,
        ReadOnlySpan<int> regions = default,
        CoincidentNodes coincident = CoincidentNodes.Refuse) =>
        new(new() { Arrays = new(dimension, [.. points], [.. cells], [.. regions]), Coincident = coincident });

    /// <summary>The same domain, with each edge halved so many more times.</summary>
    public Domain Refined(int times = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(times);
        return new(Source with { Refine = Limits.Require("refine", (long)Source.Refine + times, Limits.Refine) });
    }

    private static double? Checked(double? size) =>
        size is { } given ? Limits.Require("size", given, Limits.Positive) : null;
}
