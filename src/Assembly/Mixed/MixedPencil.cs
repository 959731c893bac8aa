using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// What the deflated and undeflated pencils share: φ at interior nodes, r at all nodes, a pair of multipliers per
/// body that hold their means at zero, and M = φᵀBφ + 2 φᵀB r.
/// </summary>
internal abstract class MixedPencil
{
    private readonly double lengthScale;
    private readonly double[] integrals;
    private readonly ILookup<int, int> nodesOfBody;

    protected MixedPencil(LagrangeSpace space, NodeForms forms, double lengthScale, int cellUnknowns)
    {
        (Space, Forms, this.lengthScale) = (space, forms, lengthScale);
        int bodies = space.Topology.BodyCount;
        Phi = new("phi", Carrier.Node, 0, space.InteriorNodes.Length, space.InteriorNodes);
        Y = new("y", Carrier.Cell, Phi.Count, cellUnknowns, Components: space.Mesh.Dimension);
        R = new("r", Carrier.Node, checked(Y.Start + Y.Count), space.NodeCount);
        Sigma = new("sigma", Carrier.Body, checked(R.Start + R.Count), bodies);
        Varsigma = new("varsigma", Carrier.Body, Sigma.Start + bodies, bodies);
        nodesOfBody = Enumerable.Range(0, space.NodeCount).ToLookup(node => space.BodyOfNode[node]);
        integrals = new double[space.NodeCount];
        for (int node = 0; node < integrals.Length; node++)
        {
            foreach (var entry in forms.Row(node))
            {
                integrals[node] += entry.Mass / (lengthScale * lengthScale);
            }
        }
    }

    protected LagrangeSpace Space { get; }

    protected NodeForms Forms { get; }

    protected UnknownField Phi { get; }

    protected UnknownField Y { get; }

    protected UnknownField R { get; }

    private UnknownField Sigma { get; }

    private UnknownField Varsigma { get; }

    /// <summary>With c = −σ/λ, the fields are φ + r + c and r + c: w and v in case I, v and w in case II.</summary>
    public static ModeFields Fields(
        LagrangeSpace space, Pencil pencil, Contrast contrast, double lambda, double[] x)
    {
        var (r, sigma) = (pencil.Field("r").Start, pencil.Field("sigma").Start);
        var (sum, alone) = (new double[space.NodeCount], new double[space.NodeCount]);
        for (int node = 0; node < sum.Length; node++)
        {
            alone[node] =
                x[r + node] - (x[sigma + space.BodyOfNode[node]] / (lambda * pencil.LengthScale * pencil.LengthScale));
            sum[node] = alone[node] + (space.IsBoundary[node] ? 0 : x[space.InteriorIndex[node]]);
        }

        return contrast == Contrast.TensorBelow ? new(sum, alone) : new(alone, sum);
    }

    public Pencil Assemble(Workers workers)
    {
        int size = Varsigma.Start + Varsigma.Count;
        var k = CsrBuilder.Matrix(size, size, workers, () => WriteStiffnessRow);
        var m = CsrBuilder.Matrix(size, size, workers, () => WriteMassRow);
        return Y.Count == 0
            ? new(PencilKind.Deflated, k, m, [Phi, R, Sigma, Varsigma]) { LengthScale = lengthScale }
            : new(PencilKind.Undeflated, k, m, [Phi, Y, R, Sigma, Varsigma]) { LengthScale = lengthScale };
    }

    /// <summary>Writes a row of K that belongs to φ, y or r, up to the multipliers' columns.</summary>
    protected abstract void WriteBlocks(int row, ref RowWriter writer);

    /// <summary>The node of a row of φ or r.</summary>
    protected int NodeOf(int row) => row < Phi.Count ? Space.InteriorNodes[row] : row - R.Start;

    /// <summary>Writes a node's row of a scalar form into the columns of φ or r.</summary>
    protected void WriteForm(int node, UnknownField field, Func<Forms, double> form, ref RowWriter writer)
    {
        var neighbours = Forms.Graph.ColumnsOf(node);
        var entries = Forms.Row(node);
        for (int j = 0; j < neighbours.Length; j++)
        {
            int place = field.Members is null ? neighbours[j] : Space.InteriorIndex[neighbours[j]];
            if (place >= 0)
            {
                writer.Add(field.Start + place, form(entries[j]));
            }
        }
    }

    private void WriteStiffnessRow(int row, ref RowWriter writer)
    {
        if (row < Sigma.Start)
        {
            WriteBlocks(row, ref writer);
            if (row < Y.Start || row >= R.Start)
            {
                int node = NodeOf(row);
                writer.Add((row < Y.Start ? Sigma : Varsigma).Start + Space.BodyOfNode[node], integrals[node]);
            }

            return;
        }

        bool holdsPhi = row < Varsigma.Start;
        foreach (int node in nodesOfBody[row - (holdsPhi ? Sigma : Varsigma).Start])
        {
            if (!holdsPhi || !Space.IsBoundary[node])
            {
                writer.Add(holdsPhi ? Space.InteriorIndex[node] : R.Start + node, integrals[node]);
            }
        }
    }

    private void WriteMassRow(int row, ref RowWriter writer)
    {
        if (row < Y.Start || (row >= R.Start && row < Sigma.Start))
        {
            WriteForm(NodeOf(row), Phi, entry => entry.Mass, ref writer);
        }

        if (row < Y.Start)
        {
            WriteForm(NodeOf(row), R, entry => entry.Mass, ref writer);
        }
    }
}
