using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files;
using MklTE.Storage;

namespace MklTE;

/// <summary>A mesh as the calling program gave it, not yet checked.</summary>
internal sealed record MeshArrays(int Dimension, double[] Points, int[] Cells, int[] Regions);

/// <summary>Where the mesh comes from: a built-in domain, a file or arrays.</summary>
internal sealed record MeshSource
{
    /// <summary>Two or three digits in about a second.</summary>
    public const long DefaultUnknowns = 10_000;

    public BuiltInDomain? Domain { get; init; }

    public string? Path { get; init; }

    public MeshArrays? Arrays { get; init; }

    public double? Size { get; init; }

    public long? Unknowns { get; init; }

    public int Refine { get; init; }

    public CoincidentNodes Coincident { get; init; }

    public void Check(string? problemFile)
    {
        if (Domain is null && Path is null && Arrays is null)
        {
            throw new InputException(problemFile is null
                ? "No domain is given. Name a built-in one (--domain disk) or a file (--mesh FILE)."
                : $"{problemFile} gives no domain. Add a line such as domain = \"disk\" or mesh = \"part.msh\".");
        }

        if (Domain is null && Unknowns is not null)
        {
            throw new InputException(
                "'unknowns' is for built-in domains. A mesh file is made finer by 'refine', a CAD file by 'size'.");
        }
    }

    /// <summary>The mesh of a built-in domain before it is built or refined; null for any other source.</summary>
    public MeshPlan? Plan(int order) =>
        Size is { } size ? Domain?.PlanOfSize(size) : Domain?.PlanWithUnknowns(Unknowns ?? DefaultUnknowns, order);

    /// <summary>The mesh for elements of this order, before <see cref="Refined"/>.</summary>
    public Mesh BuildUnrefined(int order, Run run)
    {
        using var phase = run.Enter(Phase.Mesh, Domain?.Name ?? System.IO.Path.GetFileName(Path) ?? "");
        return Arrays is var (dimension, points, cells, regions)
            ? MeshBuilder.FromArrays(dimension, points, cells, regions, Coincident, run)
            : Plan(order)?.Build(run.Workers) ?? Read(Path!, order, run);
    }

    public Mesh Refined(Mesh mesh, Run run)
    {
        MeshCounts.RequireIndexable(mesh.CellCount, mesh.Dimension, Refine);
        for (int level = 0; level < Refine; level++)
        {
            using var phase = run.Enter(Phase.Mesh, $"refinement {level + 1} of {Refine}");
            mesh = UniformRefinement.Refine(mesh, run.Workers);
        }

        return mesh;
    }

    private Mesh Read(string path, int order, Run run)
    {
        if (!ResultFile.IsHdf5(path))
        {
            return MeshFile.Read(path, new() { Size = Size, Order = order, Coincident = Coincident }, run);
        }

        // A crack in a result was accepted when the result was made.
        var stored = ResultFile.ReadMesh(path);
        var coincident = Coincident == CoincidentNodes.Merge ? Coincident : CoincidentNodes.Keep;
        return MeshBuilder.FromArrays(
            stored.Dimension, stored.Points, stored.Cells, stored.Regions, coincident, run,
            stored.Order, stored.RegionNames, path);
    }
}
