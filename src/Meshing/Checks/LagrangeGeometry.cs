using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Meshing.Checks;

/// <summary>Cells that are curved by the polynomial through their nodes.</summary>
internal sealed class LagrangeGeometry : CurvedGeometry
{
    /// <summary>Nodes this close to their straight places, for the cell's size, are there but for rounding.</summary>
    private const double Straightness = 1e-10;

    private const int CellsPerChunk = 4096;

    private readonly double[] points;
    private readonly int[] nodes;
    private readonly bool[] curved;

    private LagrangeGeometry(LagrangeBasis basis, double[] points, int[] nodes, bool[] curved) =>
        (Basis, this.points, this.nodes, this.curved) = (basis, points, nodes, curved);

    public LagrangeBasis Basis { get; }

    public override int? Degree => Basis.Order;

    /// <summary>The geometry of the block's cells in the given order, or null if all are straight.</summary>
    public static LagrangeGeometry? Of(RawMesh raw, CellBlock cells, int[] order, Workers workers)
    {
        if (cells.Shape.BasisNodes is not { } places)
        {
            return null;
        }

        var geometry = new LagrangeGeometry(
            new(raw.Coordinates, cells.Shape.Order), [.. raw.Points], new int[cells.Count * places.Length],
            new bool[cells.Count]);
        workers.For(cells.Count, CellsPerChunk, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                for (int node = 0; node < places.Length; node++)
                {
                    geometry.nodes[(cell * places.Length) + places[node]] = cells.Cell(order[cell])[node];
                }

                geometry.curved[cell] = geometry.Bends(cell);
            }
        });
        return geometry.curved.Contains(true) ? geometry : null;
    }

    public override bool IsCurved(int cell) => curved[cell];

    /// <summary>The position of one of the basis' nodes.</summary>
    public Point3 Node(int cell, int node) => Point3.At(points, Basis.Dimension, nodes[(cell * Basis.Count) + node]);

    /// <summary>The same cells with some of their nodes moved.</summary>
    public LagrangeGeometry With(IEnumerable<(int Cell, int Node, Point3 Place)> moves)
    {
        var moved = new LagrangeGeometry(Basis, [.. points], nodes, curved);
        foreach (var (cell, node, place) in moves)
        {
            for (int axis = 0; axis < Basis.Dimension; axis++)
            {
                moved.points[(nodes[(cell * Basis.Count) + node] * Basis.Dimension) + axis] = place[axis];
            }
        }

        return moved;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian)
    {
        int dimension = Basis.Dimension;
        Span<Vector256<double>> shapes = stackalloc Vector256<double>[Basis.Count];
        Basis.Evaluate(reference, shapes);

        // Offsets from the first corner keep the digits of a small cell far from the origin.
        var origin = Node(cell, 0);
        var own = nodes.AsSpan(cell * shapes.Length, shapes.Length);
        Vector256<double> x = default, y = default, z = default;
        for (int node = 1; node < own.Length; node++)
        {
            var offset = Point3.At(points, dimension, own[node]) - origin;
            (x, y, z) = (x + (offset.X * shapes[node]), y + (offset.Y * shapes[node]), z + (offset.Z * shapes[node]));
        }

        ReadOnlySpan<Vector256<double>> rows = [x, y, z];
        for (int i = 0; i < dimension; i++)
        {
            point[i] = origin[i] + rows[i][0];
            for (int j = 0; j < dimension; j++)
            {
                jacobian[(i * dimension) + j] = rows[i][j + 1];
            }
        }
    }

    private bool Bends(int cell)
    {
        var origin = Node(cell, 0);
        double allowed = Straightness * (Node(cell, 1) - origin).Length;
        for (int node = Basis.Dimension + 1; node < Basis.Count; node++)
        {
            var miss = Node(cell, node) - origin;
            for (int corner = 1; corner <= Basis.Dimension; corner++)
            {
                miss -= (double)Basis.Lattice(node)[corner] / Basis.Order * (Node(cell, corner) - origin);
            }

            if (miss.Length > allowed)
            {
                return true;
            }
        }

        return false;
    }
}
