using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>
/// How a format numbers the nodes of a simplex: corners, then the inner nodes of its edges, of its faces and of the
/// cell, each of the last two as a smaller simplex numbered in the same way.
/// </summary>
internal sealed class NodeOrders(int[][] triangleEdges, int[][] tetrahedronEdges, int[][] tetrahedronFaces)
{
    public static NodeOrders Gmsh { get; } = new(
        [[0, 1], [1, 2], [2, 0]],
        [[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
        [[0, 2, 1], [0, 1, 3], [0, 3, 2], [3, 1, 2]]);

    /// <summary>At second order also that of Abaqus and Medit.</summary>
    public static NodeOrders Vtk { get; } = new(
        [[0, 1], [1, 2], [2, 0]],
        [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
        [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]]);

    /// <summary>Triangle and TetGen, which stop at second order.</summary>
    public static NodeOrders TetGen { get; } = new(
        [[1, 2], [2, 0], [0, 1]],
        [[2, 3], [0, 3], [0, 1], [1, 2], [1, 3], [0, 2]],
        []);

    /// <summary>Netgen, which stops at second order.</summary>
    public static NodeOrders Netgen { get; } = new(
        [[1, 2], [2, 0], [0, 1]],
        [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]],
        []);

    /// <summary>COMSOL, which stops at second order.</summary>
    public static NodeOrders Comsol { get; } = new(
        [[0, 1], [0, 2], [1, 2]],
        [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [2, 3]],
        []);

    /// <summary>The basis' node at each place of the format's order. Mirrored, corners 1 and 2 trade places.</summary>
    public int[] BasisNodes(LagrangeBasis basis, bool mirrored = false) =>
    [
        .. Lattice(basis.Dimension, basis.Order)
            .Select(node => basis.NodeAt(mirrored ? [node[0], node[2], node[1], .. node[3..]] : node)),
    ];

    public CellShape Shape(int dimension, int order)
    {
        if (order == 1)
        {
            return CellShape.Simplex(dimension, dimension + 1);
        }

        int[] places = BasisNodes(new(dimension, order));
        return CellShape.Simplex(dimension, places.Length) with { Order = order, BasisNodes = places };
    }

    /// <summary>
    /// The simplex with so many nodes. If they fill no lattice that we support, only its corners count.
    /// </summary>
    public CellShape ShapeWithNodes(int dimension, int nodes)
    {
        for (int order = 1; order <= LagrangeBasis.MaxDegreeOfShape; order++)
        {
            if (nodes == (order + 1) * (order + 2) * (dimension == 3 ? order + 3 : 3) / 6)
            {
                return Shape(dimension, order);
            }
        }

        return CellShape.Simplex(dimension, nodes);
    }

    // Barycentric coordinates times the order, node by node.
    private IEnumerable<int[]> Lattice(int dimension, int order)
    {
        if (order <= 0)
        {
            return order == 0 ? [new int[dimension + 1]] : [];
        }

        int[] all = [.. Enumerable.Range(0, dimension + 1)];
        var corners = all.Select(corner => Embed([order - 1], [corner]));
        var edges =
            from edge in dimension == 2 ? triangleEdges : tetrahedronEdges
            from step in Enumerable.Range(0, order - 1)
            select Embed([order - 2 - step, step], edge);
        var faces =
            from face in dimension == 2 ? [] : tetrahedronFaces
            from inner in Lattice(2, order - 3)
            select Embed(inner, face);
        return [.. corners, .. edges, .. faces, .. Lattice(dimension, order - dimension - 1)
            .Select(inner => Embed(inner, all))];

        int[] Embed(int[] inner, int[] among) =>
            [.. all.Select(corner => Array.IndexOf(among, corner) is >= 0 and int place ? inner[place] + 1 : 0)];
    }
}
