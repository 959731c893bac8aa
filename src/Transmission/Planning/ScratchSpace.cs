namespace MklTE.Planning;

/// <summary>The folder under which a factor's files would go, and the room there.</summary>
internal sealed record ScratchSpace(string Folder, double FreeBytes, bool IsInMemory)
{
    private const string DiskFolder = "/var/tmp";

    /// <summary>The chosen folder; else the temporary one, unless its files would take memory.</summary>
    public static ScratchSpace Find(string? chosen)
    {
        if (chosen is not null)
        {
            return Directory.Exists(chosen)
                ? Of(chosen)
                : throw new InputException(
                    $"The scratch folder {chosen} does not exist. Create it, or choose another with `scratch`.");
        }

        var temporary = Of(Path.TrimEndingDirectorySeparator(Path.GetTempPath()));
        return temporary.IsInMemory && Of(DiskFolder) is { IsInMemory: false, FreeBytes: > 0 } disk ? disk : temporary;
    }

    private static ScratchSpace Of(string folder)
    {
        try
        {
            var drive = new DriveInfo(Path.GetFullPath(folder));
            return new(folder, drive.AvailableFreeSpace, drive.DriveType == DriveType.Ram);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new(folder, 0, false);
        }
    }
}
