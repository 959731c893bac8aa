using MklTE.Meshing.Checks;
using static System.FormattableString;

namespace MklTE.Meshing.Files.Vtk;

/// <summary>An unstructured grid as both VTK formats store it. A cell's nodes end at its entry in the ends.</summary>
internal sealed record VtkGrid(double[] Points, double[] Connectivity, double[] Ends, double[] Types, int[]? Regions)
{
    public const int Vertex = 1, TriangleStrip = 6, Polygon = 7;

    // What mesh generators and solvers call the array of regions, the most telling first.
    private static readonly string[] RegionArrays =
    [
        "region", "regions", "gmsh:physical", "material", "materials", "materialids", "mat_id", "attribute",
        "subdomain", "subdomains", "cell_tags", "medit:ref", "tetgen:ref", "triangle:ref", "cellentityids", "objectid",
        "gmsh:geometrical",
    ];

    // Words that give away such an array inside a longer name, like "Domain" or "physical_region".
    private static readonly string[] RegionWords =
        ["domain", "region", "material", "physical", "marker", "zone", "label", "tag", "block", "ref"];

    /// <summary>
    /// Of the scalar cell arrays: the one with a known name, the only one of integers, or the first that holds whole
    /// numbers under a telling name or has no rival. NumPy and MATLAB store whole numbers as reals, too.
    /// </summary>
    public static string? FindRegionArray(
        IReadOnlyList<(string Name, VtkNumberType Type)> arrays, Func<string, double[]> values)
    {
        var known =
            from name in RegionArrays
            from array in arrays
            where array.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
            select array.Name;
        var own = arrays.Where(array => !array.Name.StartsWith("vtk", StringComparison.Ordinal)).ToList();
        var integers = own.FindAll(array => !array.Type.IsReal);
        var likely =
            from word in RegionWords
            from array in own
            where own.Count == 1 || array.Name.Contains(word, StringComparison.OrdinalIgnoreCase)
            select array.Name;
        return known.FirstOrDefault()
            ?? (integers is [var only] ? only.Name : null)
            ?? likely.Distinct().FirstOrDefault(name => Array.TrueForAll(values(name), double.IsInteger));
    }

    public RawMesh ToRawMesh(string source)
    {
        if (Types.Length != Ends.Length || (Regions ?? []).Length is > 0 and int count && count != Ends.Length)
        {
            throw new InputException($"{source}: the cells, their types and their data differ in number; "
                + "the file is cut off or damaged, so write it again.");
        }

        var cells = new CellCollector();
        (double Type, int Nodes, CellShape? Shape) last = default;
        for (int cell = 0, start = 0; cell < Ends.Length; start = (int)Ends[cell++])
        {
            int nodes = Ends[cell] >= start && Ends[cell] <= Connectivity.Length ? (int)Ends[cell] - start : -1;
            if (last.Shape is null || last.Type != Types[cell] || last.Nodes != nodes)
            {
                last = (Types[cell], nodes, nodes < 0 ? null : ShapeOf(Types[cell], nodes));
            }

            var shape = last.Shape ?? throw new InputException(
                Invariant(
                    $"{source}, element {cell}: its type, {Types[cell]}, is not supported or does not fit its nodes; ")
                + "use triangles or tetrahedra.");
            var target = cells.Add(shape, cell, Regions is null ? RawMesh.DefaultRegion : Regions[cell]);
            for (int i = 0; i < target.Length; i++)
            {
                double node = Connectivity[start + i];
                target[i] = node >= 0 && node < Points.Length / 3
                    ? (int)node
                    : throw new InputException($"{source}: {NodeIndex.Missing(cell, (long)node)}");
            }
        }

        return new(source, 3, Points, cells.ToBlocks());
    }

    // Shapes that cannot be part of the domain keep no nodes.
    private static CellShape? ShapeOf(double type, int nodes) => (type, nodes) switch
    {
        (0 or Vertex or 2 or 3 or 4 or 21 or 35 or 68 or 75, _) => CellShape.Lower(0),
        (5 or TriangleStrip or Polygon, 3) => NodeOrders.Vtk.Shape(2, 1),
        (22, 6) or (34, 7) => NodeOrders.Vtk.Shape(2, 2),
        (10, 4) => NodeOrders.Vtk.Shape(3, 1),
        (24, 10) => NodeOrders.Vtk.Shape(3, 2),
        (69, >= 3) => NodeOrders.Vtk.ShapeWithNodes(2, nodes),
        (71, >= 4) => NodeOrders.Vtk.ShapeWithNodes(3, nodes),
        (8 or 9 or 23 or 28 or 30 or 70, _) or (Polygon, 4) => CellShape.Quadrilateral(0),
        (11 or 12 or 25 or 29 or 33 or 72, _) => CellShape.Hexahedron(0),
        (13 or 26 or 31 or 32 or 73, _) => CellShape.Prism(0),
        (14 or 27, _) => CellShape.Pyramid(0),
        (TriangleStrip, _) => new("triangle strip", 2, 0),
        (Polygon, _) => new("polygon", 2, 0),
        (42, _) => new("polyhedron", 3, 0),
        _ => null,
    };
}
