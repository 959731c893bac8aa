using MklTE.Results;

namespace MklTE;

/// <summary>
/// The nodes and cells of the elements. They are numbered for speed, not as in the mesh that was given.
/// </summary>
public sealed class ElementMesh
{
    private readonly NodalMesh mesh;

    internal ElementMesh(NodalMesh mesh) => this.mesh = mesh;

    /// <summary>2 or 3.</summary>
    public int Dimension => mesh.Dimension;

    /// <summary>The order of the elements.</summary>
    public int Order => mesh.Order;

    /// <summary>The stride of <see cref="Cells"/>.</summary>
    public int NodesPerCell => mesh.NodesPerCell;

    /// <summary>The coordinates, node after node.</summary>
    public ReadOnlyMemory<double> Points => mesh.Points;

    /// <summary>The nodes of each cell, counted from 0, its vertices first.</summary>
    public ReadOnlyMemory<int> Cells => mesh.Cells;

    /// <summary>The region number of each cell.</summary>
    public ReadOnlyMemory<int> Regions => mesh.Regions;
}
