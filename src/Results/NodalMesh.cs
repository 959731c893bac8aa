using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Results;

/// <summary>
/// The nodes that carry the modes: points [nodes, dimension] and cells [cells, nodes per cell], each cell in the
/// order of <see cref="LagrangeBasis"/>.
/// </summary>
internal sealed record NodalMesh(
    int Dimension, int Order, double[] Points, int[] Cells, int[] Regions, IReadOnlyDictionary<int, string> RegionNames)
{
    /// <summary>The mesh under the elements. It is not stored.</summary>
    public Mesh? Geometry { get; init; }

    public int NodeCount => Points.Length / Dimension;

    public int CellCount => Regions.Length;

    public int NodesPerCell => Cells.Length / CellCount;

    public ReadOnlySpan<int> Cell(int cell) => Cells.AsSpan(cell * NodesPerCell, NodesPerCell);

    public ReadOnlySpan<double> Point(int node) => Points.AsSpan(node * Dimension, Dimension);

    public static NodalMesh Of(LagrangeSpace space) =>
        new(
            space.Mesh.Dimension, space.Basis.Order, space.Points, space.CellNodes, space.Mesh.Regions,
            space.Mesh.RegionNames)
        {
            Geometry = space.Mesh,
        };
}
