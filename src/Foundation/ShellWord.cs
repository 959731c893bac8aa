namespace MklTE;

/// <summary>A user's text as one word of a command line that a message suggests.</summary>
internal static class ShellWord
{
    public static string Of(string text) =>
        text is not "" && text.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-./+".Contains(letter))
            ? text
            : $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>A path that starts with a dash would be taken for an option.</summary>
    public static string OfPath(string path) => Of(path.StartsWith('-') ? $"./{path}" : path);
}
