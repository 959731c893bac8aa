using System.Runtime.CompilerServices;

namespace MklTE.Meshing.Checks;

/// <summary>Each face must have one cell, or two that lie on its opposite sides.</summary>
internal static class FaceCheck
{
    /// <summary>
    /// Each face has a pseudo-random weight, which a cell counts as positive or negative by the side it lies on. Inner
    /// faces cancel unless the mesh is folded, so the sum over all cells must be the sum over the boundary.
    /// </summary>
    public static bool Passes(Mesh mesh, Workers workers)
    {
        var topology = mesh.Topology(workers);
        long[] ofCells = workers.Map(mesh.CellCount, (start, end) =>
        {
            long sum = 0;
            for (int cell = start; cell < end; cell++)
            {
                sum += Orientation(mesh, cell) * Weight(mesh.Cell(cell));
            }

            return sum;
        });
        long[] ofFaces = workers.Tabulate(topology.BoundaryFaces.Length, face =>
        {
            var (cell, opposite) = topology.BoundaryFaces[face];
            return -Orientation(mesh, cell) * Weight(mesh.Cell(cell), opposite);
        });
        long total = ofCells.Concat(ofFaces).Aggregate(0L, (sum, term) => unchecked(sum + term));
        return total == 0 && topology.OversharedFaces.Length == 0;
    }

    /// <summary>The error for a mesh that does not pass.</summary>
    public static InputException Explain(TracedMesh traced, Workers workers)
    {
        var mesh = traced.Mesh;
        var topology = mesh.Topology(workers);
        string face = mesh.Dimension == 2 ? "edge" : "face";
        if (topology.OversharedFaces is [var shared, ..])
        {
            return traced.CellError(
                CellsOn(mesh, topology, shared)[..3],
                $"three cells share one {face}, so they overlap; remove the extra cell or remesh.");
        }

        var folded =
            from cell in Enumerable.Range(0, mesh.CellCount)
            from opposite in Enumerable.Range(0, mesh.VerticesPerCell)
            let pair = CellsOn(mesh, topology, new(cell, opposite))
            where pair.Length == 2 && Side(pair[0], pair[1]) == Side(pair[1], pair[0])
            select pair;
        return traced.CellError(
            folded.First(),
            $"they lie on the same side of their common {face}, so the mesh is folded; move the node or remesh.");

        long Side(int cell, int neighbour) =>
            Orientation(mesh, cell) * Weight(mesh.Cell(cell), mesh.Cell(cell).IndexOfAnyExcept(mesh.Cell(neighbour)));
    }

    private static int[] CellsOn(Mesh mesh, MeshTopology topology, CellFace face)
    {
        var corners = mesh.Cell(face.Cell);
        int a = corners[(face.Opposite + 1) % corners.Length], b = corners[(face.Opposite + 2) % corners.Length];
        int c = corners[(face.Opposite + corners.Length - 1) % corners.Length];
        var found = new List<int>(2);
        foreach (int cell in topology.VertexCells.CellsOf(a))
        {
            if (mesh.Cell(cell).Contains(b) && mesh.Cell(cell).Contains(c))
            {
                found.Add(cell);
            }
        }

        return [.. found];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Orientation(Mesh mesh, int cell) =>
        1 | (BitConverter.DoubleToInt64Bits(new StraightCell(mesh, cell).Determinant) >> 63);

    // The Vandermonde determinant of the scrambled vertex numbers, modulo 2⁶⁴.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Weight(ReadOnlySpan<int> corners)
    {
        long a = Scramble(corners[0]), b = Scramble(corners[1]), c = Scramble(corners[2]), d = Scramble(corners[^1]);
        return (b - a) * (c - a) * (c - b) * (corners.Length == 4 ? (d - a) * (d - b) * (d - c) : 1);
    }

    // Its cofactor in the column of ones, so that the weights of a cell's faces add up to that of the cell.
    private static long Weight(ReadOnlySpan<int> corners, int opposite)
    {
        long a = Scramble(corners[opposite > 0 ? 0 : 1]), b = Scramble(corners[opposite > 1 ? 1 : 2]);
        long c = Scramble(corners[opposite > 2 ? ^2 : ^1]);
        return (opposite % 2 == 0 ? 1 : -1) * a * b * (b - a) * (corners.Length == 4 ? c * (c - a) * (c - b) : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Scramble(int vertex)
    {
        long product = (vertex + 1L) * 0x5851F42D4C957F2D;
        return product ^ (product >>> 29);
    }
}
