using System.Runtime.CompilerServices;
using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files;
using MklTE.Meshing.Files.Vtk;

namespace MklTE.Cli.Worker;

/// <summary>
/// Reads a mesh from a client's arrays. Points and cells may be rows, as in meshio, DistMesh and iFEM, or columns, as
/// in the PDE Toolbox and scikit-fem. A cell may end with its region.
/// </summary>
internal static class ArrayMesh
{
    private const string Source = "mesh";

    /// <summary>Points this thin for their width lie in a plane.</summary>
    private const double PlaneThickness = 1e-6;

    public static RawMesh Read(Table given, Dialect dialect)
    {
        var (points, inColumns) = Points(given.Find("points"));
        int dimension = points.Shape[1] == 2 || IsPlane(points.Values) ? 2 : 3;
        var (cells, shape) = Cells(given.Find("cells"), dimension, inColumns);
        var (count, width) = (cells.Shape[0], cells.Shape[1]);
        double[]? lastEntries = width > shape.NodeCount ? [.. cells.Values.Chunk(width).Select(row => row[^1])] : null;
        if (lastEntries is not null && AreNodes(lastEntries, cells, points.Shape[0]))
        {
            throw Unsupported(width);
        }

        var (nodes, first) = Nodes(cells, shape.NodeCount, points.Shape[0], dialect);
        var (regions, names) = Regions(given, lastEntries, count);
        long[] labels = [.. Enumerable.Range(first, count).Select(cell => (long)cell)];
        var block = new CellBlock(shape, nodes, regions, labels);
        var raw = new RawMesh(Source, points.Shape[1], points.Values, [block]);
        return raw with { Blocks = [NodeOrderGuess.For(raw, block)], FirstNodeLabel = first, RegionNames = names };
    }

    private static (Numbers Points, bool InColumns) Points(object? value) => value switch
    {
        Numbers { Shape: [>= 3, 2 or 3] } rows => (rows, false),
        Numbers { Shape: [2 or 3, >= 3] } columns => (columns.LastAxisFirst(), true),
        _ => throw new InputException(
            $"{Source}: the points are {Describe(value)}. Give a row or a column of 2 or 3 coordinates for each."),
    };

    private static bool IsPlane(double[] points)
    {
        var box = Box.Empty;
        for (int node = 0; node < points.Length / 3; node++)
        {
            var point = Point3.At(points, 3, node);
            box = double.IsFinite(point.MaxNorm) ? box.With(point) : box;
        }

        var (x, y, z) = box.High - box.Low;
        return Math.Min(x, Math.Min(y, z)) <= PlaneThickness * (box.High - box.Low).MaxNorm;
    }

    // The cells lie as the points do, unless that makes no sense.
    private static (Numbers Cells, CellShape Shape) Cells(object? value, int dimension, bool inColumns)
    {
        if (value is not Numbers { Shape: [> 0, > 0] } cells)
        {
            throw new InputException(
                $"{Source}: the cells are {Describe(value)}. Give a row or a column of node numbers for each.");
        }

        bool[] layouts = [inColumns, !inColumns];
        foreach (bool columns in layouts)
        {
            if (ShapeOf(cells.Shape[columns ? 0 : 1], dimension) is { } shape)
            {
                return (columns ? cells.LastAxisFirst() : cells, shape);
            }
        }

        throw Unsupported(cells.Shape.Min());
    }

    // Triangles in space are let through, to be refused as a surface.
    private static CellShape? ShapeOf(int width, int dimension) => (dimension, width) switch
    {
        (_, 3) or (2, 4) => NodeOrders.Vtk.Shape(2, 1),
        (_, 6) or (2, 7) => NodeOrders.Vtk.Shape(2, 2),
        (3, 4 or 5) => NodeOrders.Vtk.Shape(3, 1),
        (3, 10 or 11) => NodeOrders.Vtk.Shape(3, 2),
        (2, 10 or 15) or (3, 20 or 35) => NodeOrders.Vtk.ShapeWithNodes(dimension, width),
        _ => null,
    };

    // Regions are few. The last corners of quadrilaterals or pyramids are about as many as the cells, and none is
    // another corner of its cell.
    private static bool AreNodes(double[] lastEntries, Numbers cells, int points)
    {
        const int MostCellsAtNode = 8;
        bool IsCorner(double[] row) => row[^1] <= points && Array.IndexOf(row, row[^1]) == row.Length - 1;
        return MostCellsAtNode * lastEntries.Distinct().Count() >= lastEntries.Length
            && cells.Values.Chunk(cells.Shape[1]).All(IsCorner);
    }

    // Python's numbers count from 1 only if they cannot count from 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Nodes, int First) Nodes(Numbers cells, int each, int points, Dialect dialect)
    {
        int width = cells.Shape[1];
        double[] numbers = width == each ? cells.Values : [.. cells.Values.Where((_, entry) => entry % width < each)];
        int first = dialect.IsMatlab || (!numbers.Contains(0) && numbers.Contains(points)) ? 1 : 0;
        var nodes = new int[numbers.Length];
        for (int entry = 0; entry < nodes.Length; entry++)
        {
            double node = numbers[entry] - first;
            nodes[entry] = double.IsInteger(node) && node >= 0 && node < points ? (int)node : throw new InputException(
                $"{Source}, element {first + (entry / each)}: there is no node {numbers[entry]}; "
                + $"the {points} nodes count from {first}.");
        }

        return (nodes, first);
    }

    private static (int[] Regions, Dictionary<int, string> Names) Regions(Table given, double[]? ofCells, int count)
    {
        double[]? values = given.Find("regions") switch
        {
            null => ofCells ?? AmongCellData(given.Find("data") as Table ?? []),
            Numbers { Squeezed.Shape.Length: <= 1 } own when own.Values.Length == count => own.Values,
            var other => throw new InputException(
                $"{Source}: the regions are {Describe(other)}. Give a number for each of the {count} cells."),
        };
        if (values is not null && !Array.TrueForAll(values, double.IsFinite))
        {
            throw new InputException($"{Source}: a region number is not finite. Give each cell a whole number.");
        }

        var (regions, names) = values is null
            ? ([.. Enumerable.Repeat(RawMesh.DefaultRegion, count)], [])
            : RegionValues.Number(values);
        foreach (var (name, number) in given.Find("names") as Table ?? [])
        {
            names[(int)((Numbers)number!).Values[0]] = name;
        }

        return (regions, names);
    }

    // The array that would give the regions in a VTK file.
    private static double[]? AmongCellData(Table data)
    {
        Numbers Named(string name) => (Numbers)data[name]!;
        var arrays = data.Keys.Select(name => (name, new VtkNumberType(sizeof(double), !Named(name).IsInteger)));
        return VtkGrid.FindRegionArray([.. arrays], name => Named(name).Values) is { } found
            ? Named(found).Values
            : null;
    }

    private static string Describe(object? value) => (value as Numbers)?.ShapeText ?? "not an array of numbers";

    private static InputException Unsupported(int width) => new(
        $"{Source}: the cells have {width} nodes, so they are no triangles (3 or 6) or, in space, tetrahedra (4 or "
        + "10). Remesh with those; if the last entry of a cell is its region, give the regions as a third array.");
}
