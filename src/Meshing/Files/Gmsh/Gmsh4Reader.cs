using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Gmsh;

/// <summary>Versions 4.0 and 4.1, in which nodes and elements come in a block for each entity of the model.</summary>
internal sealed class Gmsh4Reader(Scanner scanner, Run run, bool isVersion40, int sizeWidth) : GmshReader(scanner, run)
{
    private readonly Dictionary<(int Dimension, int Tag), Entity> entities = [];
    private readonly List<(CellBlock Block, int Entity)> blocks = [];
    private int partitionCount;

    private int LabelWidth => isVersion40 ? 4 : sizeWidth;

    protected override bool ReadOther(string section)
    {
        bool partitioned = section == "PartitionedEntities";
        if (partitioned)
        {
            partitionCount = Scanner.Int32("number of partitions", least: 0, width: sizeWidth);
            Scanner.Skip(2L * Count("ghost entities"), 4);
        }
        else if (section != "Entities")
        {
            return false;
        }

        int[] counts = [Count("points"), Count("curves"), Count("surfaces"), Count("volumes")];
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int entity = 0; entity < counts[dimension]; entity++)
            {
                ReadEntity(dimension, partitioned);
            }
        }

        return true;
    }

    protected override (long[] Labels, double[] Points) ReadNodes(bool parametricSection)
    {
        var (blockCount, total) = ReadHeader("nodes", 4);
        var (labels, points) = (new long[total], new double[3 * total]);
        int done = 0;
        for (int block = 0; block < blockCount; block++)
        {
            int dimension = ReadEntityOfBlock().Dimension;
            int extra = dimension * Scanner.Int32("parametric flag", 0, 1);
            int count = Scanner.Int32("number of nodes", 0, total - done, sizeWidth);
            ReadNodeBlock(labels.AsMemory(done, count), points.AsMemory(3 * done, 3 * count), extra);
            done += count;
        }

        return done == total ? (labels, points) : (labels[..done], points[..(3 * done)]);
    }

    protected override void ReadElements(NodeIndex nodes)
    {
        int width = LabelWidth;
        for (int left = ReadHeader("elements", 2).Blocks; left > 0; left--)
        {
            int entity = ReadEntityOfBlock().Tag;
            var shape = Types.Read(Scanner);
            int each = shape.NodeCount;
            int count = Scanner.Expect(Scanner.Integer(sizeWidth), "elements", each + 1, (each + 1) * width);
            var block = CellBlock.Allocate(shape, count);
            Scanner.Rows(count, each + 1, (each + 1) * width, Run.Workers, (cursor, start, end) =>
            {
                for (int cell = start; cell < end; cell++)
                {
                    long label = block.Labels[cell] = cursor.Integer(width);
                    nodes.Read(cursor, width, label, block.Nodes.AsSpan(cell * each, each));
                }
            });
            blocks.Add((block, entity));
        }
    }

    protected override (List<CellBlock> Blocks, bool ArePhysical) Finish(RegionOverlaps overlaps)
    {
        var all = blocks.ConvertAll(item => item.Block);
        int dimension = CellBlock.TopDimension(all);
        var top = blocks.Where(item => item.Block.Shape.Dimension == dimension)
            .Select(item => (item.Block, Entity: EntityOf(dimension, item.Entity)))
            .ToList();
        foreach (var (block, entity) in top)
        {
            Array.ForEach(entity.Groups, group => overlaps.Count(group, block.Count));
        }

        bool physical = top.Exists(item => item.Entity.Groups.Length > 0);
        foreach (var (block, entity) in top)
        {
            int outside = physical ? GmshFile.Ungrouped : entity.ModelTag;
            Array.Fill(block.Regions, entity.Groups.Length > 0 ? entity.Groups.Aggregate(overlaps.Choose) : outside);
        }

        return (all, physical);
    }

    protected override GmshFile WithModel(GmshFile file, bool arePhysical)
    {
        int dimension = file.Dimension;
        var meshed = blocks.Where(item => item.Block.Shape.Dimension == dimension && item.Block.Count > 0)
            .Select(item => EntityOf(dimension, item.Entity)).ToList();
        var listed =
            entities.Where(entity => entity.Key.Dimension == dimension).Select(entity => entity.Value).ToList();

        // A split file has one partition. In a whole file, a partition may happen to be empty.
        int held = listed.SelectMany(entity => entity.Partitions).Distinct().Count();
        if (held == 1 && partitionCount > 1)
        {
            throw OnlySomePartitions(held, $"{partitionCount}");
        }

        if (held > 0 && held < partitionCount)
        {
            Run.Warn($"{Scanner.Source}: only {held} of its {partitionCount} partitions have cells; check that the "
                + "body is whole.");
        }

        return file with
        {
            ModelDimension = entities.Keys.Select(entity => entity.Dimension).Append(file.ModelDimension).Max(),
            EmptyEntities = [.. Tags(listed).Except(Tags(meshed))],
            UngroupedEntities = [.. Tags(meshed.Where(entity => arePhysical && entity.Groups.Length == 0))],
        };

        static IEnumerable<int> Tags(IEnumerable<Entity> some) =>
            some.Select(entity => entity.ModelTag).Distinct().Order();
    }

    private Entity EntityOf(int dimension, int tag) => entities.GetValueOrDefault((dimension, tag)) ?? new(tag, [], []);

    private int[] ReadTags(string things)
    {
        int[] tags = new int[Count(things)];
        foreach (ref int tag in tags.AsSpan())
        {
            tag = Math.Abs(Scanner.Int32("tag", -int.MaxValue));
        }

        return tags;
    }

    private int Count(string things) => Scanner.Count(things, sizeWidth);

    private (int Blocks, int Total) ReadHeader(string things, int valuesEach)
    {
        int blockCount = Count("blocks");
        int total = Scanner.Expect(Scanner.Integer(sizeWidth), things, valuesEach, 4 * valuesEach);
        Scanner.Skip(isVersion40 ? 0 : 2, sizeWidth);
        return (blockCount, total);
    }

    private (int Dimension, int Tag) ReadEntityOfBlock()
    {
        int tag = isVersion40 ? Scanner.Int32("entity tag") : 0;
        return (Scanner.Int32("dimension", 0, 3), isVersion40 ? tag : Scanner.Int32("entity tag"));
    }

    private void ReadEntity(int dimension, bool partitioned)
    {
        int tag = Scanner.Int32("entity tag"), modelTag = tag;
        int[] partitions = [];
        if (partitioned)
        {
            Scanner.Integer();
            modelTag = Scanner.Int32("entity tag");
            partitions = ReadTags("partitions");
        }

        Scanner.Skip(dimension == 0 && !isVersion40 ? 3 : 6, 8);
        int[] groups = ReadTags("physical tags");
        Scanner.Skip(dimension > 0 ? Count("bounding entities") : 0, 4);
        entities[(dimension, tag)] = new(modelTag, groups, partitions);
    }

    private void ReadNodeBlock(Memory<long> labels, Memory<double> points, int extra)
    {
        if (isVersion40)
        {
            ReadLabelledPoints(labels, points, extra);
            return;
        }

        foreach (ref long label in labels.Span)
        {
            label = Scanner.Integer(sizeWidth);
        }

        Scanner.Rows(labels.Length, 3 + extra, 8 * (3 + extra), Run.Workers, (cursor, start, end) =>
        {
            for (int node = start; node < end; node++)
            {
                ReadPoint(cursor, points.Span.Slice(3 * node, 3), extra);
            }
        });
    }

    /// <summary>The model tag of a partition's entity is that of the entity it was cut from.</summary>
    private sealed record Entity(int ModelTag, int[] Groups, int[] Partitions);
}
