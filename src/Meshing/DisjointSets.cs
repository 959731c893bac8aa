using System.Runtime.CompilerServices;

namespace MklTE.Meshing;

/// <summary>
/// Union-find in which a parent is never larger than its child. Several threads may join at once: the sets and their
/// least members do not depend on the order.
/// </summary>
internal sealed class DisjointSets(int count, Workers workers)
{
    private readonly int[] parent = workers.Tabulate(count, member => member);

    public void Join(int one, int other) => Join([one, other]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Join(ReadOnlySpan<int> members)
    {
        int root = Root(members[0]);
        foreach (int member in members[1..])
        {
            for (int other = Root(member); other != root; (root, other) = (Root(root), Root(other)))
            {
                // It fails if another thread has given that root a parent meanwhile.
                int larger = Math.Max(root, other);
                Interlocked.CompareExchange(ref parent[larger], Math.Min(root, other), larger);
            }
        }
    }

    /// <summary>Numbers the sets by their least members.</summary>
    public (int[] SetOf, int Count) Number()
    {
        int[] roots = workers.Where(count, member => parent[member] == member);
        return (workers.Tabulate(count, member => roots.AsSpan().BinarySearch(Root(member))), roots.Length);
    }

    // Each step also halves the path. Whatever another thread writes there meanwhile is an ancestor too.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Root(int member)
    {
        for (int above; (above = Volatile.Read(ref parent[member])) != member; member = above)
        {
            if (parent[above] is var next && next != above)
            {
                parent[member] = above = next;
            }
        }

        return member;
    }
}
