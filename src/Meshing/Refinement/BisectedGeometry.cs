namespace MklTE.Meshing;

/// <summary>The parents' maps, restricted to simplices within them.</summary>
/// <param name="coarse">The maps of the parents.</param>
/// <param name="dimension">2 or 3.</param>
/// <param name="parents">For each cell.</param>
/// <param name="corners">[cells, dimension + 1], in the reference coordinates of the parent.</param>
internal sealed class BisectedGeometry(CurvedGeometry coarse, int dimension, int[] parents, Point3[] corners)
    : CurvedGeometry
{
    public override int? Degree => coarse.Degree;

    /// <summary>Of the typical curved cell.</summary>
    public override int Halvings { get; } = coarse.Halvings + TypicalHalvings(coarse, dimension, parents);

    /// <summary>The point of a simplex with the given reference coordinates.</summary>
    public static Point3 Within(ReadOnlySpan<Point3> corners, ReadOnlySpan<double> reference)
    {
        var place = corners[0];
        for (int axis = 0; axis < reference.Length; axis++)
        {
            place += reference[axis] * (corners[axis + 1] - corners[0]);
        }

        return place;
    }

    public override bool IsCurved(int cell) => coarse.IsCurved(parents[cell]);

    public override void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian)
    {
        var own = corners.AsSpan(cell * (dimension + 1), dimension + 1);
        var place = Within(own, reference[..dimension]);
        ReadOnlySpan<double> inParent = [place.X, place.Y, place.Z];
        Span<double> outer = stackalloc double[dimension * dimension];
        coarse.Map(parents[cell], inParent[..dimension], point, outer);
        for (int entry = 0; entry < outer.Length; entry++)
        {
            var (i, j) = Math.DivRem(entry, dimension);
            jacobian[entry] = Point3.Of(outer.Slice(i * dimension, dimension)).Dot(own[j + 1] - own[0]);
        }
    }

    private static int TypicalHalvings(CurvedGeometry coarse, int dimension, int[] parents)
    {
        var children = parents.Where(coarse.IsCurved).CountBy(parent => parent).Select(family => family.Value);
        return (int)Math.Round(children.DefaultIfEmpty(1).Average(count => Math.Log2(count)) / dimension);
    }
}
