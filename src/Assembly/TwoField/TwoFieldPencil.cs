using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// K = wᵀS[A]w − vᵀS[A_b]v and M = wᵀB[n]w − vᵀB[n_b]v, with w at all nodes, v at interior nodes and v = w on the
/// boundary. K and M share their pattern.
/// </summary>
internal sealed class TwoFieldPencil(LagrangeSpace space, NodeForms forms, int signOfV = -1)
{
    public static Pencil Assemble(LagrangeSpace space, NodeForms forms, Workers workers)
    {
        var w = new UnknownField("w", Carrier.Node, 0, space.NodeCount);
        var v = new UnknownField("v", Carrier.Node, w.Count, space.InteriorNodes.Length, space.InteriorNodes);
        int size = checked(w.Count + v.Count);
        var (k, m) = CsrBuilder.Pair(size, size, workers, () => new TwoFieldPencil(space, forms).WriteRow);
        return new(PencilKind.TwoField, k, m, [w, v]);
    }

    /// <summary>The pencil with both fields counted positive, whose K is the energy of w plus that of v.</summary>
    public static DefiniteRows Definite(LagrangeSpace space, NodeForms forms, Workers workers)
    {
        var signs = Signs(space.IsBoundary, workers);
        var (rows, shared) = (new TwoFieldPencil(space, forms, signOfV: 1), space.BoundaryNodes);
        var (k, m) = CsrBuilder.Pair(
            shared.Length, signs.Length, workers,
            () => (int place, ref RowWriter writer) => rows.WriteRow(shared[place], ref writer));
        return new(signs, shared, k, m);
    }

    /// <summary>The body of each unknown, given that of each node. w = v = 1 on a body is in the kernel of K.</summary>
    public static int[] Bodies(int[] bodyOfNode, int[] interiorNodes, Workers workers) => workers.Tabulate(
        bodyOfNode.Length + interiorNodes.Length,
        unknown => bodyOfNode[unknown < bodyOfNode.Length ? unknown : interiorNodes[unknown - bodyOfNode.Length]]);

    /// <summary>For each unknown: 1 for w, −1 for v, and 0 on the boundary, where it is both.</summary>
    public static sbyte[] Signs(bool[] isBoundary, Workers workers) => workers.Tabulate(
        isBoundary.Length + isBoundary.AsSpan().Count(false),
        unknown => (sbyte)(unknown >= isBoundary.Length ? -1 : isBoundary[unknown] ? 0 : 1));

    /// <summary>The nonzeros of K: one for each pair of nodes in w, and one in v unless both are shared.</summary>
    public static long CountNonzeros(LagrangeSpace space, CsrMatrix graph)
    {
        long shared = 0;
        foreach (int node in space.BoundaryNodes)
        {
            foreach (int neighbour in graph.ColumnsOf(node))
            {
                shared += space.IsBoundary[neighbour] ? 1 : 0;
            }
        }

        return (2L * graph.Nonzeros) - shared;
    }

    /// <summary>The fields of a vector, in which each node may have several unknowns.</summary>
    public static ModeFields Fields(LagrangeSpace space, double[] x, Workers workers, int components = 1)
    {
        var (length, interior) = (components * space.NodeCount, space.InteriorIndex);
        double OfV(int entry)
        {
            var (node, axis) = Math.DivRem(entry, components);
            return x[interior[node] < 0 ? entry : length + (components * interior[node]) + axis];
        }

        return new(workers.Tabulate(length, entry => x[entry]), workers.Tabulate(length, OfV))
        {
            Components = components,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRow(int row, ref RowWriter writer)
    {
        bool testsW = row < space.NodeCount;
        int node = testsW ? row : space.InteriorNodes[row - space.NodeCount];
        bool testsV = !testsW || space.IsBoundary[node];
        var neighbours = forms.Graph.ColumnsOf(node);
        var entries = forms.Row(node);
        for (int j = 0; j < neighbours.Length; j++)
        {
            var (k, m) = testsW ? (entries[j].Stiffness, entries[j].WeightedMass) : (0, 0);
            if (testsV && space.IsBoundary[neighbours[j]])
            {
                writer.Add(neighbours[j], k + (signOfV * entries[j].Laplacian), m + (signOfV * entries[j].Mass));
            }
            else if (testsW)
            {
                writer.Add(neighbours[j], k, m);
            }
        }

        for (int j = 0; testsV && j < neighbours.Length; j++)
        {
            if (space.InteriorIndex[neighbours[j]] is >= 0 and int interior)
            {
                writer.Add(space.NodeCount + interior, signOfV * entries[j].Laplacian, signOfV * entries[j].Mass);
            }
        }
    }
}
