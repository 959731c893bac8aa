using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Gmsh;

/// <summary>The cells of a Gmsh file, and what it says of the model that they were taken from.</summary>
internal sealed record GmshFile(RawMesh Mesh)
{
    /// <summary>The region of the cells that are in no physical group, where others are in one.</summary>
    public const int Ungrouped = 0;

    private const int PartsNamed = 5;

    private const string OnlyGroups = "Gmsh saves only what is in a physical group, once there is one";

    /// <summary>The highest dimension of the entities and groups that the file lists.</summary>
    public int ModelDimension { get; init; }

    /// <summary>The entities that have the dimension of the cells, but no cell.</summary>
    public IReadOnlyList<int> EmptyEntities { get; init; } = [];

    /// <summary>The entities whose cells are in the region <see cref="Ungrouped"/>.</summary>
    public IReadOnlyList<int> UngroupedEntities { get; init; } = [];

    /// <summary>The names of the physical groups that have the dimension of the cells, but no cell.</summary>
    public IReadOnlyList<string> EmptyGroups { get; init; } = [];

    /// <summary>Whether the regions are numbered as entities, in a file that may have lost its groups.</summary>
    public bool MayHaveLostGroups { get; init; }

    public int Dimension => CellBlock.TopDimension(Mesh.Blocks);

    /// <summary>The mesh, after a word on each sign that it is not all of its model.</summary>
    public RawMesh Whole(bool usesRegionNumbers, Run run)
    {
        if (Dimension == 2 && ModelDimension == 3)
        {
            throw new InputException(
                $"{Mesh.Source}: the model is a solid, but this is only a surface in 3D, with no volume cells. "
                + $"{OnlyGroups}; add a Physical Volume, and mesh with -3.");
        }

        if (Dimension >= 2 && EmptyEntities.Count > 0)
        {
            run.Warn($"{Mesh.Source}: the file has no cells for {Parts(EmptyEntities)} of its model, so the body "
                + $"lacks that part. {OnlyGroups}; if it belongs to the body, put it in one.");
        }
        else if (EmptyGroups.Count > 0)
        {
            run.Warn($"{Mesh.Source}: no cell is in the physical group \"{EmptyGroups[0]}\". If it is a part of the "
                + "body, check its entities, and save the mesh in format 4.1: with -save_all, 2.2 drops all groups.");
        }
        else
        {
            WarnOfLooseFaces(run);
        }

        if (MayHaveLostGroups && usesRegionNumbers)
        {
            run.Warn($"{Mesh.Source}: the file has no physical groups, so its regions are numbered as the entities of "
                + "the model. If that has groups, save it in format 4.1: with -save_all, 2.2 drops them.");
        }

        return Mesh;
    }

    /// <summary>The mesh that gmsh has just made of a whole model, whose loose curves may be mere guides.</summary>
    public RawMesh Generated(Run run)
    {
        if (Dimension >= 2 && EmptyEntities.Count > 0)
        {
            run.Warn($"{Mesh.Source}: gmsh made no cells in {Parts(EmptyEntities)}, so the body lacks that part.");
        }
        else if (Dimension == 3)
        {
            WarnOfLooseFaces(run);
        }

        return Mesh;
    }

    /// <summary>"surface 2", or "volumes 1, 3".</summary>
    public string Parts(IReadOnlyList<int> entities) =>
        $"{(Dimension == 2 ? "surface" : "volume")}{(entities.Count > 1 ? "s" : "")} "
        + string.Join(", ", entities.Take(PartsNamed))
        + (entities.Count > PartsNamed ? $" and {entities.Count - PartsNamed} more" : "");

    // A face that has a node of no cell belongs to a part without cells.
    private void WarnOfLooseFaces(Run run)
    {
        int dimension = Dimension;
        var faces = Mesh.Blocks.Where(block => block.Shape.Dimension == dimension - 1 && block.Shape.NodeCount > 1);
        if (dimension < 2 || !faces.Any())
        {
            return;
        }

        var cells = Mesh.Blocks.Where(block => block.Shape.Dimension == dimension);
        bool[] used = Mesh.Marks(cells.Select(block => block.Nodes), run.Workers);
        if (faces.SelectMany(block => block.Nodes).FirstOrDefault(node => !used[node], -1) is >= 0 and int loose)
        {
            var (face, cell) = dimension == 2 ? ("curve", "surface") : ("surface", "volume");
            run.Warn($"{Mesh.Source}, near {Point3.At(Mesh.Points, 3, loose).Format(3)}: a {face} here lies on no "
                + $"meshed {cell}, and is left out. If it bounds a part of the body, that part is missing: make it a "
                + $"{cell}, in a physical group if there are any.");
        }
    }
}
