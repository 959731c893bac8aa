using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// One entry of each of the scalar matrices S[A], S[I], B[n] and B[1], from which every pencil is made.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Forms(double Stiffness, double Laplacian, double WeightedMass, double Mass);

/// <summary>The assembly loop: the four scalar forms between all nodes that share a cell.</summary>
internal sealed class NodeForms : IDisposable
{
    private readonly LagrangeSpace space;
    private readonly NativeArray<Forms> entries;

    public NodeForms(Discretization discrete, Media media, Integrand integrand, Workers workers)
    {
        (space, Graph) = (discrete.Space, discrete.Graph);
        entries = new(Graph.Nonzeros);

        // A worker owns a run of rows and visits their cells in ascending order, so there are no races, and each
        // sum has one order however the rows are cut. Long runs have the fewest cells that two workers both visit.
        var element = ReferenceElement.Of(space.Basis);
        int rowsPerChunk = Math.Clamp(space.NodeCount / (2 * workers.Threads), 512, 32768) + 1;
        workers.For(
            space.NodeCount, rowsPerChunk, () => new CellIntegrator(space, element, media, integrand), AddCells);
    }

    /// <summary>The pattern that the forms share.</summary>
    public CsrMatrix Graph { get; }

    /// <summary>The entries of a node's row, in the order of the graph's columns.</summary>
    public ReadOnlySpan<Forms> Row(int node) => entries.Span[Graph.RowStart[node]..Graph.RowStart[node + 1]];

    /// <summary>B[1], the Gram matrix of the basis in L².</summary>
    public CsrMatrix MassMatrix(Workers workers)
    {
        var values = LargeArray.Uninitialized<double>(Graph.Nonzeros);
        workers.For(values.Length, 1 << 16, (start, end) =>
        {
            var forms = entries.Span;
            for (int entry = start; entry < end; entry++)
            {
                values[entry] = forms[entry].Mass;
            }
        });
        return new(Graph.ColumnCount, Graph.RowStart, Graph.Columns, values);
    }

    public Forms Diagonal(int node) => Row(node)[Graph.ColumnsOf(node).IndexOf(node)];

    /// <summary>The largest ∫|∇φ|² / ∫φ² of a basis function φ.</summary>
    public double LargestRayleighQuotient(Workers workers)
    {
        const int NodesPerChunk = 16384;
        var largest = new double[Workers.ChunkCount(space.NodeCount, NodesPerChunk)];
        workers.For(space.NodeCount, NodesPerChunk, (start, end) =>
            largest[start / NodesPerChunk] =
                Enumerable.Range(start, end - start).Select(Diagonal).Max(own => own.Laplacian / own.Mass));
        return largest.Max();
    }

    public void Dispose() => entries.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCells(CellIntegrator integrator, int start, int end)
    {
        const int LongestLinearSearch = 128;
        var sums = MemoryMarshal.Cast<Forms, Vector256<double>>(entries.Span);
        sums[Graph.RowStart[start]..Graph.RowStart[end]].Clear();
        foreach (int cell in CellsTouching(start, end))
        {
            var pairs = integrator.Integrate(cell);
            var nodes = space.NodesOf(cell);
            for (int i = 0; i < nodes.Length; i++)
            {
                if (nodes[i] < start || nodes[i] >= end)
                {
                    continue;
                }

                var columns = Graph.ColumnsOf(nodes[i]);
                var row = sums[Graph.RowStart[nodes[i]]..];
                for (int j = 0; j < nodes.Length; j++)
                {
                    int place =
                        columns.Length <= LongestLinearSearch
                            ? columns.IndexOf(nodes[j])
                            : columns.BinarySearch(nodes[j]);
                    row[place] += pairs[CellIntegrator.PairIndex(i, j)];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> CellsTouching(int start, int end)
    {
        var marks = new ulong[(space.Mesh.CellCount / 64) + 1];
        for (int node = start; node < end; node++)
        {
            foreach (int cell in space.NodeCells.CellsOf(node))
            {
                marks[cell >> 6] |= 1UL << cell;
            }
        }

        var cells = new List<int>();
        for (int word = 0; word < marks.Length; word++)
        {
            for (ulong bits = marks[word]; bits != 0; bits &= bits - 1)
            {
                cells.Add((word << 6) + (int)ulong.TrailingZeroCount(bits));
            }
        }

        return cells;
    }
}
