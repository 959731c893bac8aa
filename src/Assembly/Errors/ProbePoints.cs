using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Points of the reference simplex that resolve a residual, which has one degree less than the elements. Those on the
/// faces are symmetric, so two cells share them however their corners are numbered.
/// </summary>
internal sealed class ProbePoints
{
    /// <summary>The step of the difference quotients, in reference coordinates.</summary>
    public const double Step = 1e-6;

    /// <summary>A lattice, moved off the rim by this share of its spacing, lies near the points of Gauss.</summary>
    private const double Inset = 0.3;

    private readonly int order;
    private readonly ShapeTable?[] tables;

    public ProbePoints(LagrangeBasis basis)
    {
        (int dimension, order) = (basis.Dimension, basis.Order);
        OnFace = Lattice(dimension, order - 1);
        Inside = Array.ConvertAll(Lattice(dimension + 1, order - 1), point =>
        {
            double[] place = [.. point.Skip(1).Select(steps => Weight(steps, dimension + 1))];
            double[] Moved(int axis) => [.. place.Select((x, i) => i == axis ? x + Step : x)];
            return Enumerable.Range(-1, dimension + 1).Select(axis => new ShapeTable(basis, Moved(axis))).ToArray();
        });

        int[] all = [.. Enumerable.Range(0, dimension + 1)];
        tables = new ShapeTable[(int)Math.Pow(order + 1, dimension + 1)];
        foreach (int[] corners in all.Select(opposite => all.Except([opposite]).ToArray()))
        {
            foreach (int[] point in OnFace)
            {
                var weights = new double[dimension + 1];
                for (int i = 0; i < dimension; i++)
                {
                    weights[corners[i]] = Weight(point[i], dimension);
                }

                tables[Key(corners, point)] = new(basis, weights[1..]);
            }
        }
    }

    /// <summary>For each point, its steps toward each corner of a face.</summary>
    public int[][] OnFace { get; }

    /// <summary>Each inner point, followed by those one <see cref="Step"/> from it along each axis.</summary>
    public ShapeTable[][] Inside { get; }

    /// <summary>A point of the face with the given corners of the cell, in any order.</summary>
    public ShapeTable At(ReadOnlySpan<int> corners, int[] point) => tables[Key(corners, point)]!;

    // All ways to share out the steps among the corners.
    private static int[][] Lattice(int corners, int steps) => corners == 1 ? [[steps]] : [..
        from first in Enumerable.Range(0, steps + 1)
        from rest in Lattice(corners - 1, steps - first)
        select (int[])[first, .. rest]];

    private double Weight(int steps, int corners) => (steps + Inset) / (order - 1 + (corners * Inset));

    // A digit for each corner of the cell, which is 0 for the one opposite.
    private int Key(ReadOnlySpan<int> corners, int[] point)
    {
        int digit = order + 1, key = 0;
        ReadOnlySpan<int> places = [1, digit, digit * digit, digit * digit * digit];
        for (int i = 0; i < point.Length; i++)
        {
            key += (point[i] + 1) * places[corners[i]];
        }

        return key;
    }
}
