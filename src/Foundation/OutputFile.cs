using System.Collections.Concurrent;
using System.Text;

namespace MklTE;

/// <summary>
/// A file that is written under a temporary name and renamed when whole. Its name holds either the older file or
/// all of the new one, whatever stops the write.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const int BufferBytes = 1 << 16;

    // File names end at 255 bytes, and a character takes up to three of them.
    private const int LongestStem = 64;

    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    private readonly string path;
    private readonly string target;
    private readonly string temporary;
    private readonly FileStream stream;

    static OutputFile() => AppDomain.CurrentDomain.ProcessExit += (_, _) => DiscardUnfinished();

    private OutputFile(string path)
    {
        this.path = path;
        try
        {
            target = Resolve(path);
            string name = Path.GetFileName(target);
            temporary = Path.Combine(
                Path.GetDirectoryName(target)!,
                $"{name[..Math.Min(name.Length, LongestStem)]}.{Path.GetRandomFileName()[..8]}.partial");
            stream = new FileStream(temporary, CreationOptions(target));
            Unfinished[temporary] = true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw OutputErrors.OfCreating(path, error);
        }
    }

    /// <summary>Refuses a path that cannot be written. Call it before the work; it leaves nothing behind.</summary>
    public static void Check(string path) => new OutputFile(path).Dispose();

    /// <summary>The stream can also read and seek. Leave it open.</summary>
    public static void Write(string path, Action<Stream> write) => WriteAll([(path, write)]);

    /// <summary>As UTF-8 without a byte-order mark.</summary>
    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Files that belong together: none is renamed until all are whole.</summary>
    public static void WriteAll(IReadOnlyList<(string Path, Action<Stream> Write)> files)
    {
        var outputs = new List<OutputFile>();
        try
        {
            foreach (var (path, write) in files)
            {
                var output = new OutputFile(path);
                outputs.Add(output);
                output.Attempt(() =>
                {
                    write(output.stream);

                    // Network file systems report a full disk only now.
                    output.stream.Flush(flushToDisk: true);
                });
            }

            outputs.ForEach(output => output.Attempt(() => File.Move(output.temporary, output.target, true)));
        }
        finally
        {
            outputs.ForEach(output => output.Dispose());
        }
    }

    public void Dispose()
    {
        IgnoreFailure(stream.Dispose);
        IgnoreFailure(() => File.Delete(temporary));
        Unfinished.TryRemove(temporary, out _);
    }

    // For a process that ends without unwinding, as at a second Ctrl-C.
    private static void DiscardUnfinished()
    {
        foreach (string file in Unfinished.Keys)
        {
            IgnoreFailure(() => File.Delete(file));
        }
    }

    // A rename would replace a link or a device by a plain file, so links are followed and devices refused.
    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(true)!.FullName;
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target))
        {
            throw new InputException($"Cannot write {path}: it is a folder. Name a file in it.");
        }

        if (
            Path.GetDirectoryName(target) is "/dev" or "/dev/pts"
            || target.StartsWith("/proc/", StringComparison.Ordinal))
        {
            throw OutputErrors.NotAFile(path);
        }

        try
        {
            using var older = new FileStream(target, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
            return older.CanSeek ? target : throw OutputErrors.NotAFile(path);
        }
        catch (IOException error) when (error is not (DirectoryNotFoundException or PathTooLongException))
        {
            // There is no older file, or a viewer has locked it, which does not hinder a rename.
            return target;
        }
    }

    private static FileStreamOptions CreationOptions(string target)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            BufferSize = BufferBytes,
        };
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            options.UnixCreateMode = File.GetUnixFileMode(target);
        }

        return options;
    }

    private static void IgnoreFailure(Action cleanUp)
    {
        try
        {
            cleanUp();
        }
        catch (Exception error) when (OutputErrors.IsWriteFailure(error))
        {
            // The failure that led here is the one to report.
        }
    }

    private void Attempt(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (OutputErrors.IsWriteFailure(error.GetBaseException()))
        {
            throw OutputErrors.OfWriting(path, error.GetBaseException());
        }
    }
}
