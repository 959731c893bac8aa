using MklTE.Meshing;

namespace MklTE.Storage;

/// <summary>VTK's triangles and tetrahedra of any order.</summary>
internal static class VtkCell
{
    private static readonly int[][] Edges = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
    private static readonly int[][] Faces = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

    /// <summary>Linear, quadratic or Lagrange. More programs know the quadratic cells than the general ones.</summary>
    public static byte Type(int dimension, int order) => (dimension, order) switch
    {
        (2, 1) => 5,
        (2, 2) => 22,
        (2, _) => 69,
        (_, 1) => 10,
        (_, 2) => 24,
        _ => 71,
    };

    /// <summary>For each of VTK's nodes, that of the basis; if mirrored, with vertices 0 and 1 exchanged.</summary>
    public static int[] NodeOrder(LagrangeBasis basis, bool mirrored) =>
    [
        .. Lattice(basis.Dimension + 1, basis.Order)
            .Select(node => basis.NodeAt(mirrored ? [node[1], node[0], .. node[2..]] : node)),
    ];

    // Vertices, then the inner nodes of edges and of faces, then the nodes inside. Those of a face and those
    // inside form a smaller simplex, which is numbered in the same way.
    private static IEnumerable<int[]> Lattice(int corners, int order)
    {
        if (order <= 0)
        {
            return order == 0 ? [new int[corners]] : [];
        }

        int[] Place(int[] at, int[] weights) =>
            [.. Enumerable.Range(0, corners).Select(corner => Array.IndexOf(at, corner) is >= 0 and int i ? weights[i] : 0)];
        IEnumerable<int[]> Inside(int[] at) =>
            Lattice(at.Length, order - at.Length).Select(node => Place(at, [.. node.Select(weight => weight + 1)]));

        return
        [
            .. Enumerable.Range(0, corners).Select(corner => Place([corner], [order])),
            .. Edges.Take(corners == 3 ? 3 : 6)
                .SelectMany(edge => Enumerable.Range(1, order - 1).Select(step => Place(edge, [order - step, step]))),
            .. Faces.Take(corners == 3 ? 0 : 4).SelectMany(Inside),
            .. Inside([.. Enumerable.Range(0, corners)]),
        ];
    }
}
