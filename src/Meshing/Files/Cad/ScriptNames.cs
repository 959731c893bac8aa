using System.Globalization;
using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files.Cad;

/// <summary>
/// Which names of a .geo script can be given a value from outside. Gmsh defines such a value before it reads the
/// script, so it holds over a DefineConstant, but not over a plain assignment.
/// </summary>
internal sealed class ScriptNames(ScriptFiles files)
{
    /// <summary>Null if the file is no script.</summary>
    public static ScriptNames? Read(string path) =>
        Path.GetExtension(Gzip.InnerName(path)).ToLowerInvariant() is ".geo" or ".geo_unrolled"
            ? new(new(path, MeshFile.Bytes(path, new(1))))
            : null;

    /// <summary>For gmsh. Each name and value is an argument of its own, and never part of a script.</summary>
    public static IEnumerable<string> Arguments(IReadOnlyDictionary<string, double> values) => values.SelectMany(
        entry => new[] { "-setnumber", entry.Key, entry.Value.ToString("R", CultureInfo.InvariantCulture) });

    /// <summary>A script that includes one which could not be looked at may take any name.</summary>
    public bool Takes(string name) => (Has("NAME", name) || !files.AreAllKnown) && !Assigns(name);

    /// <summary>Whether the script overwrites the name, without asking if it has a value.</summary>
    public bool Assigns(string name) => Has(@"NAME\s*=(?!=)|\bFor\s+NAME", name)
        && !Has(@"\bExists\s*[\[(]\s*NAME|\bDefineConstant\b[^;]*[\[(,]\s*NAME\s*=(?!=)", name);

    private bool Has(string pattern, string name) =>
        files.Have(new(pattern.Replace("NAME", $@"(?<![\w.]){Regex.Escape(name)}(?![\w.])", StringComparison.Ordinal)));
}
