using System.Runtime.CompilerServices;

namespace MklTE.Algebra;

/// <summary>Consecutive columns of a factor that are eliminated in one dense matrix.</summary>
/// <param name="Rows">Those columns, and then the later ones that they change, ascending.</param>
/// <param name="Pivots">How many columns they are.</param>
/// <param name="Children">The earlier fronts that hand their remainders to this one.</param>
internal sealed record Front(int[] Rows, int Pivots, int[] Children)
{
    public ReadOnlySpan<int> Border => Rows.AsSpan(Pivots);
}

/// <summary>Gathers the columns of a factor into fronts, at the price of a few zeros that are stored.</summary>
internal sealed class FrontFinder(CsrMatrix pattern, EliminationTree tree)
{
    /// <summary>A subtree of up to so many columns is one front. Smaller dense products are all overhead.</summary>
    private const int Small = 16;

    /// <summary>The share of zeros that a small front may have, and any other.</summary>
    private const double ZerosOfSmall = 0.4, ZerosOfLarge = 0.06;

    private readonly List<Front> fronts = [];
    private readonly List<int>?[] waitingAt = new List<int>[pattern.RowCount];

    /// <summary>For each row, one more than the number of the latest front that has it.</summary>
    private readonly int[] lastSeen = new int[pattern.RowCount];
    private readonly List<int> rows = [], children = [];
    private int first;
    private double zeros;

    /// <summary>Each front follows all those below it.</summary>
    public Front[] FindAll()
    {
        for (int column = 0, leafEnd = 0; column < pattern.RowCount; column++)
        {
            if (column < leafEnd)
            {
                Include(column);
            }
            else if (column == 0 || tree.Parent[column - 1] != column || !TryInclude(column))
            {
                Close(column);
                Include(column);
                leafEnd = EndOfLeaf(column);
            }
        }

        Close(pattern.RowCount);
        return [.. fronts];
    }

    // The end of the largest small subtree that begins at this column.
    private int EndOfLeaf(int start)
    {
        int end = start + 1;
        for (int root = start; root < pattern.RowCount && tree.SubtreeSize[root] <= Small; root = tree.Parent[root])
        {
            end = root - tree.SubtreeSize[root] + 1 == start ? root + 1 : end;
        }

        return end;
    }

    private bool TryInclude(int column)
    {
        var (height, childCount, pivots) = (rows.Count, children.Count, column - first);
        Include(column);
        zeros += (double)pivots * (rows.Count - height);
        if (rows.Count == height || zeros <= (pivots < Small ? ZerosOfSmall : ZerosOfLarge) * pivots * rows.Count)
        {
            return true;
        }

        rows.RemoveRange(height, rows.Count - height);
        children.RemoveRange(childCount, children.Count - childCount);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Include(int column)
    {
        int number = fronts.Count + 1;
        void Add(int row)
        {
            if (row >= column && lastSeen[row] != number)
            {
                lastSeen[row] = number;
                rows.Add(row);
            }
        }

        Add(column);
        foreach (int neighbour in pattern.ColumnsOf(tree.Row[column]))
        {
            Add(tree.Column[neighbour]);
        }

        foreach (int child in waitingAt[column] ?? [])
        {
            children.Add(child);
            foreach (int row in fronts[child].Border)
            {
                Add(row);
            }
        }
    }

    private void Close(int end)
    {
        if (end > first)
        {
            rows.Sort();
            var front = new Front([.. rows], end - first, [.. children]);
            if (front.Border is [var next, ..])
            {
                (waitingAt[next] ??= []).Add(fronts.Count);
            }

            fronts.Add(front);
        }

        (first, zeros) = (end, 0);
        rows.Clear();
        children.Clear();
    }
}
