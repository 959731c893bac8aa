using System.Runtime.CompilerServices;

namespace MklTE.Meshing;

/// <summary>
/// Splits one box of a grid. A rectangle becomes two triangles. In space each box gets a vertex at its centre, and
/// four tetrahedra surround the line between two centres: the body-centred cubic mesh, whose cells are nearly regular.
/// </summary>
internal readonly ref struct GridBox
{
    private readonly GridNumbering grid;
    private readonly ReadOnlySpan<int> index;
    private readonly int site;

    // By a mask with one bit for each axis.
    private readonly InlineArray8<int> corners;

    public GridBox(GridNumbering grid, int site, ReadOnlySpan<int> index)
    {
        this.grid = grid;
        this.site = site;
        this.index = index;
        corners[0] = site;
        for (int axis = 0; axis < index.Length; axis++)
        {
            int step = grid.Move(site, axis, index[axis], 1) - site;
            for (int mask = 0; mask < 1 << axis; mask++)
            {
                corners[mask + (1 << axis)] = corners[mask] + step;
            }
        }

        for (int mask = 0; mask < 1 << index.Length; mask++)
        {
            corners[mask] = grid.Vertex[corners[mask]];
        }
    }

    private int Centre => grid.VertexCount + grid.Box[site];

    public void Split(Span<int> cells)
    {
        if (index.Length == 2)
        {
            var (a, b, c, d) = Rectangle(0, 1, 0, alongDiagonal: true);
            ((ReadOnlySpan<int>)[a, b, c, c, d, a]).CopyTo(cells);
            return;
        }

        for (int face = 0; face < 6; face++)
        {
            SplitAtFace(face / 2, face % 2, cells[(8 * face)..]);
        }
    }

    /// <summary>Gives the centre, if there is one, the mean of the corners' values.</summary>
    public void PlaceCentre(double[] values, int width)
    {
        for (int m = 0; index.Length == 3 && m < width; m++)
        {
            foreach (int corner in corners)
            {
                values[(Centre * width) + m] += values[(corner * width) + m] / 8;
            }
        }
    }

    // Two of the four tetrahedra around the line to the next centre, or else the halves of the pyramid over the face.
    private void SplitAtFace(int axis, int side, Span<int> cells)
    {
        int next = grid.Move(site, axis, index[axis], (2 * side) - 1);
        bool joins = next >= 0 && grid.Box[next] >= 0 && !grid.Axes[axis].IsCrease(index[axis] + side);
        var (a, b, c, d) = Rectangle((axis + 2 - side) % 3, (axis + 1 + side) % 3, side << axis, alongDiagonal: !joins);
        int other = joins ? grid.VertexCount + grid.Box[next] : -1;
        ((ReadOnlySpan<int>)[Centre, a, b, joins ? other : c, Centre, c, d, joins ? other : a]).CopyTo(cells);
    }

    // Its corners in the sense from axis u to axis v; if asked, starting at an end of the diagonal that splits it.
    private (int, int, int, int) Rectangle(int u, int v, int origin, bool alongDiagonal)
    {
        int a = corners[origin], b = corners[origin + (1 << u)], c = corners[origin + (1 << u) + (1 << v)],
            d = corners[origin + (1 << v)];
        return alongDiagonal && grid.Axes[u].IsMirrored(index[u]) != grid.Axes[v].IsMirrored(index[v])
            ? (b, c, d, a)
            : (a, b, c, d);
    }
}
