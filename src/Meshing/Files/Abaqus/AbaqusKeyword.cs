using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files.Abaqus;

/// <summary>
/// A line such as <c>*Element, type=C3D4</c>. Case and spaces do not count in keywords and parameter names.
/// </summary>
internal sealed partial class AbaqusKeyword
{
    private readonly Dictionary<string, string> parameters = [];

    /// <summary>The line is given without its star.</summary>
    public AbaqusKeyword(string line)
    {
        string[] fields = [.. Field().Matches(line).Select(field => field.Value)];
        Name = Plain(fields.FirstOrDefault(""));
        foreach (string[] pair in fields.Skip(1).Select(field => field.Split('=', 2)))
        {
            parameters[Plain(pair[0])] = pair.Length == 2 ? Unquote(pair[1]) : "";
        }
    }

    /// <summary>In capitals, without spaces: "ENDPART".</summary>
    public string Name { get; }

    /// <summary>Null if the parameter is absent, and empty if it has no value.</summary>
    public string? this[string parameter] => parameters.GetValueOrDefault(parameter);

    public static string Unquote(string text) => text.Trim().Trim('"');

    private static string Plain(string text) =>
        string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))).ToUpperInvariant();

    [GeneratedRegex("""(?:"[^"]*"|[^,])+""")]
    private static partial Regex Field();
}
