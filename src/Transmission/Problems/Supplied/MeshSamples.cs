using System.Collections.Concurrent;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>The values that a <see cref="RemoteFunction"/> has given on one mesh, in blocks of cells.</summary>
internal sealed class MeshSamples(Mesh mesh, BatchFunction function)
{
    private const int CellsPerBlock = 1024;

    /// <summary>Some 150 MB. Beyond that the oldest blocks go, but for those that threads may be working in.</summary>
    private const int MostColumns = 2048;

    /// <summary>Two points are one if they differ by these shares of the cell and of their coordinates.</summary>
    private const double ShareOfCell = 1e-12, ShareOfCoordinates = 4e-15;

    /// <summary>Reference points are told apart to this many decimals.</summary>
    private const int Decimals = 10;

    private static readonly int FewestBlocks = 4 * Environment.ProcessorCount;

    private readonly OrderedDictionary<int, List<Column>> blocks = [];
    private readonly ConcurrentDictionary<(Point3 Reference, bool Curved), int> firstCells = [];

    public Func<double, double, double, SymmetricTensor> In(int cell)
    {
        var (columns, row, latest) = (Block(cell / CellsPerBlock), cell % CellsPerBlock, 0);
        var first = Point3.At(mesh, mesh.Cell(cell)[0]);
        double edge = (Point3.At(mesh, mesh.Cell(cell)[1]) - first).MaxNorm;
        double tolerance = (ShareOfCell * edge) + (ShareOfCoordinates * first.MaxNorm);

        // Points mostly come in the order in which their columns were made.
        SymmetricTensor? Find(Point3 point)
        {
            for (int tried = 0; tried < columns.Count; tried++, latest = (latest + 1) % columns.Count)
            {
                if ((columns[latest].Points[row] - point).MaxNorm <= tolerance)
                {
                    return columns[latest].Values[row];
                }
            }

            return null;
        }

        return (x, y, z) =>
        {
            var point = new Point3(x, y, z);
            lock (columns)
            {
                if (Find(point) is { } known)
                {
                    return known;
                }

                AddColumns(columns, cell, point);
                return Find(point) ?? Evaluate([point])[0];
            }
        };
    }

    private static Point3 Rounded(Point3 point) =>
        new(Math.Round(point.X, Decimals), Math.Round(point.Y, Decimals), Math.Round(point.Z, Decimals));

    private List<Column> Block(int number)
    {
        lock (blocks)
        {
            if (blocks.TryGetValue(number, out var columns))
            {
                return columns;
            }

            while (blocks.Count > FewestBlocks && blocks.Values.Sum(block => block.Count) > MostColumns)
            {
                blocks.RemoveAt(0);
            }

            return blocks[number] = [];
        }
    }

    // The solver takes a curved cell as straight for some purposes, and does not say which it has done.
    private void AddColumns(List<Column> columns, int cell, Point3 point)
    {
        bool[] shapes = mesh.Curved?.IsCurved(cell) == true ? [false, true] : [false];
        foreach (bool curved in shapes)
        {
            var reference = ReferencePoint.Of(mesh, cell, point, curved);
            var rounded = Rounded(reference);
            bool isVertex = rounded is { X: 0 or 1, Y: 0 or 1, Z: 0 or 1 };
            if (ReferencePoint.Depth(rounded) > -1e-9 && firstCells.GetOrAdd((rounded, curved), cell) != cell)
            {
                columns.Add(Sample(cell, isVertex ? rounded : reference, curved));
            }

            if (isVertex)
            {
                return;
            }
        }
    }

    // The function may have no meaning in other regions.
    private Column Sample(int cell, Point3 reference, bool curved)
    {
        int start = cell / CellsPerBlock * CellsPerBlock, count = Math.Min(CellsPerBlock, mesh.CellCount - start);
        int[] rows = [.. Enumerable.Range(0, count).Where(row => mesh.Regions[start + row] == mesh.Regions[cell])];
        var points = Array.ConvertAll(rows, row => ReferencePoint.ToSpace(mesh, start + row, reference, curved));
        var values = Evaluate(points);

        var column = new Column(new Point3[count], new SymmetricTensor[count]);
        Array.Fill(column.Points, new(double.NaN, double.NaN, double.NaN));
        foreach (var (i, row) in rows.Index())
        {
            (column.Points[row], column.Values[row]) = (points[i], values[i]);
        }

        return column;
    }

    private SymmetricTensor[] Evaluate(Point3[] points)
    {
        var values = function(points, mesh.Dimension);
        values.RequireDimension(mesh.Dimension);
        return values.Tensors;
    }

    /// <summary>One reference point in each cell of a block, and the values there.</summary>
    private sealed record Column(Point3[] Points, SymmetricTensor[] Values);
}
