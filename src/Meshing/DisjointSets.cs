namespace MklTE.Meshing;

/// <summary>
/// Union-find in which a parent is never larger than its child, so one ascending pass numbers the sets.
/// </summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parent = [.. Enumerable.Range(0, count)];

    public void Join(int one, int other) => Join([one, other]);

    public void Join(ReadOnlySpan<int> members)
    {
        int root = Root(members[0]);
        foreach (int member in members[1..])
        {
            int other = Root(member);
            if (other != root)
            {
                parent[Math.Max(root, other)] = Math.Min(root, other);
                root = Math.Min(root, other);
            }
        }
    }

    /// <summary>Numbers the sets by their least members. Nothing can be joined afterwards.</summary>
    public (int[] SetOf, int Count) Number()
    {
        int sets = 0;
        for (int member = 0; member < parent.Length; member++)
        {
            parent[member] = parent[member] == member ? sets++ : parent[parent[member]];
        }

        return (parent, sets);
    }

    private int Root(int member)
    {
        while (parent[member] != member)
        {
            member = parent[member] = parent[parent[member]];
        }

        return member;
    }
}
