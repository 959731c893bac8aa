using System.Runtime.CompilerServices;
using MklTE.Meshing.Checks;
using static System.FormattableString;

namespace MklTE.Meshing.Files;

/// <summary>
/// Finds a node by the label that its file gives it: in an array where labels are dense, else by hashing.
/// </summary>
internal sealed class NodeIndex
{
    /// <summary>Up to this many slots for each node, the array is no larger than a dictionary.</summary>
    private const int SlotsPerNode = 8;

    private readonly long least = long.MaxValue;
    private readonly int[] dense = [];
    private readonly Dictionary<long, int> sparse = [];

    /// <summary>A label may be repeated only for the same point, of three coordinates.</summary>
    public NodeIndex(string source, ReadOnlySpan<long> labels, ReadOnlySpan<double> points)
    {
        long most = long.MinValue;
        foreach (long label in labels)
        {
            (least, most) = (Math.Min(least, label), Math.Max(most, label));
        }

        if ((ulong)(most - least) < (ulong)Math.Min(SlotsPerNode * (long)labels.Length, Array.MaxLength))
        {
            dense = new int[most - least + 1];
        }

        for (int node = 0; node < labels.Length; node++)
        {
            if (Find(labels[node]) is >= 0 and int first
                && !points.Slice(3 * first, 3).SequenceEqual(points.Slice(3 * node, 3)))
            {
                throw new InputException(Invariant($"{source}, node {labels[node]}: it is defined twice, at different ")
                    + "places; give each node a number of its own.");
            }

            if (dense.Length > 0)
            {
                dense[labels[node] - least] = node + 1;
            }
            else
            {
                sparse[labels[node]] = node;
            }
        }
    }

    /// <summary>The node's place in the list, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(long label) =>
        (ulong)(label - least) < (ulong)dense.Length ? dense[label - least] - 1 : sparse.GetValueOrDefault(label, -1);

    /// <summary>Reads the labels of an element's nodes, and gives their places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Scanner scanner, int width, long element, Span<int> nodes)
    {
        foreach (ref int node in nodes)
        {
            long label = scanner.Integer(width);
            node = Find(label) is >= 0 and int found ? found : throw scanner.Error(Missing(element, label));
        }
    }

    /// <summary>Replaces the labels of the cells' nodes by their places.</summary>
    public void Resolve(string source, IEnumerable<CellBlock> blocks)
    {
        foreach (var block in blocks)
        {
            for (int entry = 0; entry < block.Nodes.Length; entry++)
            {
                block.Nodes[entry] = Find(block.Nodes[entry]) is >= 0 and int node
                    ? node
                    : throw Missing(source, block, entry, block.Nodes[entry]);
            }
        }
    }

    /// <summary>For nodes that have no labels but count up from the first, and may come after the cells.</summary>
    public static void RequireDefined(string source, IEnumerable<CellBlock> blocks, int nodes, int first = 1)
    {
        foreach (var block in blocks)
        {
            if (block.Nodes.AsSpan().IndexOfAnyInRange(nodes, int.MaxValue) is >= 0 and int entry)
            {
                throw Missing(source, block, entry, (long)block.Nodes[entry] + first);
            }
        }
    }

    public static string Missing(long element, long label) =>
        Invariant($"element {element} refers to node {label}, which the file does not define; write the mesh again.");

    private static InputException Missing(string source, CellBlock block, int entry, long label) =>
        new($"{source}: {Missing(block.Labels[entry / block.Shape.NodeCount], label)}");
}
