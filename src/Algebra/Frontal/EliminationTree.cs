using System.Runtime.CompilerServices;

namespace MklTE.Algebra;

/// <summary>
/// An ordering of a symmetric pattern, renumbered so that each column follows all those that it waits for. That leaves
/// the fill as it is.
/// </summary>
internal sealed class EliminationTree
{
    /// <param name="pattern">With both triangles.</param>
    /// <param name="ordering">The rows in the order in which they are to be eliminated.</param>
    public EliminationTree(CsrMatrix pattern, int[] ordering)
    {
        int size = ordering.Length;
        int[] parents = Parents(pattern, ordering), sizes = new int[size];
        for (int column = 0; column < size; column++)
        {
            sizes[column]++;
            if (parents[column] < size)
            {
                sizes[parents[column]] += sizes[column];
            }
        }

        // From the roots down, each subtree takes the last of the places that its parent has left.
        int[] moved = new int[size + 1], free = new int[size + 1];
        moved[size] = free[size] = size;
        (Row, Parent, SubtreeSize) = (new int[size], new int[size], new int[size]);
        for (int column = size - 1; column >= 0; column--)
        {
            int place = moved[column] = free[column] = free[parents[column]] - 1;
            free[parents[column]] -= sizes[column];
            (Row[place], Parent[place], SubtreeSize[place]) = (ordering[column], moved[parents[column]], sizes[column]);
        }

        Column = Inverse(Row);
    }

    /// <summary>The row of the matrix that each column of the factor eliminates.</summary>
    public int[] Row { get; }

    /// <summary>And back.</summary>
    public int[] Column { get; }

    /// <summary>The first later column that each one changes; the size of the matrix for a root.</summary>
    public int[] Parent { get; }

    public int[] SubtreeSize { get; }

    private static int[] Inverse(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (int place = 0; place < inverse.Length; place++)
        {
            inverse[permutation[place]] = place;
        }

        return inverse;
    }

    // Each entry left of the diagonal leads up to the root of its subtree so far, which becomes a child of its row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Parents(CsrMatrix pattern, int[] ordering)
    {
        int size = ordering.Length;
        int[] place = Inverse(ordering), parents = new int[size], shortcut = new int[size];
        for (int column = 0; column < size; column++)
        {
            parents[column] = shortcut[column] = size;
            foreach (int neighbour in pattern.ColumnsOf(ordering[column]))
            {
                for (int at = place[neighbour], next; at < column; at = next)
                {
                    (next, shortcut[at]) = (shortcut[at], column);
                    parents[at] = next == size ? column : parents[at];
                }
            }
        }

        return parents;
    }
}
