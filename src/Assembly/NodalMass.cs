using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// B[1], the Gram matrix of the basis in L², by which modes are normalized. The rows of v in the two-field M hold it
/// for the interior nodes, so with that pencil only those of the boundary are stored.
/// </summary>
internal sealed class NodalMass
{
    private readonly LagrangeSpace space;
    private readonly CsrMatrix stored;
    private readonly CsrMatrix? twoFieldMass;

    public NodalMass(LagrangeSpace space, NodeForms forms, Workers workers, CsrMatrix? twoFieldMass = null)
    {
        (this.space, this.twoFieldMass) = (space, twoFieldMass);
        int rows = twoFieldMass is null ? space.NodeCount : space.BoundaryNodes.Length;
        stored = CsrBuilder.Matrix(rows, space.NodeCount, workers, () => (int row, ref RowWriter writer) =>
        {
            int node = twoFieldMass is null ? row : space.BoundaryNodes[row];
            var neighbours = forms.Graph.ColumnsOf(node);
            var entries = forms.Row(node);
            for (int j = 0; j < neighbours.Length; j++)
            {
                writer.Add(neighbours[j], entries[j].Mass);
            }
        });
    }

    /// <summary>Given the whole matrix.</summary>
    public NodalMass(LagrangeSpace space, CsrMatrix mass) => (this.space, stored) = (space, mass);

    /// <summary>The constant n_b, if the forms hold B[n_b] in place of B[1].</summary>
    public double Unit { get; init; } = 1;

    /// <summary>For a background that varies: n_b around each node, over its unit.</summary>
    public float[]? Weights { get; init; }

    /// <summary>∫ w w′ + v v′ and ∫ n w w′ − v v′, given the mean of n − 1 around each node, if any.</summary>
    public (double Plain, double Signed) Products(ModeFields a, ModeFields b, float[]? indexExcess, Workers workers)
    {
        var parts = workers.Map(a.W.Length, (start, end) => Products(a, b, indexExcess, start, end));
        return (parts.Sum(part => part.Plain) / Unit, parts.Sum(part => part.Signed) / Unit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (CsrMatrix Matrix, int Row, int Sign) Source(int node) => twoFieldMass is null ? (stored, node, 1)
        : space.IsBoundary[node] ? (stored, space.BoundaryNodes.AsSpan().BinarySearch(node), 1)
        : (twoFieldMass, space.NodeCount + space.InteriorIndex[node], -1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Plain, double Signed) Products(ModeFields a, ModeFields b, float[]? indexExcess, int start, int end)
    {
        var (nodes, interior, w, v) = (space.NodeCount, space.InteriorNodes, b.W, b.V);
        double plain = 0, signed = 0;
        for (int entry = start, components = a.Components; entry < end; entry++)
        {
            var (node, axis) = Math.DivRem(entry, components);
            var (matrix, row, sign) = Source(node);
            var columns = matrix.ColumnsOf(row);
            var values = matrix.ValuesOf(row);
            double massW = 0, massV = 0;
            for (int j = 0; j < columns.Length; j++)
            {
                int neighbour = columns[j] < nodes ? columns[j] : interior[columns[j] - nodes];
                massW += values[j] * w[(neighbour * components) + axis];
                massV += values[j] * v[(neighbour * components) + axis];
            }

            var (ofW, ofV) = (sign * a.W[entry] * massW, sign * a.V[entry] * massV);
            plain += ofW + ofV;
            signed += (Weights?[node] ?? 1) * (((1.0 + (indexExcess?[node] ?? 0)) * ofW) - ofV);
        }

        return (plain, signed);
    }
}
