using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>The pair NAME.node and NAME.ele of TetGen and Triangle. Either file stands for both.</summary>
internal static class TetGenReader
{
    private const int MostAttributes = 1000;

    public static RawMesh Read(Scanner given, Workers workers)
    {
        bool isCells = MeshFormats.Extension(given.Source) == ".ele";
        string other = isCells ? ".node" : ".ele", name = Gzip.InnerName(given.Source);
        string[] endings = [other, other.ToUpperInvariant(), $"{other}.gz"];
        string[] spellings = Array.ConvertAll(endings, ending => Path.ChangeExtension(name, ending));
        string partner = Array.Find(spellings, File.Exists) ?? throw new InputException(
            $"{given.Source}: this looks like one file of a TetGen or Triangle mesh, but {spellings[0]} is missing; "
            + "keep NAME.node and NAME.ele together, and name one of them.");

        var (nodes, cells) = isCells
            ? (Scanner.Open(partner, workers), given)
            : (given, Scanner.Open(partner, workers));
        nodes.AllowsRealIntegers = cells.AllowsRealIntegers = true;
        var (labels, points) = ReadNodes(nodes);
        var (block, names) = ReadCells(cells, new(nodes.Source, labels, points));
        return new(given.Source, 3, points, [block]) { NodeLabels = labels, RegionNames = names };
    }

    private static (long[] Labels, double[] Points) ReadNodes(Scanner scanner)
    {
        scanner.BlankComments();
        int count = scanner.Expect(scanner.Integer(), "nodes", 3, 0), dimension = scanner.Int32("dimension", 2, 3);
        if (count == 0)
        {
            throw scanner.Error("there are no nodes here; name the .node file that TetGen or Triangle wrote.");
        }

        scanner.Line();
        var (labels, points) = (new long[count], new double[3 * count]);
        for (int node = 0; node < count; node++)
        {
            labels[node] = scanner.Integer();
            scanner.Reals(points.AsSpan(3 * node, dimension));
            scanner.Line();
        }

        scanner.RequireNoNumber("the end of the file");
        return (labels, points);
    }

    // The last attribute is the region.
    private static (CellBlock Block, Dictionary<int, string> Names) ReadCells(Scanner scanner, NodeIndex nodes)
    {
        scanner.BlankComments();
        long claimed = scanner.Integer();
        var shape = scanner.Integer() switch
        {
            3 => NodeOrders.TetGen.Shape(2, 1),
            6 => NodeOrders.TetGen.Shape(2, 2),
            4 => NodeOrders.TetGen.Shape(3, 1),
            10 => NodeOrders.TetGen.Shape(3, 2),
            _ => throw scanner.Error("a cell must have 3 or 6 nodes in the plane, and 4 or 10 in space."),
        };
        bool saysMore = scanner.Fork().Line().ContainsAnyExceptInRange((byte)0, (byte)' ');
        int attributes = saysMore
            ? scanner.Int32("number of attributes", 0, MostAttributes)
            : 0, each = shape.NodeCount;
        var block = CellBlock.Allocate(shape, scanner.Expect(claimed, "cells", 1 + each + attributes, 0));
        double[] values = new double[block.Count];
        scanner.Line();
        for (int cell = 0; cell < block.Count; cell++)
        {
            nodes.Read(scanner, 0, block.Labels[cell] = scanner.Integer(), block.Nodes.AsSpan(cell * each, each));
            values[cell] = RawMesh.DefaultRegion;
            for (int attribute = 0; attribute < attributes; attribute++)
            {
                values[cell] = scanner.Real();
            }

            scanner.Line();
        }

        scanner.RequireNoNumber("the end of the file");
        var (regions, names) = RegionValues.Number(values);
        return (block with { Regions = regions }, names);
    }
}
