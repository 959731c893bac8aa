namespace MklTE;

/// <summary>Reads a user's file or pipe, and says in plain words why it cannot.</summary>
internal static class InputFile
{
    private const int BytesPerChunk = 1 << 22;
    private const int PipeBuffer = 1 << 16;

    /// <summary>The kind is what messages call the file: "mesh file".</summary>
    public static byte[] Read(string path, string kind, int maxBytes, Workers? workers = null)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return (stream.CanSeek ? ReadFile(stream, maxBytes, workers ?? new(1)) : ReadPipe(stream, maxBytes))
                ?? throw new InputException(
                    $"{path}: a {kind} may have at most {maxBytes} bytes, and this one has more.");
        }
        catch (Exception error) when (IsReadFailure(error))
        {
            throw Unreadable(path, kind, error);
        }
    }

    /// <summary>For a file too large to read whole.</summary>
    public static FileStream Open(string path, string kind)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception error) when (IsReadFailure(error))
        {
            throw Unreadable(path, kind, error);
        }
    }

    public static bool IsReadFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    private static InputException Unreadable(string path, string kind, Exception error) => new(
        error switch
        {
            _ when string.IsNullOrEmpty(path) => $"The name of the {kind} is empty.",
            _ when Directory.Exists(path) => $"{path} is a folder; name a {kind}.",
            FileNotFoundException or DirectoryNotFoundException => $"{path}: no such {kind}; check the path.",
            UnauthorizedAccessException => $"{path}: no permission to read this {kind}.",
            _ => $"{path}: cannot read this {kind}: {error.Message}",
        },
        error);

    private static byte[]? ReadFile(FileStream stream, int maxBytes, Workers workers)
    {
        long length = stream.Length;
        if (length > maxBytes)
        {
            return null;
        }

        var handle = stream.SafeFileHandle;
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
        workers.For(bytes.Length, BytesPerChunk, (start, end) =>
        {
            while (start < end)
            {
                int read = RandomAccess.Read(handle, bytes.AsSpan(start..end), start);
                start += read > 0 ? read : throw new EndOfStreamException("it changed while it was read.");
            }
        });
        return bytes;
    }

    private static byte[]? ReadPipe(FileStream stream, int maxBytes)
    {
        using var whole = new MemoryStream();
        byte[] buffer = new byte[PipeBuffer];
        while (stream.Read(buffer) is > 0 and int read)
        {
            if (whole.Length + read > maxBytes)
            {
                return null;
            }

            whole.Write(buffer, 0, read);
        }

        return whole.ToArray();
    }
}
