using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace MklTE.Meshing.Files;

/// <summary>
/// A cursor over the bytes of a mesh file. It reads numbers as text or, while <see cref="IsBinary"/> is set, as binary
/// of the width that each call gives. Its errors name the file and the line.
/// </summary>
internal sealed class Scanner(string source, ArraySegment<byte> content)
{
    /// <summary>Just under the size of the largest array; some 40 million tetrahedra as text.</summary>
    public const int MaxFileBytes = 2_000_000_000;

    private const int RowsPerChunk = 8192;
    private const int LongestWord = 64;

    private readonly byte[] bytes = content.Array!;
    private readonly int end = content.Offset + content.Count;
    private int position = content.Offset;
    private int lastValue = content.Offset;

    public string Source => source;

    public bool IsBinary { get; set; }

    public bool IsBigEndian { get; set; }

    /// <summary>Whether 3.0e+00 is a whole number, as in the formats that people write from NumPy or MATLAB.</summary>
    public bool AllowsRealIntegers { get; set; }

    public Span<byte> Rest => bytes.AsSpan(position, end - position);

    public static Scanner Open(string path, Workers workers) =>
        new(path, TextDecoder.Narrow(MeshFile.Bytes(path, workers)));

    /// <summary>A second cursor at the same place.</summary>
    public Scanner Fork() => (Scanner)MemberwiseClone();

    /// <summary>Moves to the next word; false at the end of the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SkipSpace()
    {
        int at = position;
        while (at < end && bytes[at] <= ' ')
        {
            at++;
        }

        position = at;
        return at < end;
    }

    /// <summary>The next word; empty at the end of the file.</summary>
    public string Word()
    {
        SkipSpace();
        int length = Rest.IndexOfAnyInRange((byte)0, (byte)' ') is >= 0 and int found ? found : Rest.Length;
        return TextDecoder.Decode(Take(length)[..Math.Min(length, LongestWord)]);
    }

    /// <summary>Whether the next word starts as a number does.</summary>
    public bool AtNumber() =>
        SkipSpace() && Rest[0] is (>= (byte)'0' and <= (byte)'9') or (byte)'-' or (byte)'+' or (byte)'.';

    /// <summary>After a table, a further number shows that its count was too small.</summary>
    public void RequireNoNumber(string expected)
    {
        if (AtNumber())
        {
            throw Unexpected(expected);
        }
    }

    /// <summary>The number of words in the next line that has any. The cursor stays.</summary>
    public int WordsInNextLine()
    {
        var ahead = Fork();
        ahead.SkipSpace();
        return TextDecoder.Decode(ahead.Line()).Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Length;
    }

    /// <summary>Overwrites with spaces all from each # to the end of its line.</summary>
    public void BlankComments()
    {
        for (var cursor = Fork(); cursor.Rest.IndexOf((byte)'#') is >= 0 and int distance;)
        {
            cursor.Take(distance);
            cursor.Line().Fill((byte)' ');
        }
    }

    /// <summary>The rest of the line. The cursor moves to the start of the next.</summary>
    public Span<byte> Line()
    {
        int length = Rest.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and int found ? found : Rest.Length;
        int ending = Rest[length..].StartsWith("\r\n"u8) ? 2 : Math.Min(1, Rest.Length - length);
        return Take(length + ending)[..length];
    }

    public Span<byte> Take(long length)
    {
        lastValue = position;
        position += length <= end - position ? (int)length : throw CutOff();
        return bytes.AsSpan(lastValue, (int)length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Integer(int width = 4)
    {
        if (IsBinary)
        {
            return BinaryInteger(width);
        }

        SkipSpace();
        lastValue = position;
        position += NumberText.Integer(Rest, out long value) is > 0 and int length
            ? length
            : RealInteger(out value);
        return value;
    }

    public double Real(int width = 8)
    {
        if (IsBinary)
        {
            long bits = BinaryInteger(width);
            return width == 8 ? BitConverter.Int64BitsToDouble(bits) : BitConverter.Int32BitsToSingle((int)bits);
        }

        SkipSpace();
        lastValue = position;
        position += NumberText.Real(Rest, out double value) is > 0 and int length
            ? length
            : throw Unexpected("a number");
        return value;
    }

    public void Reals(Span<double> values, int width = 8)
    {
        foreach (ref double value in values)
        {
            value = Real(width);
        }
    }

    /// <summary>Reads the numbers of vertices that count up from the first, and gives their places.</summary>
    public void Vertices(Span<int> places, int first, int count = int.MaxValue - 1, int width = 4)
    {
        foreach (ref int place in places)
        {
            place = Int32("vertex number", first, first + count - 1, width) - first;
        }
    }

    /// <summary>A whole number within the given bounds.</summary>
    public int Int32(string what, int least = int.MinValue, int most = int.MaxValue, int width = 4) =>
        Integer(width) is var value && value >= least && value <= most
            ? (int)value
            : throw Error(Invariant($"{value} is not a valid {what}; the file is damaged, so write it again."));

    /// <summary>A number of things that follow, each of at least one byte.</summary>
    public int Count(string things, int width = 4) => Expect(Integer(width), things, 0, 0);

    /// <summary>
    /// Refuses a count of rows that the rest of the file cannot hold, before anything is allocated for it.
    /// </summary>
    public int Expect(long count, string things, long valuesEach, long bytesEach) =>
        count >= 0 && count <= (Rest.Length + 1L) / Math.Max(1, IsBinary ? bytesEach : 2 * valuesEach)
            ? (int)count
            : throw Error(Invariant($"the header claims {count} {things}, more than the rest of the file holds; ")
                + "the file is cut off or damaged, so write it again.");

    public void Skip(long values, int width) => Advance(values, values * width);

    /// <summary>Calls read(cursor, start, end) in parallel on chunks of equal rows, and moves past them all.</summary>
    public void Rows(int count, long valuesEach, long bytesEach, Workers workers, Action<Scanner, int, int> read)
    {
        var (first, words) = (position, count * valuesEach);
        bool isLongText = !IsBinary && count > RowsPerChunk;
        var index = isLongText ? new WordIndex(bytes.AsMemory(first..end), words, workers) : null;
        if (index is null)
        {
            Advance(words, count * bytesEach);
        }
        else
        {
            position += index.LengthOf(words) is >= 0 and int length ? length : throw CutOff();
        }

        workers.For(count, RowsPerChunk, (start, stop) =>
        {
            var cursor = Fork();
            cursor.position = first + (index?.LengthOf(start * valuesEach) ?? (int)(start * bytesEach));
            read(cursor, start, stop);
        });
    }

    /// <summary>An error at the value that was read last.</summary>
    public InputException Error(string message)
    {
        var before = bytes.AsSpan(content.Offset..lastValue);
        int line = 1 + Math.Max(before.Count((byte)'\n'), before.Count((byte)'\r'));
        return new($"{source}, {(IsBinary ? $"byte {before.Length}" : $"line {line}")}: {message}");
    }

    /// <summary>An error about the next word.</summary>
    public InputException Unexpected(string expected) => Unexpected(expected, Word());

    /// <summary>An error about a word of what was read last.</summary>
    public InputException Unexpected(string expected, string found)
    {
        string word = new([.. found.Take(LongestWord).Select(letter => char.IsControl(letter) ? '?' : letter)]);
        bool hasTypography = word.AsSpan().ContainsAny('\u00A0', '\u2212');
        string remedy = word.Contains(',') ? "write decimals with a point, and no commas between numbers"
            : hasTypography ? "replace non-breaking spaces and typographic minus signs by plain ones"
            : "the file is damaged or a count in it is wrong, so write it again";
        return word.Length == 0 ? CutOff() : Error($"expected {expected} but found \"{word}\"; {remedy}.");
    }

    public InputException CutOff() =>
        new($"{source}: the file ends before its data does; it is cut off or a count in it is wrong, so "
            + "write it again.");

    private void Advance(long values, long length)
    {
        length = IsBinary ? length : NumberText.LengthOfWords(Rest, values);
        position += length >= 0 && length <= Rest.Length ? (int)length : throw CutOff();
    }

    // Gives the length of the word.
    private int RealInteger(out long value)
    {
        int length = NumberText.Real(Rest, out double real);
        value = (int)real;
        return AllowsRealIntegers && length > 0 && value == real ? length : throw Unexpected("a whole number");
    }

    private long BinaryInteger(int width)
    {
        var raw = Take(width);
        return width switch
        {
            8 => IsBigEndian ? BinaryPrimitives.ReadInt64BigEndian(raw) : BinaryPrimitives.ReadInt64LittleEndian(raw),
            4 => IsBigEndian ? BinaryPrimitives.ReadInt32BigEndian(raw) : BinaryPrimitives.ReadInt32LittleEndian(raw),
            2 => IsBigEndian ? BinaryPrimitives.ReadInt16BigEndian(raw) : BinaryPrimitives.ReadInt16LittleEndian(raw),
            _ => (sbyte)raw[0],
        };
    }
}
