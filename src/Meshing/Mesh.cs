namespace MklTE.Meshing;

/// <summary>
/// A conforming mesh of triangles or tetrahedra in which every vertex is used. Cells may have either orientation.
/// The arrays are never changed.
/// </summary>
internal sealed class Mesh(int dimension, double[] points, int[] cells, int[] regions)
{
    private MeshTopology? topology;
    private Surfaces? surfaces;

    public int Dimension => dimension;

    /// <summary>[vertices, dimension]</summary>
    public double[] Points => points;

    /// <summary>[cells, dimension + 1]</summary>
    public int[] Cells => cells;

    /// <summary>The region number of each cell.</summary>
    public int[] Regions => regions;

    public IReadOnlyDictionary<int, string> RegionNames { get; init; } = new Dictionary<int, string>();

    /// <summary>The true shape of the cells, if they are not straight. Linear elements ignore it.</summary>
    public CurvedGeometry? Curved { get; init; }

    /// <summary>Where the cells lie in the mesh as it was given; null unless the caller wants to know.</summary>
    public CellOrigins? Origins { get; init; }

    public int VerticesPerCell => dimension + 1;

    public int VertexCount => points.Length / dimension;

    public int CellCount => regions.Length;

    public ReadOnlySpan<double> Point(int vertex) => points.AsSpan(vertex * dimension, dimension);

    public ReadOnlySpan<int> Cell(int cell) => cells.AsSpan(cell * VerticesPerCell, VerticesPerCell);

    /// <summary>Computed on first use.</summary>
    public MeshTopology Topology(Workers workers) => topology ??= MeshTopology.Of(this, workers);

    /// <summary>Computed on first use.</summary>
    public Surfaces Surfaces(Workers workers) => surfaces ??= new(this, workers);
}
