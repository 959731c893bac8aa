using System.Numerics;

namespace MklTE.Meshing;

/// <summary>Gives the coordinates of a grid vertex, or its parameters if the grid has a chart.</summary>
internal delegate void GridPlacement(ReadOnlySpan<int> index, Span<double> values);

/// <summary>A grid of boxes, each split into simplices. Mirroring whole slabs of boxes keeps the mesh conforming.</summary>
internal sealed class GridPlan(GridAxis[] axes, GridPlacement place, Chart? chart = null) : MeshPlan(axes.Length)
{
    private const int VerticesPerChunk = 16384;

    public override MeshCounts Counts(int order = 1)
    {
        long nodes = 1, interior = 1, boxes = 1, holeNodes = 1, holeInterior = 1, holeBoxes = 1;
        foreach (var axis in axes)
        {
            long ends = axis.IsClosed ? 0 : 1, hole = axis.Hole.End - axis.Hole.Start;
            int openEnds = (axis.InHole(0) ? 1 : 0) + (axis.InHole(axis.Steps - 1) ? 1 : 0);
            nodes *= ((long)axis.Steps * order) + ends;
            interior *= ((long)axis.Steps * order) - ends;
            boxes *= axis.Steps;
            holeNodes *= hole == 0 ? 0 : (hole * order) - 1 + openEnds;
            holeInterior *= hole == 0 ? 0 : (hole * order) + 1 - openEnds;
            holeBoxes *= hole;
        }

        return new(nodes - holeNodes, interior - holeInterior, (boxes - holeBoxes) * KuhnSplit.Count(Dimension));
    }

    protected override Mesh Build(int vertexCount, int[] regions, Workers workers)
    {
        var (numbers, firstCell) = Number();
        int width = chart?.ParameterCount ?? Dimension;
        var values = new double[vertexCount * width];
        var cells = GC.AllocateUninitializedArray<int>(regions.Length * (Dimension + 1));
        workers.For(numbers.Length, VerticesPerChunk, (start, end) =>
        {
            Span<int> index = stackalloc int[Dimension];
            for (int site = start; site < end; site++)
            {
                Locate(site, index);
                if (numbers[site] >= 0)
                {
                    place(index, values.AsSpan(numbers[site] * width, width));
                }

                if (firstCell[site] >= 0)
                {
                    SplitBox(index, numbers, cells.AsSpan(firstCell[site] * (Dimension + 1)));
                }
            }
        });
        var mesh = chart?.MeshOf(values, cells, regions, workers) ?? new(Dimension, values, cells, regions);
        return Renumbering.ForLocality(mesh, workers);
    }

    // For each site of the grid, its vertex and the first cell of the box that starts there; −1 where there is none.
    private (int[] Numbers, int[] FirstCell) Number()
    {
        int sites = axes.Aggregate(1, (product, axis) => product * axis.Vertices), vertices = 0, boxes = 0;
        var (numbers, firstCell) = (new int[sites], new int[sites]);
        Span<int> index = stackalloc int[Dimension];
        for (int site = 0; site < sites; site++)
        {
            Locate(site, index);
            bool unused = true, inHole = true, beyond = false;
            for (int d = 0; d < axes.Length; d++)
            {
                unused &= axes[d].HoleSurrounds(index[d]);
                inHole &= axes[d].InHole(index[d]);
                beyond |= index[d] == axes[d].Steps;
            }

            numbers[site] = unused ? -1 : vertices++;
            firstCell[site] = inHole || beyond ? -1 : boxes++ * KuhnSplit.Count(Dimension);
        }

        return (numbers, firstCell);
    }

    private void Locate(int site, Span<int> index)
    {
        for (int d = 0; d < axes.Length; d++)
        {
            (site, index[d]) = Math.DivRem(site, axes[d].Vertices);
        }
    }

    private void SplitBox(ReadOnlySpan<int> index, int[] numbers, Span<int> cells)
    {
        Span<int> sites = stackalloc int[8];
        sites.Clear();
        int mirror = 0;
        for (int d = 0, stride = 1; d < axes.Length; stride *= axes[d++].Vertices)
        {
            mirror |= axes[d].IsMirrored(index[d]) ? 1 << d : 0;
            int near = index[d] * stride, far = (index[d] + 1) % axes[d].Vertices * stride;
            for (int mask = 0; mask < sites.Length; mask++)
            {
                sites[mask] += ((mask >> d) & 1) == 0 ? near : far;
            }
        }

        var split = KuhnSplit.Corners(Dimension);
        for (int entry = 0; entry < split.Length; entry++)
        {
            cells[entry] = numbers[sites[split[entry] ^ mirror]];
        }

        // An odd number of mirrors reverses the orientation.
        for (int first = 0; first < split.Length && BitOperations.PopCount((uint)mirror) % 2 == 1; first += Dimension + 1)
        {
            (cells[first + 1], cells[first + 2]) = (cells[first + 2], cells[first + 1]);
        }
    }
}
