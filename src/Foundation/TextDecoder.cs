using System.Text;
using System.Text.Unicode;

namespace MklTE;

/// <summary>
/// Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or Windows-1252.
/// </summary>
internal static class TextDecoder
{
    private const int WesternCodePage = 1252;

    /// <summary>The text without its byte-order mark. Bytes that are not Unicode are read as Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var (wide, mark) = Detect(bytes);
        var encoding = wide
            ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!);
        return encoding.GetString(bytes[mark..]);
    }

    /// <summary>
    /// Recodes UTF-16 and UTF-32 as UTF-8 and drops a byte-order mark. Anything else stays, without a copy.
    /// </summary>
    public static ArraySegment<byte> Narrow(byte[] bytes)
    {
        var (wide, mark) = Detect(bytes);
        return wide is null
            ? new ArraySegment<byte>(bytes, mark, bytes.Length - mark)
            : Encoding.Convert(wide, Encoding.UTF8, bytes, mark, bytes.Length - mark);
    }

    /// <summary>
    /// As <see cref="Narrow"/>, for a program that does not take a bare return for the end of a line.
    /// </summary>
    public static ArraySegment<byte> NarrowLines(byte[] bytes)
    {
        var text = Narrow(bytes);
        if (text.AsSpan().Contains((byte)'\n'))
        {
            return text;
        }

        byte[] copy = [.. text];
        copy.AsSpan().Replace((byte)'\r', (byte)'\n');
        return copy;
    }

    // Without a mark, UTF-16 shows by the zero halves of its first two characters, which are ASCII in every format.
    private static (Encoding? Wide, int MarkLength) Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (null, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (null, 0),
    };
}
