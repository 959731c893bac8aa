using System.Runtime.CompilerServices;

namespace MklTE.Algebra;

/// <summary>Collects the distinct columns of one sparse row after another. Clearing it costs nothing.</summary>
internal sealed class ColumnSet(int columnCount)
{
    private readonly int[] lastSeen = new int[columnCount];
    private int[] members = new int[256];
    private int count;
    private int generation = 1;

    public ReadOnlySpan<int> Members => members.AsSpan(0, count);

    public void Clear() => (count, generation) = (0, generation + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRange(ReadOnlySpan<int> columns)
    {
        if (count + columns.Length > members.Length)
        {
            Array.Resize(ref members, 2 * (count + columns.Length));
        }

        // Without a branch: whether a column is new cannot be predicted.
        var (seen, list, size, now) = (lastSeen, members, count, generation);
        foreach (int column in columns)
        {
            list[size] = column;
            size += seen[column] != now ? 1 : 0;
            seen[column] = now;
        }

        count = size;
    }

    /// <summary>Writes the columns as a row of a pattern.</summary>
    public void WriteTo(ref RowWriter writer)
    {
        if (writer.IsCounting)
        {
            writer.Skip(count);
            return;
        }

        foreach (int column in Sorted())
        {
            writer.Add(column);
        }
    }

    public ReadOnlySpan<int> Sorted()
    {
        members.AsSpan(0, count).Sort();
        return Members;
    }
}
