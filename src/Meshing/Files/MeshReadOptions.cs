namespace MklTE.Meshing.Files;

internal sealed record MeshReadOptions
{
    /// <summary>The edge length for geometry that gmsh meshes. Files that hold a mesh ignore it.</summary>
    public double? Size { get; init; }

    /// <summary>The order of the curved cells that gmsh makes from geometry.</summary>
    public int Order { get; init; } = 1;

    public CoincidentNodes Coincident { get; init; }
}
