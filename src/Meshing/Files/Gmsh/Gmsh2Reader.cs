using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Gmsh;

/// <summary>Version 2.2, in which each element carries its own type and tags.</summary>
internal sealed class Gmsh2Reader(Scanner scanner, Run run) : GmshReader(scanner, run)
{
    private readonly CellCollector cells = new();
    private readonly bool[] hasPhysicalGroups = new bool[4];

    // Those that own an element, and the highest that is named, also as having a ghost of one.
    private readonly HashSet<int> partitions = [];
    private int lastPartition;

    protected override (long[] Labels, double[] Points) ReadNodes(bool parametricSection)
    {
        int count = ReadCount("nodes", 4);
        var (labels, points) = (new long[count], new double[3 * count]);
        if (!parametricSection)
        {
            ReadLabelledPoints(labels, points, extra: 0);
            return (labels, points);
        }

        for (int node = 0; node < count; node++)
        {
            labels[node] = Scanner.Integer();
            ReadPoint(Scanner, points.AsSpan(3 * node, 3), extra: 0);
            int dimension = Scanner.Int32("dimension", 0, 3);
            Scanner.Integer();
            Scanner.Skip(dimension == 3 ? 0 : dimension, 8);
        }

        return (labels, points);
    }

    protected override void ReadElements(NodeIndex nodes)
    {
        for (int left = ReadCount("elements", 2); left > 0;)
        {
            if (!Scanner.IsBinary)
            {
                ReadElement(Scanner.Integer(), Types.Read(Scanner), Scanner.Count("tags"), nodes);
                left--;
                continue;
            }

            var shape = Types.Read(Scanner);
            int following = Scanner.Int32("number of elements", 0, left), tags = Scanner.Count("tags");
            for (left -= following; following > 0; following--)
            {
                ReadElement(Scanner.Integer(), shape, tags, nodes);
            }
        }
    }

    protected override (List<CellBlock> Blocks, bool ArePhysical) Finish(RegionOverlaps overlaps)
    {
        var blocks = cells.ToBlocks();
        bool physical = hasPhysicalGroups[CellBlock.TopDimension(blocks)];
        foreach (var block in blocks)
        {
            foreach (ref int region in block.Regions.AsSpan())
            {
                region = physical ? Math.Max(region, 0) : -region;
            }
        }

        return (blocks, physical);
    }

    // This version does not say how many partitions there are, so the first of several looks like the only one.
    protected override GmshFile WithModel(GmshFile file, bool arePhysical)
    {
        bool isNamedAsFirst = Gzip.InnerName(Scanner.Source).EndsWith("_1.msh", StringComparison.OrdinalIgnoreCase);
        if (partitions.Count < lastPartition || (partitions.Count == 1 && isNamedAsFirst))
        {
            throw OnlySomePartitions(partitions.Count, $"{Math.Max(lastPartition, 2)} or more");
        }

        if (partitions.Count == 1)
        {
            Run.Warn($"{Scanner.Source}: all cells are in partition 1. If the mesh has other partitions, this is only "
                + "a part of the body; save them as one file (in Gmsh: without -part_split).");
        }

        return file with { MayHaveLostGroups = !arePhysical && file.EmptyGroups.Count == 0 };
    }

    // A count is a line of text in binary files too.
    private int ReadCount(string things, int valuesEach)
    {
        bool binary = Scanner.IsBinary;
        Scanner.IsBinary = false;
        int count = Scanner.Expect(Scanner.Integer(), things, valuesEach, 0);
        Scanner.Line();
        Scanner.IsBinary = binary;
        return count;
    }

    // An element in no physical group holds its entity, negated, until it is known whether any cell is in one.
    private void ReadElement(long label, CellShape shape, int tags, NodeIndex nodes)
    {
        int physical = tags > 0 ? Math.Abs(Scanner.Int32("physical tag", -int.MaxValue)) : 0;
        int entity = tags > 1 ? Math.Abs(Scanner.Int32("entity tag", -int.MaxValue)) : 0;
        for (int tag = 2; tag < tags; tag++)
        {
            // The third tag counts the partitions that follow. Those that hold only a ghost are negative.
            int partition = Scanner.Int32("partition", -int.MaxValue);
            lastPartition = tag > 2 ? Math.Max(lastPartition, Math.Abs(partition)) : lastPartition;
            if (tag > 2 && partition > 0)
            {
                partitions.Add(partition);
            }
        }

        hasPhysicalGroups[shape.Dimension] |= physical > 0;
        nodes.Read(Scanner, 4, label, cells.Add(shape, label, physical > 0 ? physical : -entity));
    }
}
