using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// One entry of each of the scalar matrices S[A], S[A_b], B[n] and B[n_b], from which every pencil is made.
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
        entries = new(Graph.RowStart[0], Graph.RowStart[^1]);

        // A worker owns a run of rows and visits their cells in ascending order, so there are no races, and each
        // sum has one order however the rows are cut. Long runs have the fewest cells that two workers both visit.
        var element = ReferenceElement.Of(space.Basis);
        int share = space.NodeCount / workers.Threads;
        int rowsPerChunk = Math.Max(Math.Clamp(share / 2, 512, 16384), share / 24) + 1;
        workers.For(
            space.NodeCount, rowsPerChunk, () => new CellIntegrator(space, element, media, integrand), AddCells);
    }

    /// <summary>The pattern that the forms share.</summary>
    public CsrMatrix Graph { get; }

    /// <summary>The entries of a node's row, in the order of the graph's columns.</summary>
    public ReadOnlySpan<Forms> Row(int node) => entries.Slice(Graph.RowStart[node], Graph.LengthOf(node));

    public Forms Diagonal(int node) => Row(node)[Graph.ColumnsOf(node).IndexOf(node)];

    /// <summary>Adds a term that no cell holds to one entry of the first form.</summary>
    public void AddToStiffness(int node, int neighbour, double term)
    {
        ref var entry = ref entries.Slice(Graph.RowStart[node] + Graph.ColumnsOf(node).IndexOf(neighbour), 1)[0];
        entry = entry with { Stiffness = entry.Stiffness + term };
    }

    /// <summary>The largest Rayleigh quotient of a basis function in the background.</summary>
    public double LargestRayleighQuotient(Workers workers) => workers.Map(space.NodeCount, (start, end) =>
        Enumerable.Range(start, end - start).Select(Diagonal).Max(own => own.Laplacian / own.Mass)).Max();

    public void Dispose() => entries.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCells(CellIntegrator integrator, int start, int end)
    {
        long first = Graph.RowStart[start];
        var own = entries.Slice(first, Graph.LengthOf(start, end - start));
        var sums = MemoryMarshal.Cast<Forms, Vector256<double>>(own);
        sums.Clear();
        var allColumns = Graph.ColumnsOf(start, end - start);
        foreach (int cell in CellsTouching(space, start, end))
        {
            var pairs = integrator.Integrate(cell);
            var nodes = space.NodesOf(cell);
            for (int i = 0; i < nodes.Length; i++)
            {
                if (nodes[i] >= start && nodes[i] < end)
                {
                    int offset = (int)(Graph.RowStart[nodes[i]] - first), length = Graph.LengthOf(nodes[i]);
                    var columns = allColumns[offset..];
                    for (int j = 0; j < nodes.Length; j++)
                    {
                        sums[offset + PlaceOf(nodes[j], columns, length)] += pairs[CellIntegrator.PairIndex(i, j)];
                    }
                }
            }
        }
    }

    // The node is among the first columns, so a search may look past them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlaceOf(int node, ReadOnlySpan<int> columns, int length)
    {
        const int Short = 32, LongestLinearSearch = 128;
        if (length > Short || columns.Length < Short)
        {
            return length <= LongestLinearSearch ? columns.IndexOf(node) : columns[..length].BinarySearch(node);
        }

        var wanted = Vector512.Create(node);
        ulong lower = Vector512.Equals(Vector512.Create(columns), wanted).ExtractMostSignificantBits();
        ulong upper = Vector512.Equals(Vector512.Create(columns[(Short / 2)..]), wanted).ExtractMostSignificantBits();
        return (int)ulong.TrailingZeroCount(lower | (upper << (Short / 2)));
    }

    /// <summary>Ascending, from a bit for each cell. The bits are in pages, of which a run needs few.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<int> CellsTouching(LagrangeSpace space, int start, int end)
    {
        const int PageBits = 14, WordsPerPage = 1 << (PageBits - 6);
        var (pages, nodeCells) = (new ulong[]?[(space.Mesh.CellCount >> PageBits) + 1], space.NodeCells);
        for (int node = start; node < end; node++)
        {
            foreach (int cell in nodeCells.CellsOf(node))
            {
                (pages[cell >> PageBits] ??= new ulong[WordsPerPage])[(cell >> 6) & (WordsPerPage - 1)] |= 1UL << cell;
            }
        }

        var cells = new List<int>();
        for (int page = 0; page < pages.Length; page++)
        {
            for (int word = 0; word < pages[page]?.Length; word++)
            {
                for (ulong bits = pages[page]![word]; bits != 0; bits &= bits - 1)
                {
                    cells.Add((page << PageBits) + (word << 6) + (int)ulong.TrailingZeroCount(bits));
                }
            }
        }

        return cells;
    }
}
