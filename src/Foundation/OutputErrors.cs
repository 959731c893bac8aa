namespace MklTE;

/// <summary>Says in plain words why a file cannot be written, and what to do.</summary>
internal static class OutputErrors
{
    // ENOSPC and EDQUOT, which .NET passes on as the HResult.
    private const int NoSpace = 28;
    private const int OverQuota = 122;

    // .NET reports a file beyond the size limit of its file system (EFBIG) as an argument out of range.
    public static bool IsWriteFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException
        || (error is ArgumentOutOfRangeException
            && error.TargetSite?.DeclaringType?.FullName is "System.IO.RandomAccess" or "Interop");

    public static InputException NotAFile(string path) =>
        new($"Cannot write {path}: it is a device or a pipe. Name an ordinary file.");

    /// <summary>A file that cannot be made is bad input, unless the disk is full.</summary>
    public static Exception OfCreating(string path, Exception error)
    {
        if (error.HResult is NoSpace or OverQuota)
        {
            return OfWriting(path, error);
        }

        string message = error switch
        {
            DirectoryNotFoundException => $"{path}: its folder does not exist. Create it or choose another.",
            UnauthorizedAccessException => $"{path}: permission denied. Choose another name or folder.",
            PathTooLongException => $"{path}: the name is too long. Choose a shorter one.",
            ArgumentException => $"\"{path}\": that is not a file name.",
            _ => $"{path}: {SystemReason(error)}. Choose another folder.",
        };
        return new InputException($"Cannot write {message}", error);
    }

    public static ResourceException OfWriting(string path, Exception error)
    {
        string reason = error switch
        {
            { HResult: NoSpace } => "the disk is full",
            { HResult: OverQuota } => "the disk quota is used up",
            ArgumentOutOfRangeException => "it is larger than a file may be here",
            _ => SystemReason(error),
        };
        return new($"Cannot write {path}: {reason}. Free some space or choose another folder.", error);
    }

    // The message ends with the temporary name, which means nothing to the user.
    private static string SystemReason(Exception error) => error.Message.Split(" : '")[0].TrimEnd('.');
}
