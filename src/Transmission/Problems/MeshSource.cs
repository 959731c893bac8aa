using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files;
using MklTE.Storage;

namespace MklTE.Problems;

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

    /// <summary>The arrays of a client, in any of the layouts that it may use.</summary>
    public RawMesh? Raw { get; init; }

    /// <summary>See <see cref="MeshReadOptions.KeepsOrigins"/>.</summary>
    public bool KeepsOrigins { get; init; }

    public double? Size { get; init; }

    public long? Unknowns { get; init; }

    public int Refine { get; init; }

    public CoincidentNodes Coincident { get; init; }

    /// <summary>The names or numbers of the regions to leave out.</summary>
    public IReadOnlyList<Setting> Omit { get; init; } = [];

    public void Check(string? problemFile)
    {
        if (Domain is null && Path is null && Arrays is null && Raw is null)
        {
            throw new InputException(problemFile is null
                ? "No domain is given. Name a built-in one (`domain = disk`) or a file (`mesh = FILE`)."
                : $"{problemFile} gives no domain. Add a line such as domain = \"disk\" or mesh = \"part.msh\".");
        }

        if (Domain is null && Unknowns is not null)
        {
            throw new InputException(
                "'unknowns' is for built-in domains. A mesh file is made finer by 'refine', a CAD file by 'size'.");
        }

        if (Domain is not null && Omit is [var omitted, ..])
        {
            throw omitted.Error("cannot be omitted: a built-in domain has one region only.");
        }
    }

    /// <summary>The mesh of a built-in domain before it is built or refined; null for any other source.</summary>
    public MeshPlan? Plan(SolveSettings settings) => Size is { } size
        ? Domain?.PlanOfSize(size)
        : Domain?.PlanWithUnknowns(
            Math.Max(1, (Unknowns ?? DefaultUnknowns) / settings.Components(Domain.Dimension)), settings.Order);

    /// <summary>
    /// The mesh before it is refined. The options have what the rest of the problem asks of it.
    /// </summary>
    public Mesh BuildUnrefined(SolveSettings settings, MeshReadOptions options, Run run)
    {
        using var phase = run.Enter(Phase.Mesh, Domain?.Name ?? System.IO.Path.GetFileName(Path) ?? "");
        options = options with { Size = Size, Coincident = Coincident, Omit = Omit.Count > 0 ? Omitted : null };
        options = options with { KeepsOrigins = KeepsOrigins };
        if (Raw is not null)
        {
            MeshFile.WarnOfUnusedSize("`mesh`", options, run);
            return options.BuildGiven(Raw, run);
        }

        return Arrays is var (dimension, points, cells, regions)
            ? MeshBuilder.FromArrays(dimension, points, cells, regions, Coincident, run, omit: options.Omit)
            : Plan(settings)?.Build(run.Workers) ?? Read(Path!, options, run);
    }

    private static Mesh Read(string path, MeshReadOptions options, Run run)
    {
        if (!ResultFile.IsHdf5(path))
        {
            return MeshFile.Read(path, options, run);
        }

        MeshFile.WarnOfUnusedSize(path, options, run);
        if (ForeignFormats.IsMed(path))
        {
            return options.BuildGiven(MedReader.Read(path, run), run);
        }

        // A crack in a result was accepted when the result was made.
        var stored = ResultFile.ReadMesh(path);
        var coincident = options.Coincident == CoincidentNodes.Merge ? CoincidentNodes.Merge : CoincidentNodes.Keep;
        return MeshBuilder.FromArrays(
            stored.Dimension, stored.Points, stored.Cells, stored.Regions, coincident, run,
            stored.Order, stored.RegionNames, path, options.Omit, options.KeepsOrigins);
    }

    private IEnumerable<int> Omitted(IReadOnlySet<int> present, IReadOnlyDictionary<int, string> names) =>
        Omit.SelectMany(name => RegionDescription.NumbersOf(name, present, names));
}
