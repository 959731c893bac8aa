using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// K = wᵀS[A]w − vᵀS[I]v and M = wᵀB[n]w − vᵀB[1]v, with w at all nodes, v at interior nodes and v = w on the
/// boundary. K and M share their pattern.
/// </summary>
internal sealed class TwoFieldPencil(LagrangeSpace space, NodeForms forms)
{
    public static Pencil Assemble(LagrangeSpace space, NodeForms forms, Workers workers)
    {
        var w = new UnknownField("w", Carrier.Node, 0, space.NodeCount);
        var v = new UnknownField("v", Carrier.Node, w.Count, space.InteriorNodes.Length, space.InteriorNodes);
        int size = checked(w.Count + v.Count);
        var (k, m) = CsrBuilder.Pair(size, size, workers, () => new TwoFieldPencil(space, forms).WriteRow);
        return new(PencilKind.TwoField, k, m, [w, v]);
    }

    public static (double[] W, double[] V) Fields(LagrangeSpace space, double[] x)
    {
        var (w, v) = (x[..space.NodeCount], x[..space.NodeCount]);
        for (int interior = 0; interior < space.InteriorNodes.Length; interior++)
        {
            v[space.InteriorNodes[interior]] = x[space.NodeCount + interior];
        }

        return (w, v);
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
                writer.Add(neighbours[j], k - entries[j].Laplacian, m - entries[j].Mass);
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
                writer.Add(space.NodeCount + interior, -entries[j].Laplacian, -entries[j].Mass);
            }
        }
    }
}
