namespace MklTE.Meshing;

/// <summary>
/// The ways to split a simplex at the midpoints of its edges. A corner of a child is a pair of corners of the parent,
/// whose midpoint it is. Children have the orientation of their parent.
/// </summary>
internal static class RedSplit
{
    private static readonly (int, int)[] Triangle =
    [
        (0, 0), (0, 1), (0, 2), (0, 1), (1, 1), (1, 2), (0, 2), (1, 2), (2, 2), (1, 2), (0, 2), (0, 1),
    ];

    // Cutting off the four corners leaves an octahedron, which is split around one of its three diagonals.
    private static readonly (int, int)[][] Tetrahedron = [Around(1, 2, 3), Around(2, 3, 1), Around(3, 1, 2)];

    /// <summary>The corners of all children, child by child.</summary>
    public static ReadOnlySpan<(int A, int B)> Corners(int dimension, int diagonal) =>
        dimension == 2 ? Triangle : Tetrahedron[diagonal];

    /// <summary>Always cutting along the shortest diagonal keeps the cells from degrading.</summary>
    public static byte ShortestDiagonal(Mesh mesh, int cell)
    {
        if (mesh.Dimension == 2)
        {
            return 0;
        }

        Span<double> edges = stackalloc double[9];
        Simplex.Jacobian(mesh, cell, edges);
        var (best, shortest) = (0, double.MaxValue);
        for (int diagonal = 0; diagonal < 3; diagonal++)
        {
            double squared = 0;
            for (int row = 0; row < 9; row += 3)
            {
                double twice = edges[row] + edges[row + 1] + edges[row + 2] - (2 * edges[row + diagonal]);
                squared += twice * twice;
            }

            (best, shortest) = squared < shortest ? (diagonal, squared) : (best, shortest);
        }

        return (byte)best;
    }

    // The diagonal joins the midpoints of the edges (0, a) and (b, c).
    private static (int, int)[] Around(int a, int b, int c) =>
    [
        .. Enumerable.Range(0, 16).Select(entry => (entry / 4, entry % 4)),
        (0, a), (b, c), (0, b), (0, c),
        (0, a), (b, c), (0, c), (a, c),
        (0, a), (b, c), (a, c), (a, b),
        (0, a), (b, c), (a, b), (0, b),
    ];
}
