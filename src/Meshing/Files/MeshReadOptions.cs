using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>Meshes geometry with cells of a degree: at the usual size, or with so many around a full turn.</summary>
internal delegate Mesh Mesher(double? cellsPerCircle, int degree, Run run);

internal sealed record MeshReadOptions
{
    /// <summary>The edge length for geometry that gmsh meshes. Files that hold a mesh ignore it.</summary>
    public double? Size { get; init; }

    /// <summary>
    /// For geometry without a size: gives, from a coarse draft of the body, the edge length for gmsh, and whether to
    /// halve the edges after that. Without it gmsh chooses.
    /// </summary>
    public Func<Mesh, (double Edge, bool ThenHalve)>? ChooseSize { get; init; }

    /// <summary>For geometry with curves: gets a way to mesh it, and gives the mesh to use.</summary>
    public Func<Mesher, Mesh>? FitShape { get; init; }

    /// <summary>The order of the curved cells that gmsh makes from geometry.</summary>
    public int Order { get; init; } = 1;

    /// <summary>Values for the names in a .geo script.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = new Dictionary<string, double>();

    public CoincidentNodes Coincident { get; init; }

    /// <summary>The regions to leave out.</summary>
    public RegionChoice? Omit { get; init; }

    /// <summary>Whether the problem picks regions by their numbers, so that it matters what those stand for.</summary>
    public bool UsesRegionNumbers { get; init; }

    /// <summary>Whether a mesh that is given, and not made from geometry, gets its origins.</summary>
    public bool KeepsOrigins { get; init; }

    public Mesh Build(RawMesh raw, Run run) => MeshBuilder.Build(raw, Coincident, run, Omit);

    public Mesh BuildGiven(RawMesh raw, Run run) => Build(KeepsOrigins ? CellOrigins.Keep(raw) : raw, run);
}
