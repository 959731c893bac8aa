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
    private const long ExactDigits = 1L << 53;

    private static readonly double[] PowersOfTen =
    [
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20,
        1e21, 1e22,
    ];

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
        if (PlainDecimal(text, out value) is > 0 and int plain)
        {
            return plain;
        }

        var word = text.IndexOfAnyInRange((byte)0, (byte)' ') is >= 0 and int length ? text[..length] : text;
        return double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            || (word.Length <= LongestNumber && TryOtherSpellings(word, out value))
            ? word.Length
            : 0;
    }

    /// <summary>The length of the start of the text that holds so many words, or −1 if it has fewer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    // Digits below 2⁵³ and a power of ten up to 10²² are exact doubles, so their quotient is correctly rounded.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int PlainDecimal(ReadOnlySpan<byte> text, out double value)
    {
        int first = text is [(byte)'-', ..] ? 1 : 0, at = first, point = -1;
        long digits = 0;
        for (; (uint)at < (uint)text.Length && digits < ExactDigits; at++)
        {
            if ((uint)(text[at] - '0') <= 9)
            {
                digits = (digits * 10) + (text[at] - '0');
            }
            else if (text[at] == '.' && point < 0)
            {
                point = at;
            }
            else
            {
                break;
            }
        }

        int decimals = point < 0 ? 0 : at - point - 1;
        bool exact = digits < ExactDigits && decimals < PowersOfTen.Length && at - first > (point < 0 ? 0 : 1);
        value = exact ? (1 - (2 * first)) * (digits / PowersOfTen[decimals]) : 0;
        return exact && (at == text.Length || text[at] <= ' ') ? at : 0;
    }

    private static bool TryOtherSpellings(ReadOnlySpan<byte> word, out double value)
    {
        string text = TextDecoder.Decode(word).ToUpperInvariant().Replace('D', 'E');
        value = double.NaN;
        return text.TrimStart('+', '-') is "INF" or "NAN(INE)"
            || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }
}
