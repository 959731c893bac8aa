using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Gmsh;

/// <summary>Gmsh's .msh files, as text or binary: the frame of sections that all versions share.</summary>
internal abstract class GmshReader(Scanner scanner, Run run)
{
    private readonly Dictionary<(int Dimension, int Tag), string> names = [];
    private double[] points = [];
    private long[] labels = [];

    protected Scanner Scanner => scanner;

    protected Run Run => run;

    protected GmshElementTypes Types { get; } = new();

    public static GmshFile Read(Scanner scanner, Run run)
    {
        for (string name; (name = NextSection(scanner)) != "MeshFormat"; SkipSection(scanner, name))
        {
            if (name is "" or "NOD" or "Nodes")
            {
                throw scanner.Error("no $MeshFormat section; save the mesh from Gmsh in format 4.1 or 2.2.");
            }
        }

        double version = scanner.Real();
        bool binary = scanner.Int32("file type", 0, 1) == 1;
        int sizeWidth = scanner.Integer() == 4 ? 4 : 8;
        GmshReader reader = version switch
        {
            >= 2 and < 3 => new Gmsh2Reader(scanner, run),
            4 or 4.1 => new Gmsh4Reader(scanner, run, version == 4, sizeWidth),
            _ => throw scanner.Error(
                "this version of the Gmsh format is not supported; save the mesh in format 4.1 or 2.2."),
        };
        if (binary)
        {
            scanner.Line();
            scanner.IsBigEndian = scanner.Take(4)[0] == 0;
        }

        EndSection(scanner, "MeshFormat");
        return reader.ReadSections(binary);
    }

    protected abstract (long[] Labels, double[] Points) ReadNodes(bool parametricSection);

    protected abstract void ReadElements(NodeIndex nodes);

    /// <summary>Reads a section that only this version has; false if it is none.</summary>
    protected virtual bool ReadOther(string section) => false;

    /// <summary>The cells with their regions: physical groups or, where there are none, the model's entities.</summary>
    protected abstract (List<CellBlock> Blocks, bool ArePhysical) Finish(RegionOverlaps overlaps);

    /// <summary>Adds what only this version tells of the model, and refuses a part of a partitioned mesh.</summary>
    protected abstract GmshFile WithModel(GmshFile file, bool arePhysical);

    protected InputException OnlySomePartitions(int held, string all) => new(
        $"{scanner.Source}: this file holds only {held} of the {all} partitions of a mesh. Save them as one file (in "
        + "Gmsh: without -part_split), or mesh without -part.");

    /// <summary>Rows of a label, x, y, z and values that we do not need.</summary>
    protected void ReadLabelledPoints(Memory<long> labelsOut, Memory<double> pointsOut, int extra) =>
        scanner.Rows(labelsOut.Length, 4 + extra, 28 + (8 * extra), run.Workers, (cursor, start, end) =>
        {
            for (int node = start; node < end; node++)
            {
                labelsOut.Span[node] = cursor.Integer();
                ReadPoint(cursor, pointsOut.Span.Slice(3 * node, 3), extra);
            }
        });

    protected static void ReadPoint(Scanner cursor, Span<double> point, int extra)
    {
        (point[0], point[1], point[2]) = (cursor.Real(), cursor.Real(), cursor.Real());
        cursor.Skip(extra, 8);
    }

    private static string NextSection(Scanner scanner)
    {
        // Gmsh itself passes over any text between sections.
        while (scanner.SkipSpace())
        {
            if (scanner.Line() is [(byte)'$', .. var name])
            {
                return TextDecoder.Decode(name).Trim();
            }
        }

        return "";
    }

    private static void SkipSection(Scanner scanner, string name)
    {
        int length = scanner.Rest.IndexOf(Encoding.UTF8.GetBytes("$End" + name));
        if (length >= 0)
        {
            scanner.Take(length);
            scanner.Line();
        }
    }

    private static void EndSection(Scanner scanner, string name)
    {
        scanner.IsBinary = false;
        var mark = scanner.Fork();
        if (scanner.Word() != "$End" + name)
        {
            throw mark.Unexpected("$End" + name);
        }
    }

    private GmshFile ReadSections(bool binary)
    {
        NodeIndex? index = null;
        for (string section; (section = NextSection(scanner)) != "";)
        {
            scanner.IsBinary = binary && section != "PhysicalNames";
            switch (section)
            {
                case "PhysicalNames":
                    ReadNames();
                    break;
                case "Nodes" or "ParametricNodes" when index is null:
                    (labels, points) = ReadNodes(section != "Nodes");
                    index = new(scanner.Source, labels, points);
                    break;
                case "Nodes" or "MeshFormat":
                    throw scanner.Error(
                        $"a second ${section} section; open the parts in Gmsh and save them as one mesh.");
                case "Elements":
                    ReadElements(index ?? throw scanner.Error("there is no $Nodes section before the elements; write "
                        + "the mesh again."));
                    break;
                case var other when !ReadOther(other):
                    scanner.IsBinary = false;
                    SkipSection(scanner, section);
                    continue;
            }

            EndSection(scanner, section);
        }

        return Assemble();
    }

    // Entities must not answer to the numbers that the file gives to groups, so they are numbered after those.
    private static Dictionary<int, string> RenumberEntities(IEnumerable<CellBlock> blocks, int lastGroup)
    {
        var numbers = blocks.SelectMany(block => block.Regions).Distinct().Order().Index()
            .ToDictionary(entity => entity.Item, entity => lastGroup + 1 + entity.Index);
        foreach (var block in blocks)
        {
            Array.ConvertAll(block.Regions, entity => numbers[entity]).CopyTo(block.Regions, 0);
        }

        return numbers.ToDictionary(entity => entity.Value, entity => $"entity {entity.Key}");
    }

    private GmshFile Assemble()
    {
        var overlaps = new RegionOverlaps();
        var (blocks, physical) = Finish(overlaps);
        int dimension = CellBlock.TopDimension(blocks);
        var top = blocks.FindAll(block => block.Shape.Dimension == dimension);
        var groups = names.Where(name => name.Key.Dimension == dimension && name.Value != "")
            .ToDictionary(name => name.Key.Tag, name => name.Value);
        var regionNames = physical || groups.Count == 0 ? groups : RenumberEntities(top, groups.Keys.Max());
        overlaps.Warn(scanner.Source, regionNames, run);
        var mesh = new RawMesh(scanner.Source, 3, points, blocks) { NodeLabels = labels, RegionNames = regionNames };
        bool HasCells(int group) =>
            overlaps.Has(group) || (physical && top.Exists(block => block.Regions.AsSpan().Contains(group)));
        return WithModel(
            new(mesh)
            {
                ModelDimension = names.Keys.Select(name => name.Dimension).DefaultIfEmpty().Max(),
                EmptyGroups = [.. groups.Where(group => !HasCells(group.Key)).Select(group => group.Value)],
            },
            physical);
    }

    private void ReadNames()
    {
        for (int count = scanner.Count("physical names"); count > 0; count--)
        {
            int dimension = scanner.Int32("dimension", 0, 3), tag = scanner.Int32("physical tag");
            string name = TextDecoder.Decode(scanner.Line()).Trim();
            names[(dimension, tag)] = name is ['"', .. var quoted, '"'] ? quoted : name;
        }
    }
}
