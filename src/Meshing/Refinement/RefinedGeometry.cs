namespace MklTE.Meshing;

/// <summary>The parents' maps, restricted to their children.</summary>
internal sealed class RefinedGeometry(CurvedGeometry parents, int dimension, byte[] diagonals) : CurvedGeometry
{
    public override int? Degree => parents.Degree;

    public override int Halvings => parents.Halvings + 1;

    public override bool IsCurved(int cell) => parents.IsCurved(cell >> dimension);

    public override void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian)
    {
        int parent = cell >> dimension, child = cell - (parent << dimension);
        var corners = RedSplit.Corners(dimension, diagonals[parent])[(child * (dimension + 1))..];
        Span<double> inParent = stackalloc double[dimension];
        Span<double> inner = stackalloc double[9], outer = stackalloc double[dimension * dimension];
        for (int i = 0; i < dimension; i++)
        {
            double origin = inParent[i] = Coordinate(corners[0], i);
            for (int j = 0; j < dimension; j++)
            {
                inner[(i * 3) + j] = Coordinate(corners[j + 1], i) - origin;
                inParent[i] += inner[(i * 3) + j] * reference[j];
            }
        }

        parents.Map(parent, inParent, point, outer);
        for (int entry = 0; entry < outer.Length; entry++)
        {
            var (i, j) = Math.DivRem(entry, dimension);
            jacobian[entry] = 0;
            for (int m = 0; m < dimension; m++)
            {
                jacobian[entry] += outer[(i * dimension) + m] * inner[(m * 3) + j];
            }
        }
    }

    /// <summary>A reference coordinate of the midpoint between two corners.</summary>
    public static double Coordinate((int A, int B) corners, int axis) =>
        (corners.A == axis + 1 ? 0.5 : 0) + (corners.B == axis + 1 ? 0.5 : 0);
}
