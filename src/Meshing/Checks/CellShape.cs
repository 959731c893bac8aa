namespace MklTE.Meshing.Checks;

/// <summary>A kind of cell in a file. The corners of a simplex are its first nodes.</summary>
internal sealed record CellShape(string Name, int Dimension, int NodeCount, bool IsSimplex = false)
{
    public int Order { get; init; } = 1;

    /// <summary>
    /// For each node, which node of the <see cref="LagrangeBasis"/> it is. Null if only the corners count.
    /// </summary>
    public int[]? BasisNodes { get; init; }

    public static CellShape Simplex(int dimension, int nodes) =>
        new(dimension == 2 ? "triangle" : "tetrahedron", dimension, nodes, IsSimplex: true);

    /// <summary>A point or a line, which is never part of the domain.</summary>
    public static CellShape Lower(int nodes) => new("line", 1, nodes);

    public static CellShape Quadrilateral(int nodes) => new("quadrilateral", 2, nodes);

    public static CellShape Hexahedron(int nodes) => new("hexahedron", 3, nodes);

    public static CellShape Prism(int nodes) => new("prism", 3, nodes);

    public static CellShape Pyramid(int nodes) => new("pyramid", 3, nodes);

    /// <summary>Why cells of this type are refused, though they are triangles.</summary>
    public static string Axisymmetric(string type) =>
        $"{type} is axisymmetric: it stands for a body of revolution, whose eigenvalues are not those of its plane "
        + "section. Mesh the whole body with tetrahedra, or use a plane type if the section itself is meant.";
}
