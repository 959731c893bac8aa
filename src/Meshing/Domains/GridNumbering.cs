namespace MklTE.Meshing;

/// <summary>
/// Numbers the vertices and boxes of a grid. Its sites are all the places for a vertex, the first axis fastest.
/// </summary>
internal sealed class GridNumbering
{
    public GridNumbering(GridAxis[] axes, Workers workers)
    {
        Axes = axes;
        int sites = axes.Aggregate(1, (product, axis) => product * axis.Vertices);
        var (hasVertex, hasBox) = (new bool[sites], new bool[sites]);
        workers.For(sites, (start, end) =>
        {
            Span<int> index = stackalloc int[axes.Length];
            for (int site = start; site < end; site++)
            {
                Locate(site, index);
                bool unused = true, inHole = true, beyond = false;
                for (int d = 0; d < axes.Length; d++)
                {
                    unused &= axes[d].HoleSurrounds(index[d]);
                    inHole &= axes[d].InHole(index[d]);
                    beyond |= index[d] == axes[d].Steps;
                }

                (hasVertex[site], hasBox[site]) = (!unused, !inHole && !beyond);
            }
        });
        (Vertex, Box) = (NodeSubset.With(hasVertex, workers).Index, NodeSubset.With(hasBox, workers).Index);
        VertexCount = hasVertex.AsSpan().Count(true);
    }

    public GridAxis[] Axes { get; }

    /// <summary>The vertex at each site, or −1.</summary>
    public int[] Vertex { get; }

    /// <summary>The box that starts at each site, or −1.</summary>
    public int[] Box { get; }

    public int VertexCount { get; }

    public void Locate(int site, Span<int> index)
    {
        for (int d = 0; d < Axes.Length; d++)
        {
            (site, index[d]) = Math.DivRem(site, Axes[d].Vertices);
        }
    }

    /// <summary>
    /// The site so many steps further along an axis, from one at the given index on it; −1 beyond the grid.
    /// </summary>
    public int Move(int site, int axis, int index, int steps)
    {
        int target = index + steps, count = Axes[axis].Vertices;
        int stride = (axis > 0 ? Axes[0].Vertices : 1) * (axis > 1 ? Axes[1].Vertices : 1);
        return target >= 0 && target < count ? site + (steps * stride)
            : Axes[axis].IsClosed ? site + ((steps - (Math.Sign(steps) * count)) * stride)
            : -1;
    }
}
