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

    private LagrangeGeometry(LagrangeBasis basis, double[] points, int cells) =>
        (Basis, this.points, nodes, curved) = (basis, points, new int[cells * basis.Count], new bool[cells]);

    public LagrangeBasis Basis { get; }

    public override int? Degree => Basis.Order;

    /// <summary>The geometry of the block's cells in the given order, or null if all are straight.</summary>
    public static LagrangeGeometry? Of(RawMesh raw, CellBlock cells, int[] order, Workers workers)
    {
        if (cells.Shape.BasisNodes is not { } places)
        {
            return null;
        }

        var geometry = new LagrangeGeometry(new(raw.Coordinates, cells.Shape.Order), [.. raw.Points], cells.Count);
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

    public override void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian)
    {
        int dimension = Basis.Dimension, count = Basis.Count;
        Span<double> values = stackalloc double[count];
        Span<double> gradients = stackalloc double[count * dimension];
        Span<Point3> columns = stackalloc Point3[dimension];
        Basis.Evaluate(reference, values, gradients);
        columns.Clear();

        // Offsets from the first corner keep the digits of a small cell far from the origin.
        Point3 origin = Node(cell, 0), sum = default;
        for (int node = 1; node < count; node++)
        {
            var offset = Node(cell, node) - origin;
            sum += values[node] * offset;
            for (int j = 0; j < dimension; j++)
            {
                columns[j] += gradients[(node * dimension) + j] * offset;
            }
        }

        for (int i = 0; i < dimension; i++)
        {
            point[i] = (origin + sum)[i];
            for (int j = 0; j < dimension; j++)
            {
                jacobian[(i * dimension) + j] = columns[j][i];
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
