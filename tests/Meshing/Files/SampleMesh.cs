using static System.FormattableString;

namespace MklTE.Tests.Meshing.Files;

internal sealed record SampleNode(long Tag, double X, double Y, double Z = 0);

/// <summary>The type is Gmsh's: 2 is a triangle, 4 a tetrahedron.</summary>
internal sealed record SampleCell(long Tag, int Type, int Group, params long[] Nodes);

/// <summary>A small mesh that a test can change and then write as a file.</summary>
internal sealed record SampleMesh(SampleNode[] Nodes, SampleCell[] Cells)
{
    /// <summary>The unit square in 2 n² triangles, with tags from 1, row by row.</summary>
    public static SampleMesh Square(int n = 6) => new(
        [
            .. from j in Enumerable.Range(0, n + 1)
               from i in Enumerable.Range(0, n + 1)
               select new SampleNode(1 + i + (j * (n + 1)), (double)i / n, (double)j / n),
        ],
        Triangles(
            from j in Enumerable.Range(0, n)
            from i in Enumerable.Range(0, n)
            let a = 1L + i + (j * (n + 1))
            from corners in new long[][] { [a, a + 1, a + n + 2], [a, a + n + 2, a + n + 1] }
            select corners));

    /// <summary>The unit cube in 6 n³ tetrahedra of both orientations.</summary>
    public static SampleMesh Cube(int n = 5)
    {
        long x = 1, y = n + 1, z = y * y;
        var nodes = Enumerable.Range(0, (int)(y * z))
            .Select(i => new SampleNode(i + 1, (double)(i % y) / n, (double)(i / y % y) / n, (double)(i / z) / n));
        var cells =
            from node in nodes
            where node is { X: < 1, Y: < 1, Z: < 1 }
            from step in new[] { (x, y), (y, x), (x, z), (z, x), (y, z), (z, y) }
            select new[] { node.Tag, node.Tag + step.Item1, node.Tag + step.Item1 + step.Item2, node.Tag + x + y + z };
        return new([.. nodes], [.. cells.Select((corners, i) => new SampleCell(i + 1, 4, 1, corners))]);
    }

    public SampleMesh Moved(Func<SampleNode, SampleNode> move) => this with { Nodes = [.. Nodes.Select(move)] };

    public SampleMesh Shifted(double x, double y = 0, double z = 0) =>
        Moved(node => new(node.Tag, node.X + x, node.Y + y, node.Z + z));

    public SampleMesh Scaled(double factor) =>
        Moved(node => new(node.Tag, node.X * factor, node.Y * factor, node.Z * factor));

    public SampleMesh Retagged(Func<long, long> tag) => new(
        [.. Nodes.Select(node => node with { Tag = tag(node.Tag) })],
        [.. Cells.Select(cell => cell with { Tag = tag(cell.Tag), Nodes = [.. cell.Nodes.Select(tag)] })]);

    public SampleMesh With(params SampleCell[] cells) => this with { Cells = [.. Cells, .. cells] };

    public SampleMesh With(params SampleNode[] nodes) => this with { Nodes = [.. Nodes, .. nodes] };

    /// <summary>Both meshes, with no node in common. The other's tags start at 1001.</summary>
    public SampleMesh Beside(SampleMesh other)
    {
        var apart = other.Retagged(tag => tag + 1000);
        return With(apart.Nodes).With(apart.Cells);
    }

    public string ToGmsh() => string.Join('\n', (string[])
    [
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat",
        "$Nodes", $"{Nodes.Length}", .. Nodes.Select(node => Invariant($"{node.Tag} {node.X} {node.Y} {node.Z}")),
        "$EndNodes",
        "$Elements", $"{Cells.Length}",
        .. Cells.Select(cell => $"{cell.Tag} {cell.Type} 2 {cell.Group} 1 {string.Join(' ', cell.Nodes)}"),
        "$EndElements", "",
    ]);

    public string ToAbaqus() => string.Join('\n', (string[])
    [
        "*Node", .. Nodes.Select(node => Invariant($"{node.Tag}, {node.X}, {node.Y}, {node.Z}")),
        $"*Element, type={(Cells[0].Type == 2 ? "CPS3" : "C3D4")}",
        .. Cells.Select(cell => $"{cell.Tag}, {string.Join(", ", cell.Nodes)}"), "",
    ]);

    private static SampleCell[] Triangles(IEnumerable<long[]> corners) =>
        [.. corners.Select((nodes, i) => new SampleCell(i + 1, 2, 1, nodes))];
}
