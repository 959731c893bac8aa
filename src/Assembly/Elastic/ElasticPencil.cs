using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// The matrices of <see cref="TwoFieldPencil"/> and of <see cref="DifferencePencil"/>, with a d × d block for each of
/// their entries. K and M share their pattern.
/// </summary>
internal sealed class ElasticPencil(LagrangeSpace space, SolidForms forms, int signOfV = -1)
{
    private readonly SolidLayout layout = forms.Layout;

    public static Pencil Assemble(LagrangeSpace space, SolidForms forms, Workers workers)
    {
        var ((k, m), d) = (Matrices(space, forms, workers), space.Mesh.Dimension);
        var w = new UnknownField("w", Carrier.Node, 0, d * space.NodeCount, Components: d);
        var v = new UnknownField("v", Carrier.Node, w.Count, k.RowCount - w.Count, space.InteriorNodes, d);
        return new(PencilKind.TwoField, k, m, [w, v]);
    }

    /// <summary>In w and v, or in v and w − v if the forms are those of the solid less its background.</summary>
    public static (CsrMatrix K, CsrMatrix M) Matrices(LagrangeSpace space, SolidForms forms, Workers workers)
    {
        int size = checked(space.Mesh.Dimension * (space.NodeCount + space.InteriorNodes.Length));
        return CsrBuilder.Pair(size, size, workers, () => new ElasticPencil(space, forms).WriteRow);
    }

    /// <summary>The pencil with both fields counted positive.</summary>
    public static DefiniteRows Definite(LagrangeSpace space, SolidForms forms, Workers workers)
    {
        var signs = Components.Repeat(TwoFieldPencil.Signs(space.IsBoundary, workers), space.Mesh.Dimension, workers);
        int[] shared = workers.Where(signs.Length, row => signs[row] == 0);
        var rows = new ElasticPencil(space, forms, signOfV: 1);
        var (k, m) = CsrBuilder.Pair(
            shared.Length, signs.Length, workers,
            () => (int place, ref RowWriter writer) => rows.WriteRow(shared[place], ref writer));
        return new(signs, shared, k, m);
    }

    // The unknowns come in two groups: those of all nodes, and then those of the interior ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRow(int row, ref RowWriter writer)
    {
        var (slot, axis) = Math.DivRem(row, layout.Dimension);
        bool isFirstGroup = slot < space.NodeCount, inDifferences = forms.LessBackground;
        int node = isFirstGroup ? slot : space.InteriorNodes[slot - space.NodeCount];
        bool testsV = !isFirstGroup || space.IsBoundary[node];
        var neighbours = forms.Graph.ColumnsOf(node);
        var entries = forms.Row(node);
        for (int j = 0; j < neighbours.Length; j++)
        {
            var shares = inDifferences ? (1, isFirstGroup ? 0 : 1)
                : (isFirstGroup ? 1 : 0, testsV && space.IsBoundary[neighbours[j]] ? signOfV : 0);
            WriteBlockRow(neighbours[j], axis, shares, entries[(j * layout.Size)..], ref writer);
        }

        for (int j = 0; (testsV || inDifferences) && j < neighbours.Length; j++)
        {
            if (space.InteriorIndex[neighbours[j]] is >= 0 and int interior)
            {
                var shares = inDifferences ? (1, 1) : (0, signOfV);
                WriteBlockRow(space.NodeCount + interior, axis, shares, entries[(j * layout.Size)..], ref writer);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteBlockRow(
        int slot, int axis, (int Solid, int Background) shares, ReadOnlySpan<double> pair, ref RowWriter writer)
    {
        int dimension = layout.Dimension, background = layout.Background;
        if (shares == (0, 0) || writer.IsCounting)
        {
            writer.Skip(shares == (0, 0) ? 0 : dimension);
            return;
        }

        double mass = (shares.Solid * pair[layout.Mass]) + (shares.Background * pair[background + layout.Mass]);
        for (int other = 0, place = axis * dimension; other < dimension; other++, place++)
        {
            double stiffness = (shares.Solid * pair[place]) + (shares.Background * pair[background + place]);
            writer.Add((slot * dimension) + other, stiffness, other == axis ? mass : 0);
        }
    }
}
