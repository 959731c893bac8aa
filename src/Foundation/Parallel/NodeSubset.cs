namespace MklTE;

/// <summary>Some of the nodes, numbered in their order.</summary>
/// <param name="Nodes">The members, ascending.</param>
/// <param name="Index">Each node's place among them, or −1.</param>
internal readonly record struct NodeSubset(int[] Nodes, int[] Index)
{
    public static NodeSubset With(bool[] marks, Workers workers) => Where(marks, true, workers);

    public static NodeSubset Without(bool[] marks, Workers workers) => Where(marks, false, workers);

    private static NodeSubset Where(bool[] marks, bool wanted, Workers workers)
    {
        int chunk = Workers.ChunkFor(marks.Length, least: 16384);
        int[] counts = workers.Map(marks.Length, chunk, (start, end) => marks.AsSpan(start..end).Count(wanted));
        long[] before = [0, .. counts];
        workers.Accumulate(before);
        int[] nodes = GC.AllocateUninitializedArray<int>((int)before[^1]);
        int[] index = GC.AllocateUninitializedArray<int>(marks.Length);
        workers.For(marks.Length, chunk, (start, end) =>
        {
            for (int node = start, next = (int)before[start / chunk]; node < end; node++)
            {
                index[node] = marks[node] == wanted ? next : -1;
                if (marks[node] == wanted)
                {
                    nodes[next++] = node;
                }
            }
        });
        return new(nodes, index);
    }
}
