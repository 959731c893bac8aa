using System.Text;
using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files.Cad;

/// <summary>A .geo script and the scripts that it includes by name, in the encoding that gmsh reads.</summary>
internal sealed partial class ScriptFiles
{
    /// <summary>Far more than a model has; gmsh is left to deal with the rest.</summary>
    private const int MostFiles = 1000;

    private const int MostIncludedBytes = 1 << 28;

    private readonly string main;
    private readonly Dictionary<string, string> commands = [];
    private readonly Dictionary<string, ArraySegment<byte>> recoded = [];

    public ScriptFiles(string path, byte[] bytes)
    {
        main = Path.GetFullPath(Gzip.InnerName(path));
        Add(main, bytes, isPacked: Gzip.InnerName(path) != path);
    }

    /// <summary>False if a script includes one that could not be looked at.</summary>
    public bool AreAllKnown { get; private set; } = true;

    /// <summary>Whether a command, as against a comment or a name in quotes, matches.</summary>
    public bool Have(Regex pattern) => commands.Values.Any(pattern.IsMatch);

    /// <summary>
    /// The path for gmsh. A script runs where it lies, so that it finds the files it names. If one must be recoded, it
    /// runs in a mirror of the folders, in which everything else is a link.
    /// </summary>
    public string PlaceIn(string folder)
    {
        if (recoded.Count == 0)
        {
            return main;
        }

        string mirror = Path.Combine(folder, GmshFolder.Mirror);
        var folders = recoded.Keys.Append(main).SelectMany(Ancestors).Distinct().ToList();
        folders.ForEach(original => Directory.CreateDirectory(mirror + original));
        foreach (var (path, text) in recoded)
        {
            File.WriteAllBytes(mirror + path, text);
        }

        var options = new EnumerationOptions { AttributesToSkip = 0, IgnoreInaccessible = true };
        foreach (string entry in folders.SelectMany(original => Directory.GetFileSystemEntries(original, "*", options)))
        {
            if (!Path.Exists(mirror + entry) && entry != folder)
            {
                File.CreateSymbolicLink(mirror + entry, entry);
            }
        }

        return mirror + main;
    }

    private static IEnumerable<string> Ancestors(string path) =>
        Path.GetDirectoryName(path) is { } parent ? Ancestors(parent).Append(parent) : [];

    [GeneratedRegex("""("[^"]*")|//.*|/\*[\s\S]*?\*/""")]
    private static partial Regex QuoteOrComment();

    [GeneratedRegex("""\b(?:Include\b\s*(?:"([^"\0]+)"\s*;)?|Merge\s*"([^"\0]+\.geo)")""")]
    private static partial Regex Inclusion();

    private void Add(string path, byte[] bytes, bool isPacked = false)
    {
        var text = TextDecoder.NarrowLines(bytes);
        if (isPacked || !text.AsSpan().SequenceEqual(bytes))
        {
            recoded[path] = text;
        }

        string uncommented = QuoteOrComment().Replace(Encoding.UTF8.GetString(text), "$1");
        commands[path] = QuoteOrComment().Replace(uncommented, "\"\"");
        foreach (Match inclusion in Inclusion().Matches(uncommented))
        {
            string name = inclusion.Groups[1].Value + inclusion.Groups[2].Value;
            string included = Path.GetFullPath(name, Path.GetDirectoryName(path)!);
            if (!File.Exists(included) || commands.Count >= MostFiles)
            {
                AreAllKnown = false;
            }
            else if (!commands.ContainsKey(included))
            {
                Add(included, InputFile.Read(included, "included script", MostIncludedBytes));
            }
        }
    }
}
