using System.Buffers;

namespace MklTE.Storage;

/// <summary>
/// Formatting numbers is slower than any disk, so rows of text are made in parallel and written in order.
/// </summary>
internal static class TextRows
{
    private const int RowsPerChunk = 1024;
    private const int ChunksPerThread = 4;

    public static void Write(Stream stream, int count, Workers workers, Action<int, ArrayBufferWriter<byte>> format)
    {
        var chunks = Enumerable
            .Range(0, ChunksPerThread * workers.Threads)
            .Select(_ => new ArrayBufferWriter<byte>())
            .ToArray();
        int batch = chunks.Length * RowsPerChunk;
        for (long next = 0; next < count; next += batch)
        {
            int first = (int)next;
            workers.For(Math.Min(batch, count - first), RowsPerChunk, (start, end) =>
            {
                for (int row = start; row < end; row++)
                {
                    format(first + row, chunks[start / RowsPerChunk]);
                }
            });
            foreach (var chunk in chunks)
            {
                stream.Write(chunk.WrittenSpan);
                chunk.ResetWrittenCount();
            }
        }
    }
}
