using System.Text;

namespace MklTE;

/// <summary>The text of a problem file as editors save it, and what they tend to do to it.</summary>
internal static class ProblemFileText
{
    public const int MaxBytes = 1 << 20;
    public const string NotUtf8 = "has a letter from an older code page. Save the file as UTF-8.";

    /// <summary>Bytes that are not UTF-8 become U+FFFD, which does no harm in a comment.</summary>
    public static string Read(string path)
    {
        var bytes = ReadBytes(path);

        // TOML starts with ASCII, so UTF-16 shows by a zero byte even without its mark.
        var unmarked = bytes switch { [not 0, 0, ..] => Encoding.Unicode, [0, not 0, ..] => Encoding.BigEndianUnicode, _ => Encoding.UTF8 };
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd().ReplaceLineEndings("\n");
        return text.Contains('\0') || text.StartsWith('$') ? throw NotAProblemFile(path, "it is not TOML") : text;
    }

    /// <summary>The likely cause of a syntax error in a line, where the parser's own words would not show it.</summary>
    public static string? Hint(string line) => line.Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries) switch
    {
        _ when line.Contains((char)Rune.ReplacementChar.Value) => $"It {NotUtf8}",
        _ when line.AsSpan().ContainsAny("“”„‘’«»") => "Use straight quotes (\"), not typographic ones.",
        _ when line.AsSpan().ContainsAny("\u00A0\u202F\u200B\uFEFF") => "It has a no-break or invisible space; type it again.",
        _ when line.Contains('\\') => "Write / between folders, or put the path in single quotes.",
        [var key, ..] when !Ascii.IsValid(key) && !key.Contains('"') => "Put quotes around a name with accents: [regions.\"cœur\"].",
        [_, "True" or "False" or "TRUE" or "FALSE" or "yes" or "no"] => "Write true or false.",
        [var key, [not ('"' or '\'' or '[' or '{'), ..] value] when value is not ("true" or "false") && (value.Contains('/') || Formula.PlainNumber(value) is null) =>
            $"Anything but a plain number needs quotes: {key} = \"…\".",
        _ => null,
    };

    private static byte[] ReadBytes(string path)
    {
        try
        {
            // Not by its length: a pipe has none.
            using var file = File.OpenRead(path);
            var bytes = new byte[MaxBytes + 1];
            int count = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return count <= MaxBytes ? bytes[..count] : throw NotAProblemFile(path, "it is over 1 MiB");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder" : File.Exists(path) ? "it cannot be opened" : "there is no such file";
            throw new InputException($"Cannot read the problem file '{path}': {cause}.", error);
        }
    }

    private static InputException NotAProblemFile(string path, string cause) =>
        new($"{path} is not a problem file: {cause}. Give a mesh as --mesh FILE.");
}
