using System.Globalization;
using System.Text;

namespace MklTE.Problems;

/// <summary>
/// Writes a problem as TOML. Every solve does, so it does without the TOML library and its start-up time.
/// </summary>
internal static class ProblemText
{
    public static string Of(ProblemDescription problem)
    {
        var text = new StringBuilder();
        AppendKeys(text, problem.Accuracy is null ? WithMeshSize(problem) : problem, ProblemKey.All);
        text.Append(problem.Parameters.Count > 0 ? "\n[parameters]\n" : "");
        foreach (var (name, value) in problem.Parameters.Values)
        {
            text.Append(Ascii.IsValid(name) ? name : Quoted(name)).Append(" = ").Append(Literal(value)).Append('\n');
        }

        foreach (var region in problem.Regions)
        {
            text.Append("\n[regions.").Append(Quoted(region.Name.Text)).Append("]\n");
            AppendKeys(text, new() { Medium = region.Medium }, ProblemKey.OfRegions);
        }

        return text.ToString();
    }

    // The text must mean the same mesh even if a later release has another default.
    private static ProblemDescription WithMeshSize(ProblemDescription problem) =>
        problem.Mesh is { Domain: not null, Size: null, Unknowns: null }
            ? problem with { Mesh = problem.Mesh with { Unknowns = MeshSource.DefaultUnknowns } }
            : problem;

    private static void AppendKeys(StringBuilder text, ProblemDescription problem, IEnumerable<ProblemKey> keys)
    {
        foreach (var key in keys)
        {
            if (key.ValueIn(problem) is { } value)
            {
                text.Append(key.Name).Append(" = ").Append(Literal(value)).Append('\n');
            }
        }
    }

    private static string? Literal(object value) => value switch
    {
        string text => Quoted(text),
        string[] texts => $"[{string.Join(", ", texts.Select(Quoted))}]",
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static string Quoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char letter) =>
        letter is '"' or '\\' ? $"\\{letter}" : char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}";
}
