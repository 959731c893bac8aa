using System.Globalization;
using System.Text;

namespace MklTE.Meshing.Files.Gmsh;

/// <summary>
/// Writes Gmsh's format 2.2 as text, which more programs read than any other. Numbers are written exactly.
/// </summary>
internal sealed class GmshWriter(StreamWriter text, CancellationToken cancellation)
{
    private const int BufferCharacters = 1 << 16;

    /// <summary>
    /// The points and the cells' nodes are those of the basis on the mesh. Regions become physical groups.
    /// </summary>
    public static void Write(
        string path, Mesh mesh, LagrangeBasis basis, double[] points, int[] cellNodes,
        CancellationToken cancellation) =>
        OutputFile.Write(path, stream =>
        {
            using var text = new StreamWriter(stream, new UTF8Encoding(false), BufferCharacters, leaveOpen: true);
            var writer = new GmshWriter(text, cancellation);
            var groups = Groups(mesh);
            text.Write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n");
            writer.WriteNames(mesh.Dimension, [.. groups.Values.Where(group => group.Name is not null)]);
            writer.WriteNodes(mesh.Dimension, points);
            writer.WriteElements(mesh, basis, cellNodes, groups);
        });

    // Gmsh's tags are positive. Other regions take tags that are free, and keep their numbers as names.
    private static Dictionary<int, Group> Groups(Mesh mesh)
    {
        HashSet<int> regions = [.. mesh.Regions];
        var free = new Queue<int>(Enumerable.Range(1, regions.Count).Except(regions));
        return regions.Order().ToDictionary(region => region, region => region > 0
            ? new Group(region, mesh.RegionNames.GetValueOrDefault(region))
            : new Group(
                free.Dequeue(),
                mesh.RegionNames.GetValueOrDefault(region, region.ToString(CultureInfo.InvariantCulture))));
    }

    // The format has no way to escape a quote or a line break in a name.
    private void WriteNames(int dimension, Group[] named) => WriteSection("PhysicalNames", named.Length, index =>
    {
        Put(dimension, ' ');
        Put(named[index].Tag, ' ');
        var letters = named[index].Name!.Replace('"', '\'').Select(letter => char.IsControl(letter) ? ' ' : letter);
        text.Write($"\"{string.Concat(letters)}\"\n");
    });

    private void WriteNodes(int dimension, double[] points) => WriteSection("Nodes", points.Length / dimension, node =>
    {
        var point = Point3.At(points, dimension, node);
        Put(node + 1, ' ');
        Put(point.X, ' ');
        Put(point.Y, ' ');
        Put(point.Z, '\n');
    });

    // Other programs expect cells of positive orientation.
    private void WriteElements(Mesh mesh, LagrangeBasis basis, int[] cellNodes, Dictionary<int, Group> groups)
    {
        int type = GmshElementTypes.OfSimplex(mesh.Dimension, basis.Order);
        int[] straight = NodeOrders.Gmsh.BasisNodes(basis),
        mirrored = NodeOrders.Gmsh.BasisNodes(basis, mirrored: true);
        WriteSection("Elements", mesh.CellCount, cell =>
        {
            int tag = groups[mesh.Regions[cell]].Tag;
            foreach (int value in (ReadOnlySpan<int>)[cell + 1, type, 2, tag, tag])
            {
                Put(value, ' ');
            }

            int[] order = Simplex.SignedMeasure(mesh, cell) < 0 ? mirrored : straight;
            for (int i = 0; i < order.Length; i++)
            {
                Put(cellNodes[(cell * order.Length) + order[i]] + 1, i < order.Length - 1 ? ' ' : '\n');
            }
        });
    }

    private void WriteSection(string name, int rows, Action<int> writeRow)
    {
        if (rows == 0)
        {
            return;
        }

        text.Write($"${name}\n");
        Put(rows, '\n');
        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            writeRow(row);
        }

        text.Write($"$End{name}\n");
    }

    private void Put<T>(T number, char separator)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        number.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        digits[length] = separator;
        text.Write(digits[..(length + 1)]);
    }

    private sealed record Group(int Tag, string? Name);
}
