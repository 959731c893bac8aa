using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>
/// COMSOL's .mphtxt files: a list of objects, of which one is the mesh and others may be named selections of its
/// domains. Every string follows its length.
/// </summary>
internal sealed class ComsolReader(Scanner scanner)
{
    /// <summary>Before this version of the mesh object, each type of element also has tables of parameters.</summary>
    private const int FirstPlainVersion = 4;

    /// <summary>From this version on, a geometric model may precede the vertices, which always count from 0.</summary>
    private const int FirstVersionWithModel = 8;

    private const int MostNodesPerElement = 64;

    // With its comments, since a name may have a # in it.
    private readonly byte[] original = scanner.Rest.ToArray();
    private readonly List<CellBlock> blocks = [];
    private readonly List<(string Name, int Dimension, int[] Domains)> selections = [];
    private double[]? points;
    private int coordinates;
    private int firstVertex;

    public static RawMesh Read(Scanner scanner) => new ComsolReader(scanner).Read();

    private static CellShape? ShapeOf(string type, int nodes) => (type.TrimEnd('2'), nodes) switch
    {
        ("vtx" or "edg", _) => CellShape.Lower(nodes),
        ("tri", 3 or 6) => NodeOrders.Comsol.ShapeWithNodes(2, nodes),
        ("tet", 4 or 10) => NodeOrders.Comsol.ShapeWithNodes(3, nodes),
        ("quad", _) => CellShape.Quadrilateral(nodes),
        ("hex", _) => CellShape.Hexahedron(nodes),
        ("prism", _) => CellShape.Prism(nodes),
        ("pyr", _) => CellShape.Pyramid(nodes),
        _ => null,
    };

    private RawMesh Read()
    {
        scanner.BlankComments();
        scanner.Skip(2, 0);
        SkipStrings("tags");
        for (int left = SkipStrings("types"); left > 0; left--)
        {
            scanner.Skip(3, 0);
            ReadObject();
        }

        scanner.RequireNoNumber("the end of the file");
        return new(scanner.Source, coordinates, points ?? throw scanner.CutOff(), blocks)
        {
            FirstNodeLabel = firstVertex,
            RegionNames = DomainNames(),
        };
    }

    private void ReadObject()
    {
        switch (Name())
        {
            case "Mesh" when points is null:
                ReadMesh();
                break;
            case "Mesh":
                throw scanner.Error("a second mesh follows; in COMSOL, form a union of the parts and export one mesh.");
            case "Selection":
                ReadSelection();
                break;
            case "":
                throw scanner.CutOff();
            default:
                throw scanner.Error("this COMSOL object is no mesh; export the mesh, or the geometry as STEP.");
        }
    }

    private void ReadMesh()
    {
        long version = scanner.Integer();
        coordinates = scanner.Int32("dimension", 2, 3);
        if (version >= FirstVersionWithModel && scanner.Int32("switch", 0, 1) == 1)
        {
            SkipGeometricModel();
        }

        int vertices = scanner.Expect(scanner.Integer(), "vertices", coordinates, 0);
        firstVertex = version >= FirstVersionWithModel ? 0 : scanner.Int32("lowest vertex index", 0, 1);
        scanner.Reals(points = new double[coordinates * vertices]);
        for (int left = scanner.Count("element types"); left > 0; left--)
        {
            ReadElements(vertices, hasParameters: version < FirstPlainVersion);
        }
    }

    // Its tables say nothing about the cells. COMSOL's own comment shows where they end.
    private void SkipGeometricModel()
    {
        var rest = original.AsSpan(^scanner.Rest.Length);
        int comment = rest.IndexOf("# number of mesh vertices"u8);
        scanner.Take(comment >= 0
            ? rest[..comment].LastIndexOfAny((byte)'\r', (byte)'\n') + 1
            : throw scanner.Error("no vertices follow the geometric model; export the mesh again without that."));
    }

    private void ReadElements(int vertices, bool hasParameters)
    {
        string type = Name();
        int each = scanner.Int32("number of vertices per element", 1, MostNodesPerElement);
        var shape = ShapeOf(type, each) ?? throw scanner.Unexpected("a type of element, such as tri or tet,", type);
        var block = CellBlock.Allocate(shape, scanner.Expect(scanner.Integer(), "elements", each, 0));
        scanner.Vertices(block.Nodes, firstVertex, vertices);
        if (hasParameters)
        {
            scanner.Integer();
            SkipLines("parameters");
        }

        bool hasDomains = scanner.Expect(scanner.Integer(), "domain numbers", 1, 0) > 0;
        for (int cell = 0; cell < block.Count; cell++)
        {
            block.Regions[cell] = hasDomains ? scanner.Int32("domain number") : RawMesh.DefaultRegion;
            block.Labels[cell] = cell + 1;
        }

        if (hasParameters)
        {
            scanner.Skip(2L * scanner.Count("up/down pairs"), 0);
        }

        blocks.Add(block);
    }

    private void ReadSelection()
    {
        scanner.Skip(1, 0);
        int length = scanner.Count("letters");
        var line = original.AsSpan(original.Length - scanner.Rest.Length, scanner.Line().Length);
        string text = TextDecoder.Decode(line).TrimStart();
        string name = text[..Math.Min(length, text.Length)].TrimEnd('#').Trim();
        Name();
        int dimension = scanner.Int32("dimension", 0, 3);
        int[] domains = new int[scanner.Count("entities")];
        foreach (ref int domain in domains.AsSpan())
        {
            domain = scanner.Int32("entity number");
        }

        selections.Add((name, dimension, domains));
    }

    // A domain takes the name of its smallest selection. Where selections overlap, the larger one would stand for
    // only some of its domains, so it names none.
    private Dictionary<int, string> DomainNames()
    {
        int top = CellBlock.TopDimension(blocks);
        var names = new Dictionary<int, string>();
        var ofDomains = selections.Where(selection => selection.Dimension == top && selection.Name != "");
        foreach (var (name, _, domains) in ofDomains.OrderBy(selection => selection.Domains.Length))
        {
            if (!domains.Any(names.ContainsKey))
            {
                Array.ForEach(domains, domain => names[domain] = name);
            }
        }

        return names;
    }

    // For the strings that hold no space.
    private string Name() => scanner.Count("letters") > 0 ? scanner.Word() : "";

    private int SkipStrings(string things)
    {
        int count = scanner.Count(things);
        for (int left = count; left > 0; left--)
        {
            Name();
        }

        return count;
    }

    private void SkipLines(string things)
    {
        for (int left = scanner.Count(things); left > 0; left--)
        {
            scanner.SkipSpace();
            scanner.Line();
        }
    }
}
