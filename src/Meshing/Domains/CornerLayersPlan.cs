namespace MklTE.Meshing;

/// <summary>
/// A plane mesh whose triangles at a boundary corner in the origin are cut into layers, each half the size of the one
/// before. For a few cells more, this takes nearly all of the error that a singularity there causes.
/// </summary>
internal sealed class CornerLayersPlan(MeshPlan plain, int trianglesAtCorner, int layers) : MeshPlan(2)
{
    public override MeshCounts Counts(int order = 1)
    {
        // A layer is a strip of boxes, one for each triangle, with both its ends on the boundary.
        var (nodes, interior, cells) = plain.Counts(order);
        long rows = (long)layers * order, across = (long)trianglesAtCorner * order;
        return new(
            nodes + (rows * (across + 1)), interior + (rows * (across - 1)), cells + (2L * layers * trianglesAtCorner));
    }

    protected override Mesh Build(int vertexCount, int[] regions, Workers workers)
    {
        var mesh = plain.Build(workers);
        int corner = Enumerable.Range(0, mesh.VertexCount).First(vertex => mesh.Point(vertex) is [0, 0]);
        List<double> points = [.. mesh.Points];
        List<int> cells = [.. mesh.Cells];
        var inner = new Dictionary<int, int>();
        int Halfway(int vertex)
        {
            if (inner.TryAdd(vertex, points.Count / 2))
            {
                points.AddRange(points[2 * vertex] / 2, points[(2 * vertex) + 1] / 2);
            }

            return inner[vertex];
        }

        double Distance(int vertex) => double.Hypot(points[2 * vertex], points[(2 * vertex) + 1]);
        foreach (int cell in mesh.Topology(workers).VertexCells.CellsOf(corner))
        {
            int at = mesh.Cell(cell).IndexOf(corner), first = (3 * cell) + ((at + 1) % 3),
                second = (3 * cell) + ((at + 2) % 3);
            for (int layer = 0; layer < layers; layer++)
            {
                // The trapezoid is split along its shorter diagonal.
                var (a, b) = (cells[first], cells[second]);
                var (c, d) = (cells[first], cells[second]) = (Halfway(a), Halfway(b));
                cells.AddRange(Distance(a) < Distance(b) ? [a, b, d, a, d, c] : [a, b, c, b, d, c]);
            }
        }

        return Renumbering.ForLocality(new(2, [.. points], [.. cells], regions), workers);
    }
}
