using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// Where the forms of a pair of nodes lie: the d × d block of the solid's stiffness by rows and its mass, the same for
/// the background, and then ∫φᵢφⱼ.
/// </summary>
internal readonly record struct SolidLayout(int Dimension)
{
    public int Mass => Dimension * Dimension;

    public int Background => Mass + 1;

    public int PlainMass => 2 * Background;

    public int Size => PlainMass + 1;
}

/// <summary>The assembly loop of elastic waves: the forms of both solids between all nodes that share a cell.</summary>
internal sealed class SolidForms : IDisposable
{
    private readonly LagrangeSpace space;
    private readonly NativeArray<double> entries;

    /// <summary>For each place in the forms of the pair (i, j), that of the same number for (j, i).</summary>
    private readonly int[] mirrored;

    /// <param name="discrete">The elements.</param>
    /// <param name="media">The solids.</param>
    /// <param name="lessBackground">Whether the first forms are those of the solid less its background.</param>
    /// <param name="workers">Threads.</param>
    public SolidForms(Discretization discrete, Media media, bool lessBackground, Workers workers)
    {
        (space, Graph, LessBackground) = (discrete.Space, discrete.Graph, lessBackground);
        Layout = new(space.Mesh.Dimension);
        entries = new(Layout.Size * Graph.RowStart[0], Layout.Size * Graph.RowStart[^1]);
        int[] ofSolid = [.. Enumerable.Range(0, Layout.Mass)
            .Select(place => (place % Layout.Dimension * Layout.Dimension) + (place / Layout.Dimension)), Layout.Mass];
        mirrored = [.. ofSolid, .. ofSolid.Select(place => Layout.Background + place), Layout.PlainMass];

        // As in NodeForms, a worker owns a run of rows and visits their cells in ascending order.
        int rowsPerChunk = Math.Clamp(space.NodeCount / (2 * workers.Threads), 512, 16384) + 1;
        workers.For(space.NodeCount, rowsPerChunk, () => new SolidIntegrator(space, media, lessBackground), AddCells);
    }

    public CsrMatrix Graph { get; }

    public SolidLayout Layout { get; }

    public bool LessBackground { get; }

    /// <summary>The forms of a node with each of its neighbours, in the order of the graph's columns.</summary>
    public Span<double> Row(int node) =>
        entries.Slice(Layout.Size * Graph.RowStart[node], Layout.Size * Graph.LengthOf(node));

    /// <summary>The sizes of a node's own forms: of the solid less its background, and of the background.</summary>
    public Forms ContrastAt(int node)
    {
        var own = Diagonal(node);
        var background = own[Layout.Background..];
        double excess = 0, stiffness = 0, share = LessBackground ? 0 : 1;
        for (int place = 0; place < Layout.Mass; place++)
        {
            excess = Math.Max(excess, Math.Abs(own[place] - (share * background[place])));
            stiffness = Math.Max(stiffness, background[place]);
        }

        return new(excess, stiffness, own[Layout.Mass] - (share * background[Layout.Mass]), background[Layout.Mass]);
    }

    /// <summary>The mean around a node.</summary>
    public double BackgroundDensity(int node) =>
        Diagonal(node)[Layout.Background + Layout.Mass] / Diagonal(node)[Layout.PlainMass];

    /// <summary>The largest of a basis function in the background.</summary>
    public double LargestRayleighQuotient(Workers workers) => workers.Map(space.NodeCount, (start, end) =>
        Enumerable.Range(start, end - start).Select(ContrastAt).Max(own => own.Laplacian / own.Mass)).Max();

    /// <summary>B[1], of one component.</summary>
    public CsrMatrix PlainMass(Workers workers)
    {
        var values = new LongArray<double>(Graph.RowStart[0], Graph.RowStart[^1]);
        workers.For(space.NodeCount, (start, end) =>
        {
            for (long entry = Graph.RowStart[start]; entry < Graph.RowStart[end]; entry++)
            {
                values[entry] = entries.Slice(Layout.Size * entry, Layout.Size)[Layout.PlainMass];
            }
        });
        return Graph.With(values);
    }

    public void Dispose() => entries.Dispose();

    private Span<double> Diagonal(int node) =>
        Row(node).Slice(Layout.Size * Graph.ColumnsOf(node).IndexOf(node), Layout.Size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCells(SolidIntegrator integrator, int start, int end)
    {
        for (int node = start; node < end; node++)
        {
            Row(node).Clear();
        }

        foreach (int cell in NodeForms.CellsTouching(space, start, end))
        {
            var pairs = integrator.Integrate(cell);
            var nodes = space.NodesOf(cell);
            for (int i = 0; i < nodes.Length; i++)
            {
                if (nodes[i] >= start && nodes[i] < end)
                {
                    AddRow(i, nodes, pairs);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int i, ReadOnlySpan<int> nodes, ReadOnlySpan<double> pairs)
    {
        var columns = Graph.ColumnsOf(nodes[i]);
        var row = Row(nodes[i]);
        int size = Layout.Size;
        for (int j = 0; j < nodes.Length; j++)
        {
            var sums = row.Slice(size * columns.IndexOf(nodes[j]), size);
            var pair = pairs.Slice(size * CellIntegrator.PairIndex(i, j), size);
            for (int place = 0; place < sums.Length; place++)
            {
                sums[place] += pair[j <= i ? place : mirrored[place]];
            }
        }
    }
}
