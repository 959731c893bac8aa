namespace MklTE.Meshing.Checks;

/// <summary>Each face must have one cell, or two that lie on its opposite sides.</summary>
internal static class FaceCheck
{
    private const int CellsPerChunk = 16384;

    /// <summary>
    /// Each face has a pseudo-random weight, which a cell counts as positive or negative by the side it lies on. Inner
    /// faces cancel unless the mesh is folded, so the sum over all cells must be the sum over the boundary.
    /// </summary>
    public static bool Passes(Mesh mesh, Workers workers)
    {
        var topology = mesh.Topology(workers);
        long total = 0;
        workers.For(mesh.CellCount, CellsPerChunk, (start, end) =>
        {
            long sum = 0;
            for (int cell = start; cell < end; cell++)
            {
                var corners = mesh.Cell(cell);
                long weights = 0;
                for (int opposite = 0; opposite < corners.Length; opposite++)
                {
                    weights += Weight(corners, opposite);
                }

                sum += Orientation(mesh, cell) * weights;
            }

            Interlocked.Add(ref total, sum);
        });
        foreach (var (cell, opposite) in topology.BoundaryFaces)
        {
            total -= Orientation(mesh, cell) * Weight(mesh.Cell(cell), opposite);
        }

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
            folded.First(), $"they lie on the same side of their common {face}, so the mesh is folded; move the node or remesh.");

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

    private static long Orientation(Mesh mesh, int cell) => 1 | (BitConverter.DoubleToInt64Bits(new CellFrame(mesh, cell).Determinant) >> 63);

    // The scrambled sum ignores the order of the face's vertices; the signs of their differences give its parity.
    private static long Weight(ReadOnlySpan<int> corners, int opposite)
    {
        long a = corners[opposite > 0 ? 0 : 1], b = corners[opposite > 1 ? 1 : 2];
        long c = corners.Length == 3 ? -1 : corners[opposite > 2 ? 2 : 3];
        long scrambled = ((a * a) + (b * b) + (c * c)) * 0x5851F42D4C957F2D;
        long parity = (((a - b) ^ (b - c) ^ (c - a)) >>> 63) ^ (opposite & 1);
        return (1 - (2 * parity)) * ((scrambled ^ (scrambled >>> 29)) | 1);
    }
}
