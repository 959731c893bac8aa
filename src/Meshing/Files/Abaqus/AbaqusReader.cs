using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Abaqus;

/// <summary>Abaqus input files: keyword lines that start with a star, each followed by its data lines.</summary>
internal sealed class AbaqusReader
{
    /// <summary>Real models include a file or two for each part, a few levels deep. The limits end a cycle.</summary>
    private const int MostIncludes = 1000, DeepestInclude = 8;

    private readonly Run run;
    private readonly AbaqusPart outside = new("");
    private readonly OrderedDictionary<string, AbaqusPart> parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, AbaqusPart> instances = new(StringComparer.OrdinalIgnoreCase);
    private AbaqusPart scope;
    private AbaqusData data = new();
    private int includes;

    private AbaqusReader(Run run) => (this.run, scope) = (run, outside);

    public static RawMesh Read(Scanner scanner, Run run)
    {
        var reader = new AbaqusReader(run);
        reader.ReadLines(scanner, depth: 0);
        reader.data.Close(scanner);
        if (reader.scope != reader.outside)
        {
            throw scanner.CutOff();
        }

        var placed = reader.instances.Count > 0 ? reader.instances : reader.parts;
        return AbaqusAssembly.Build(scanner.Source, [reader.outside, .. placed.Values], run);
    }

    private static string Required(AbaqusKeyword keyword, string parameter, Scanner scanner) =>
        keyword[parameter] is { Length: > 0 } value
            ? value
            : throw scanner.Error($"*{keyword.Name} needs {parameter}=…; add it.");

    private static AbaqusPart Find(OrderedDictionary<string, AbaqusPart> among, string name, Scanner scanner) =>
        among.GetValueOrDefault(name)
            ?? throw scanner.Error($"\"{name}\" is not defined above this line; check the name.");

    // A keyword line that ends in a comma goes on, unless what follows is plainly no parameter.
    private static AbaqusKeyword ReadKeyword(ReadOnlySpan<byte> line, Scanner scanner)
    {
        var text = new StringBuilder(TextDecoder.Decode(line[1..]));
        while (line.EndsWith((byte)',') && scanner.Fork().Line() is var next && next.Contains((byte)'=')
            && !next.Contains((byte)'*'))
        {
            line = scanner.Line()[Ascii.Trim(next)];
            text.Append(TextDecoder.Decode(line));
        }

        return new(text.ToString());
    }

    private void ReadLines(Scanner scanner, int depth)
    {
        while (scanner.SkipSpace())
        {
            ReadOnlySpan<byte> line = scanner.Line();
            line = line[Ascii.Trim(line)];
            if (line[0] != '*')
            {
                data.Read(line, scanner);
            }
            else if (!line.StartsWith("**"u8))
            {
                Follow(ReadKeyword(line, scanner), scanner, depth);
            }
        }
    }

    private void Follow(AbaqusKeyword keyword, Scanner scanner, int depth)
    {
        run.Cancellation.ThrowIfCancellationRequested();
        if (keyword.Name != "INCLUDE")
        {
            data.Close(scanner);
            data = Begin(keyword, scanner);
        }

        if (keyword.Name is "INCLUDE" or "NODE" or "ELEMENT" && keyword["INPUT"] is { } file)
        {
            if (++includes > MostIncludes || depth == DeepestInclude)
            {
                throw scanner.Error($"more than {MostIncludes} files are included, or more than {DeepestInclude} deep; "
                    + "does one include itself?");
            }

            string path = Path.Combine(Path.GetDirectoryName(scanner.Source) ?? "", file.Replace('\\', '/'));
            ReadLines(Scanner.Open(path, run.Workers), depth + 1);
        }
    }

    private AbaqusData Begin(AbaqusKeyword keyword, Scanner scanner)
    {
        switch (keyword.Name)
        {
            case "NODE" when keyword["SYSTEM"] is null or "R" or "r":
                return new AbaqusData.Nodes(scope);
            case "NODE":
                return new AbaqusData.Unsupported("NODE with SYSTEM");
            case "SYSTEM" or "NGEN" or "NFILL" or "NCOPY" or "NMAP" or "ELGEN" or "ELCOPY":
                return new AbaqusData.Unsupported(keyword.Name);
            case "ELEMENT":
                return BeginElements(keyword, scanner);
            case "ELSET":
                var owner = keyword["INSTANCE"] is { } instance ? Find(instances, instance, scanner) : scope;
                var set = owner.Set(Required(keyword, "ELSET", scanner));
                set.IsInternal = keyword["INTERNAL"] is not null;
                return new AbaqusData.Members(owner, set, keyword["GENERATE"] is not null, run);
            case "SOLIDSECTION" or "SHELLSECTION" when keyword["ELSET"] is { } name:
                scope.Set(name).Material = keyword["MATERIAL"] ?? name;
                break;
            case "PART":
                Open(parts, new(Required(keyword, "NAME", scanner)), scanner);
                break;
            case "INSTANCE":
                var original = Find(parts, Required(keyword, "PART", scanner), scanner);
                Open(instances, new(Required(keyword, "NAME", scanner)) { Original = original }, scanner);
                return new AbaqusData.Placement(scope);
            case "ENDPART" or "ENDINSTANCE":
                scope = outside;
                break;
        }

        return new();
    }

    private void Open(OrderedDictionary<string, AbaqusPart> among, AbaqusPart part, Scanner scanner) =>
        scope = among.TryAdd(part.Name, part)
            ? part
            : throw scanner.Error($"\"{part.Name}\" is defined twice; rename one.");

    private AbaqusData BeginElements(AbaqusKeyword keyword, Scanner scanner)
    {
        string type = Required(keyword, "TYPE", scanner).ToUpperInvariant();
        if (AbaqusElementTypes.IsAxisymmetric(type))
        {
            throw scanner.Error(CellShape.Axisymmetric($"element type {type}"));
        }

        var shape = AbaqusElementTypes.Find(type)
            ?? throw scanner.Error(
                $"element type {type} is not supported; use triangles or tetrahedra, such as CPS3 or C3D4.");
        return shape.Dimension < 2
            ? new AbaqusData()
            : new AbaqusData.Elements(scope, shape, keyword["ELSET"] is { } name ? scope.Set(name) : null);
    }
}
