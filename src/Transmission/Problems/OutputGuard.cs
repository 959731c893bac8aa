namespace MklTE.Problems;

internal static class OutputGuard
{
    // As many links as Linux follows in one path.
    private const int MaxLinks = 40;

    /// <summary>Refuses an output that cannot be written, or that is one of the inputs under any name.</summary>
    public static void Check(string output, IEnumerable<string> inputs)
    {
        OutputFile.Check(output);
        if (File.Exists(output) && inputs.FirstOrDefault(input => RealPath(input) == RealPath(output)) is { } same)
        {
            throw new InputException(
                $"Cannot write {output}: that would replace the input {same}. Choose another name.");
        }
    }

    // Links are resolved in the folders too. Hard links need no care: an output replaces a name, not its contents.
    private static string RealPath(string path, int links = 0)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (file.DirectoryName is not { } folder || links > MaxLinks)
        {
            return file.FullName;
        }

        folder = RealPath(folder, links);
        return file.LinkTarget is { } target
            ? RealPath(Path.Combine(folder, target), links + 1)
            : Path.Combine(folder, file.Name);
    }
}
