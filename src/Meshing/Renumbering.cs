namespace MklTE.Meshing;

/// <summary>Numbers a mesh so that neighbours in space are neighbours in memory.</summary>
internal static class Renumbering
{
    private const int Chunk = 16384;

    /// <summary>
    /// The same mesh with its vertices along a Morton curve and its cells in the order of their lowest vertices.
    /// Each cell keeps the order of its corners.
    /// </summary>
    public static Mesh ForLocality(Mesh mesh, Workers workers) => ForLocality(mesh, workers, out _);

    /// <summary>The same, with the old number of each cell.</summary>
    public static Mesh ForLocality(Mesh mesh, Workers workers, out int[] oldCells)
    {
        int dimension = mesh.Dimension, corners = mesh.VerticesPerCell;
        int[] oldVertex = MortonOrder.Of(mesh, workers);
        var newVertex = new int[mesh.VertexCount];
        var points = GC.AllocateUninitializedArray<double>(mesh.Points.Length);
        workers.For(mesh.VertexCount, Chunk, (start, end) =>
        {
            for (int vertex = start; vertex < end; vertex++)
            {
                newVertex[oldVertex[vertex]] = vertex;
                mesh.Point(oldVertex[vertex]).CopyTo(points.AsSpan(vertex * dimension));
            }
        });

        int[] regions = LowestVertices(mesh, newVertex, workers);
        int[] oldCell = oldCells = new Incidence(regions, 1, mesh.VertexCount, workers).Cells;
        var cells = GC.AllocateUninitializedArray<int>(mesh.Cells.Length);
        workers.For(mesh.CellCount, Chunk, (start, end) =>
        {
            for (int cell = start, entry = start * corners; cell < end; cell++)
            {
                regions[cell] = mesh.Regions[oldCell[cell]];
                foreach (int vertex in mesh.Cell(oldCell[cell]))
                {
                    cells[entry++] = newVertex[vertex];
                }
            }
        });

        return new(dimension, points, cells, regions)
        {
            RegionNames = mesh.RegionNames,
            Origins = mesh.Origins?.OfChildren(oldCell),
            Curved = mesh.Curved is { } curved ? new ReorderedGeometry(curved, oldCell) : null,
        };
    }

    private static int[] LowestVertices(Mesh mesh, int[] newVertex, Workers workers)
    {
        var lowest = GC.AllocateUninitializedArray<int>(mesh.CellCount);
        workers.For(mesh.CellCount, Chunk, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                int least = int.MaxValue;
                foreach (int vertex in mesh.Cell(cell))
                {
                    least = Math.Min(least, newVertex[vertex]);
                }

                lowest[cell] = least;
            }
        });
        return lowest;
    }

    private sealed class ReorderedGeometry(CurvedGeometry original, int[] oldCell) : CurvedGeometry
    {
        public override int? Degree => original.Degree;

        public override int Halvings => original.Halvings;

        public override bool IsCurved(int cell) => original.IsCurved(oldCell[cell]);

        public override void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian) =>
            original.Map(oldCell[cell], reference, point, jacobian);
    }
}
