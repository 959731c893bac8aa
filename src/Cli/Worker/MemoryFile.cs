using Microsoft.Win32.SafeHandles;
using MklTE.Interop;

namespace MklTE.Cli.Worker;

/// <summary>
/// A result file that is on no disk, so that nothing is left behind. A client keeps its bytes with the result, and
/// hands them back to have it drawn or saved. So a result outlives its worker.
/// </summary>
internal sealed class MemoryFile : IDisposable
{
    private const uint CloseOnExec = 1;
    private const int BytesPerCopy = 1 << 16;

    public MemoryFile()
    {
        int descriptor = Libc.CreateMemoryFile("mklte-result", CloseOnExec);
        Stream = descriptor >= 0
            ? new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.ReadWrite)
            : throw new ResourceException("The system refuses to make a file in memory (memfd_create).");
        Path = FormattableString.Invariant($"/proc/self/fd/{descriptor}");
    }

    public Stream Stream { get; }

    /// <summary>Its name within this process, once the stream is flushed.</summary>
    public string Path { get; }

    public Payload Bytes => new("u1", [Stream.Length], output =>
    {
        Stream.Position = 0;
        Copy(Stream, Stream.Length, bytes => output.Write(bytes));
    });

    public static MemoryFile Read(Stream input, long length)
    {
        var file = new MemoryFile();
        Copy(input, length, file.Stream.Write);
        file.Stream.Flush();
        return file;
    }

    public void SaveAs(string path) => OutputFile.Write(path, output =>
    {
        Stream.Position = 0;
        Stream.CopyTo(output);
    });

    public void Dispose() => Stream.Dispose();

    private static void Copy(Stream input, long length, Action<ReadOnlySpan<byte>> write)
    {
        var buffer = new byte[BytesPerCopy];
        for (long left = length; left > 0; left -= BytesPerCopy)
        {
            var piece = buffer.AsSpan(0, (int)Math.Min(left, BytesPerCopy));
            input.ReadExactly(piece);
            write(piece);
        }
    }
}
