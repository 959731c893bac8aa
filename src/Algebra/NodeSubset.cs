namespace MklTE.Algebra;

/// <summary>Some of the nodes, numbered in their order.</summary>
/// <param name="Nodes">The members, ascending.</param>
/// <param name="Index">Each node's place among them, or −1.</param>
internal readonly record struct NodeSubset(int[] Nodes, int[] Index)
{
    public static NodeSubset With(bool[] marks) => Where(marks, true);

    public static NodeSubset Without(bool[] marks) => Where(marks, false);

    private static NodeSubset Where(bool[] marks, bool wanted)
    {
        var (nodes, index) = (new int[marks.AsSpan().Count(wanted)], new int[marks.Length]);
        for (int node = 0, next = 0; node < index.Length; node++)
        {
            index[node] = marks[node] == wanted ? next : -1;
            if (marks[node] == wanted)
            {
                nodes[next++] = node;
            }
        }

        return new(nodes, index);
    }
}
