using MklTE.Meshing.Checks;
using MklTE.Meshing.Files;
using PureHDF;

namespace MklTE.Storage;

/// <summary>
/// Salome's MED files, which are HDF5. Tables are stored by columns, and each cell has a family: the set of groups
/// that hold it. Most builds of gmsh lack the library for them.
/// </summary>
internal sealed class MedReader(string source, IH5Group root, long fileBytes)
{
    private const int NameBytes = 80;

    private readonly Hdf5Reader file = new(root, fileBytes);

    public static RawMesh Read(string path, Run run)
    {
        using var stream = InputFile.Open(path, "mesh file");
        try
        {
            using var root = H5File.Open(new CheckedStream(stream));
            return new MedReader(path, root, stream.Length).Read(run);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // PureHDF throws exceptions of any type at bytes that make no sense.
            string fault = error.GetBaseException() is InvalidDataException known ? $" ({known.Message})" : "";
            throw new InputException(
                $"{path}: this MED file cannot be read{fault}. Save it again, or export the mesh as UNV.", error);
        }
    }

    private static CellShape? ShapeOf(string type) => type switch
    {
        "TR3" => NodeOrders.Vtk.Shape(2, 1),
        "TR6" or "TR7" => NodeOrders.Vtk.Shape(2, 2),
        "TE4" => NodeOrders.Vtk.Shape(3, 1),
        "T10" => NodeOrders.Vtk.Shape(3, 2),
        "QU4" or "QU8" or "QU9" => CellShape.Quadrilateral(0),
        "HE8" or "H20" or "H27" => CellShape.Hexahedron(0),
        "PE6" or "P15" or "P18" or "O12" => CellShape.Prism(0),
        "PY5" or "P13" => CellShape.Pyramid(0),
        "PO1" or "SE2" or "SE3" or "SE4" => null,
        _ => throw new InvalidDataException($"cells of type {type} are not supported"),
    };

    private static T[] ByRows<T>(T[] columns, int rows, int width) =>
        [.. Enumerable.Range(0, rows * width).Select(entry => columns[(entry % width * rows) + (entry / width)])];

    private RawMesh Read(Run run)
    {
        string name = Children("ENS_MAA") is [var only] ? only : throw new InputException(
            $"{source}: a MED file must hold exactly one mesh; export the one that is meant by itself.");

        // From version 3 on, the mesh lies one level deeper, under its first time step.
        string mesh = $"ENS_MAA/{name}";
        mesh = file.Has($"{mesh}/NOE") ? mesh : $"{mesh}/{Children(mesh)[0]}";
        double[] columns = file.Array<double>($"{mesh}/NOE/COO", Hdf5Reader.Any);
        int nodes = Attribute(root.Dataset($"{mesh}/NOE/COO"), "NBR"), coordinates = columns.Length / nodes;
        Hdf5Reader.Require(coordinates is 2 or 3 && columns.Length % nodes == 0, "nodes must have 2 or 3 coordinates");
        var blocks = Children($"{mesh}/MAI").Where(type => ShapeOf(type) is not null)
            .Select(type => ReadCells($"{mesh}/MAI/{type}", ShapeOf(type)!, nodes)).ToList();
        double[] points = ByRows(columns, nodes, coordinates);
        var names = AssignGroups(blocks, GroupsOfFamilies($"FAS/{name}/ELEME"), run);
        return new(source, coordinates, points, blocks) { FirstNodeLabel = 1, RegionNames = names };
    }

    private CellBlock ReadCells(string path, CellShape shape, int nodes)
    {
        int[] columns = Integers($"{path}/NOD");
        int count = Attribute(root.Dataset($"{path}/NOD"), "NBR"), each = shape.NodeCount;
        Hdf5Reader.Require(count >= 0 && (long)count * Math.Max(each, 1) <= columns.Length, "a count is wrong");
        Hdf5Reader.Require(Array.TrueForAll(columns, node => node >= 1 && node <= nodes), "a node is not defined");
        int[] families = file.Has($"{path}/FAM") ? Integers($"{path}/FAM") : new int[count];
        Hdf5Reader.Require(families.Length == count, "a count is wrong");
        int[] places = Array.ConvertAll(ByRows(columns, count, each), node => node - 1);
        return new(shape, places, families, [.. Enumerable.Range(1, count).Select(cell => (long)cell)]);
    }

    // Groups count from 1 in the order of their names, and a cell in none is in region 0. Without any group, the
    // families are the regions.
    private Dictionary<int, string> AssignGroups(List<CellBlock> blocks, ILookup<int, string> groupsOf, Run run)
    {
        int dimension = CellBlock.TopDimension(blocks);
        var sizes = blocks.Where(block => block.Shape.Dimension == dimension).SelectMany(block => block.Regions)
            .CountBy(family => family).ToDictionary();
        var numbers = sizes.Keys.SelectMany(family => groupsOf[family]).Distinct().Order(StringComparer.Ordinal).Index()
            .ToDictionary(group => group.Item, group => group.Index + 1);
        var overlaps = new RegionOverlaps();
        foreach (var (family, cells) in sizes)
        {
            groupsOf[family].ToList().ForEach(group => overlaps.Count(numbers[group], cells));
        }

        var regionOf = sizes.Keys.ToDictionary(family => family, family => numbers.Count == 0
            ? Math.Abs(family)
            : groupsOf[family].Select(group => numbers[group]).DefaultIfEmpty().Aggregate(overlaps.Choose));
        blocks.ForEach(block => Array.ConvertAll(block.Regions, regionOf.GetValueOrDefault).CopyTo(block.Regions, 0));
        var names = numbers.ToDictionary(group => group.Value, group => group.Key);
        overlaps.Warn(source, names, run);
        return names;
    }

    private ILookup<int, string> GroupsOfFamilies(string path) => (
        from family in file.Has(path) ? Children(path) : []
        where file.Has($"{path}/{family}/GRO/NOM")
        from name in Names(root.Dataset($"{path}/{family}/GRO/NOM"))
        select (Family: Attribute(root.Group($"{path}/{family}"), "NUM"), Name: name))
        .ToLookup(group => group.Family, group => group.Name);

    private IEnumerable<string> Names(IH5Dataset table)
    {
        double length = table.Space.Dimensions.Aggregate((double)table.Type.Size, (product, side) => product * side);
        Hdf5Reader.Require(length <= fileBytes, "a count is wrong");
        return table.Read<byte[]>().Chunk(NameBytes)
            .Select(name => TextDecoder.Decode([.. name.TakeWhile(letter => letter != 0)]).Trim());
    }

    // Integers have 32 or 64 bits, as the library was built.
    private static int Attribute(IH5Object owner, string name) => owner.Attribute(name) is { Type.Size: 8 } wide
        ? checked((int)wide.Read<long>())
        : owner.Attribute(name).Read<int>();

    private int[] Integers(string path) => root.Dataset(path).Type.Size == 8
        ? Array.ConvertAll(file.Array<long>(path, Hdf5Reader.Any), value => checked((int)value))
        : file.Array<int>(path, Hdf5Reader.Any);

    private string[] Children(string path) =>
        [.. root.Group(path).Children().Select(child => child.Name).Order(StringComparer.Ordinal)];
}
