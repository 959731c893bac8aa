using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Meshing.Files;

/// <summary>Numbers in bytes of text. Every byte up to the space separates words.</summary>
internal static class NumberText
{
    /// <summary>So many decimal digits cannot overflow 63 bits.</summary>
    private const int SafeDigits = 18;

    private const int LongestNumber = 128;

    /// <summary>Parses the word at the start of the text. Returns its length, or 0 if it is no whole number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Integer(ReadOnlySpan<byte> text, out long value)
    {
        int first = text is [(byte)'-' or (byte)'+', ..] ? 1 : 0, at = first;
        long sum = 0;
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            sum = (sum * 10) + (text[at] - '0');
        }

        value = first == 1 && text[0] == '-' ? -sum : sum;
        return at > first && at - first <= SafeDigits && (at == text.Length || text[at] <= ' ') ? at : 0;
    }

    /// <summary>The same for any number, Fortran's 1.5D+00 and C's nan and inf included.</summary>
    public static int Real(ReadOnlySpan<byte> text, out double value)
    {
        var word = text.IndexOfAnyInRange((byte)0, (byte)' ') is >= 0 and int length ? text[..length] : text;
        return double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            || (word.Length <= LongestNumber && TryOtherSpellings(word, out value))
            ? word.Length
            : 0;
    }

    /// <summary>The length of the start of the text that holds so many words, or −1 if it has fewer.</summary>
    public static int LengthOfWords(ReadOnlySpan<byte> text, long words)
    {
        const int Block = 32;
        int at = 0;
        uint inWord = 0;
        for (; words > Block / 2 && at <= text.Length - Block; at += Block)
        {
            uint letters = Vector256.GreaterThan(Vector256.Create(text[at..]), Vector256.Create((byte)' '))
                .ExtractMostSignificantBits();
            words -= BitOperations.PopCount(~letters & ((letters << 1) | inWord));
            inWord = letters >> (Block - 1);
        }

        for (; words > 0 && at <= text.Length; at++)
        {
            uint letter = at < text.Length && text[at] > ' ' ? 1u : 0;
            words -= inWord & ~letter;
            inWord = letter;
        }

        return words == 0 ? Math.Max(0, at - 1) : -1;
    }

    private static bool TryOtherSpellings(ReadOnlySpan<byte> word, out double value)
    {
        string text = TextDecoder.Decode(word).ToUpperInvariant().Replace('D', 'E');
        value = double.NaN;
        return text.TrimStart('+', '-') is "INF" or "NAN(INE)"
            || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }
}
