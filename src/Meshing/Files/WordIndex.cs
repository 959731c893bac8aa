using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Meshing.Files;

/// <summary>Counts the words of a long text in parallel, so that any of them can be found at once.</summary>
internal sealed class WordIndex
{
    private const int BlockBytes = 1 << 15;

    private readonly ReadOnlyMemory<byte> text;

    /// <summary>For each block, the words that come before it.</summary>
    private readonly List<long> before = [0];

    /// <summary>It reads only about as far as the given number of words.</summary>
    public WordIndex(ReadOnlyMemory<byte> text, long words, Workers workers)
    {
        const int UsualWordBytes = 6, LeastBlocks = 8;
        this.text = text;
        for (int all = Workers.ChunkCount(text.Length, BlockBytes); before[^1] < words && before.Count <= all;)
        {
            int done = before.Count - 1;
            int more = (int)Math.Min(all - done, LeastBlocks + ((words - before[^1]) * UsualWordBytes / BlockBytes));
            int WordsOf(int i) => CountWords(text.Span[StartOf(done + i)..StartOf(done + i + 1)]);
            Array.ForEach(workers.Tabulate(more, WordsOf, LeastBlocks), count => before.Add(before[^1] + count));
        }
    }

    /// <summary>The length of the start of the text that holds so many words, or −1 if it has fewer.</summary>
    public int LengthOf(long words)
    {
        int found = before.BinarySearch(words), block = found >= 0 ? found : ~found - 1;
        while (block > 0 && before[block] == words)
        {
            block--;
        }

        int start = StartOf(block), rest = NumberText.LengthOfWords(text.Span[start..], words - before[block]);
        return rest < 0 ? -1 : start + rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountWords(ReadOnlySpan<byte> block)
    {
        var (count, at, space, inWord) = (0, 0, Vector256.Create((byte)' '), 0u);
        for (; at <= block.Length - Vector256<byte>.Count; at += Vector256<byte>.Count)
        {
            uint letters = Vector256.GreaterThan(Vector256.Create(block[at..]), space).ExtractMostSignificantBits();
            count += BitOperations.PopCount(letters & ~((letters << 1) | inWord));
            inWord = letters >> (Vector256<byte>.Count - 1);
        }

        foreach (byte character in block[at..])
        {
            uint letter = character > ' ' ? 1u : 0;
            (count, inWord) = (count + (int)(letter & ~inWord), letter);
        }

        return count;
    }

    // A block begins at a space, so that no word lies in two.
    private int StartOf(int block)
    {
        int place = (int)Math.Min((long)block * BlockBytes, text.Length);
        int space = block == 0 ? 0 : text.Span[place..].IndexOfAnyInRange((byte)0, (byte)' ');
        return space < 0 ? text.Length : place + space;
    }
}
