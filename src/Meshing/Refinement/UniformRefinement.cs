namespace MklTE.Meshing;

/// <summary>Halves every edge: a triangle becomes four, a tetrahedron eight.</summary>
internal static class UniformRefinement
{
    private const int Chunk = 4096;

    /// <summary>
    /// Children keep their parent's region and its curved shape. The result is numbered for locality.
    /// </summary>
    public static Mesh Refine(Mesh mesh, Workers workers)
    {
        int dimension = mesh.Dimension, children = 1 << dimension;
        MeshCounts.RequireIndexable((long)mesh.CellCount * children, dimension);
        var vertexCells = mesh.Topology(workers).VertexCells;
        var edges = new EdgeTable(mesh, vertexCells, workers);
        var cells = GC.AllocateUninitializedArray<int>(mesh.Cells.Length * children);
        var regions = new int[mesh.CellCount * children];
        var diagonals = new byte[mesh.CellCount];
        workers.For(mesh.CellCount, Chunk, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                diagonals[cell] = RedSplit.ShortestDiagonal(mesh, cell);
                regions.AsSpan(cell * children, children).Fill(mesh.Regions[cell]);
                Split(mesh, edges, cell, diagonals[cell], cells.AsSpan(cell * children * mesh.VerticesPerCell));
            }
        });

        var refined = new Mesh(dimension, Points(mesh, vertexCells, edges, workers), cells, regions)
        {
            RegionNames = mesh.RegionNames,
            Origins = mesh.Origins?.OfChildren([.. regions.Select((_, cell) => cell / children)]),
            Curved = mesh.Curved is { } curved ? new RefinedGeometry(curved, dimension, diagonals) : null,
        };
        return Renumbering.ForLocality(refined, workers);
    }

    private static void Split(Mesh mesh, EdgeTable edges, int cell, int diagonal, Span<int> children)
    {
        var corners = mesh.Cell(cell);
        Span<int> between = stackalloc int[16];
        for (int a = 0; a < corners.Length; a++)
        {
            between[a * 5] = corners[a];
            for (int b = 0; b < a; b++)
            {
                between[(a * 4) + b] = between[(b * 4) + a] = mesh.VertexCount + edges.Between(corners[a], corners[b]);
            }
        }

        int entry = 0;
        foreach (var (a, b) in RedSplit.Corners(mesh.Dimension, diagonal))
        {
            children[entry++] = between[(a * 4) + b];
        }
    }

    private static double[] Points(Mesh mesh, Incidence vertexCells, EdgeTable edges, Workers workers)
    {
        int dimension = mesh.Dimension;
        var points = new double[(mesh.VertexCount + edges.Count) * dimension];
        mesh.Points.CopyTo(points, 0);
        workers.For(mesh.VertexCount, Chunk, (start, end) =>
        {
            for (int vertex = start; vertex < end; vertex++)
            {
                foreach (int other in edges.HigherNeighbours(vertex))
                {
                    int midpoint = mesh.VertexCount + edges.Between(vertex, other);
                    Midpoint(mesh, vertexCells, vertex, other, points.AsSpan(midpoint * dimension, dimension));
                }
            }
        });
        return points;
    }

    private static void Midpoint(Mesh mesh, Incidence vertexCells, int a, int b, Span<double> point)
    {
        if (mesh.Curved is not { } curved)
        {
            for (int axis = 0; axis < point.Length; axis++)
            {
                point[axis] = (mesh.Point(a)[axis] + mesh.Point(b)[axis]) / 2;
            }

            return;
        }

        var cells = vertexCells.CellsOf(a);
        while (!mesh.Cell(cells[0]).Contains(b))
        {
            cells = cells[1..];
        }

        var corners = mesh.Cell(cells[0]);
        Span<double> reference = stackalloc double[point.Length];
        for (int axis = 0; axis < point.Length; axis++)
        {
            reference[axis] = RefinedGeometry.Coordinate((corners.IndexOf(a), corners.IndexOf(b)), axis);
        }

        curved.Map(cells[0], reference, point, stackalloc double[point.Length * point.Length]);
    }
}
