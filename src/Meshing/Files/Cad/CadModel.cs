using System.Text.RegularExpressions;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Gmsh;

namespace MklTE.Meshing.Files.Cad;

/// <summary>Geometry that gmsh meshes: at the size given, at its own, or at one chosen from a draft.</summary>
internal abstract partial class CadModel(string source)
{
    private const string FollowCurves = "Mesh.CharacteristicLengthFromCurvature = 20;\n";
    private const string SturdierSurfaces = "Mesh.Algorithm = 1;\n";
    private const string SizeFactor = "Mesh.CharacteristicLengthFactor";
    private const string Halved = $"{SizeFactor} = {SizeFactor} / 2;\n";

    // Where it cannot succeed, gmsh's own limits keep it trying for many minutes.
    private const string Untangling = "Mesh.HighOrderOptimize = 1;\nMesh.HighOrderNumLayers = 3;\n"
        + "Mesh.HighOrderPassMax = 6;\nMesh.HighOrderIterMax = 30;\n";

    // Gmsh mostly fails where facets are so coarse that they cut each other. What is tried then, in this order.
    private static readonly string[] Remedies =
    [
        FollowCurves,
        FollowCurves + SturdierSurfaces + Halved,
        FollowCurves + Halved + Halved + "Mesh.Algorithm3D = 10;\n",
    ];

    // A few tangled cells are mostly bad luck, which a slightly finer mesh does not share.
    private static readonly string[] OtherMeshes =
        [.. new[] { "0.9", "0.8", "0.7" }.Select(share => $"{SizeFactor} = {share} * {SizeFactor};\n")];

    protected string Source => source;

    /// <summary>Whether the model says how fine its mesh is to be.</summary>
    protected virtual bool StatesSizes => false;

    public Mesh Mesh(MeshReadOptions options, Run run)
    {
        run.Report($"meshing {Path.GetFileName(source)} with gmsh");
        if (options.Size is not null || StatesSizes || options.ChooseSize is not { } choose)
        {
            return Fitted(new(options.Size), options, run);
        }

        var draft = Mesh(new(null, IsDraft: true), options with { Order = 1 }, run.Step(""));
        var (edge, thenHalve) = choose(draft);
        run.Report(FormattableString.Invariant($"meshing {Path.GetFileName(source)} with gmsh at size {edge:g3}"));
        var mesh = Fitted(new(edge, IsChosen: true), options, run);
        if (options.FitShape is not null && AffordableEdge(mesh, run) is var shorter && shorter < edge / 1.5)
        {
            mesh = Fitted(new(shorter, IsChosen: true), options, run);
        }

        return thenHalve ? UniformRefinement.Refine(mesh, run.Workers) : mesh;
    }

    protected abstract Mesh Mesh(CadSize size, MeshReadOptions options, Run run);

    /// <summary>The mesh if it passes the checks, or else null and no warning.</summary>
    protected static Mesh? TryBuild(RawMesh raw, MeshReadOptions options, Run run)
    {
        var trial = run.Step("");
        try
        {
            var mesh = options.Build(raw, trial);
            trial.Warnings.ToList().ForEach(run.Warn);
            return mesh;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Runs gmsh on the model, and again with each remedy for as long as it fails.</summary>
    protected GmshFile Generate(
        Func<string, string[]> prepare, Func<string, string> script, CadSize size, MeshReadOptions options, Run run)
    {
        string settings = size.Commands(options.Order)
            + (options.Order > 1 ? $"Mesh.ElementOrder = {options.Order};\nMesh.SecondOrderIncomplete = 0;\n" : "");
        var first = Attempt("");
        var outcome = first;
        foreach (string remedy in Remedies.TakeWhile(_ => MayPassAnotherWay(outcome)))
        {
            run.Report("gmsh failed; trying smaller cells");
            outcome = Attempt(remedy);
        }

        if (outcome.Complaint is null && first.Complaint is not null && size is { Edge: not null, IsChosen: false })
        {
            run.Warn($"{source}: gmsh could not mesh it at the size given, so some or all cells are smaller.");
        }

        // Our checks say best what is wrong with a mesh that gmsh has finished.
        return (outcome.Complaint is null ? outcome.File : first.File) ?? throw new InputException(
            $"{source}: gmsh could not mesh it; open it in Gmsh and correct it. {first.Complaint}");

        GmshOutcome Attempt(string remedy) =>
            Untangled(more => GmshFolder.Run(source, prepare, script(settings + remedy + more), run), options, run);
    }

    private Mesh Fitted(CadSize size, MeshReadOptions options, Run run)
    {
        Mesh Remesh(double? cellsPerCircle, int degree, Run step)
        {
            var asked = options with { Size = cellsPerCircle is null ? options.Size : null, Order = degree };
            return Blending.Of(Mesh(size with { CellsPerCircle = cellsPerCircle }, asked, step), step.Workers);
        }

        return options.FitShape?.Invoke(Remesh) ?? Remesh(null, options.Order, run);
    }

    // Many narrow facets force many cells whatever the size, and those reach far into the body as needles, which
    // bisection cannot mend cheaply. At this edge length the inside takes half as many again.
    private static double AffordableEdge(Mesh mesh, Run run)
    {
        const double CellsPerCubedEdge = 5, Share = 0.5;
        return mesh is { Dimension: 3, Curved: null }
            ? Math.Cbrt(CellsPerCubedEdge * MeshSummary.Of(mesh, run.Workers).Measure / (Share * mesh.CellCount))
            : double.PositiveInfinity;
    }

    // No other size helps against a fault in a script or in a file.
    private static bool MayPassAnotherWay(GmshOutcome outcome) =>
        outcome.Complaint is { } complaint && !ReadingFault().IsMatch(complaint);

    private static bool IsTangled(GmshFile file, MeshReadOptions options, Run run) =>
        options.Order > 1 && MeshBuilder.TangledCells(file.Mesh, run.Step(""), options.Omit).Tangled.Length > 0;

    // Untangling takes far longer than meshing, and bends inner cells too, so it is a second resort. Straight cells
    // miss the shape, so they are the last.
    private GmshOutcome Untangled(Func<string, GmshOutcome> generate, MeshReadOptions options, Run run)
    {
        var plain = generate("");
        if (plain.File is { Dimension: 2, ModelDimension: 3 })
        {
            return new(null, "It made no cells in the volume.");
        }

        if (plain.File is not { } file || !IsTangled(file, options, run))
        {
            return plain;
        }

        // Untangling slides nodes along the curves, which spoils how well the cells follow them.
        foreach (string change in options.FitShape is null ? [] : OtherMeshes)
        {
            if (generate(change) is { File: { } other } && !IsTangled(other, options, run))
            {
                return new(other);
            }
        }

        run.Report("untangling curved cells with gmsh; a smaller `size` avoids this");
        if (generate(Untangling) is { File: { } untangled } && !IsTangled(untangled, options, run))
        {
            return new(untangled);
        }

        if (Straightening.Of(file.Mesh, options.Omit, run.Step("")) is not var (straightened, count))
        {
            return new(file, "A curved cell is tangled.");
        }

        run.Warn($"{source}: {count} curved cells could not be untangled, as happens at the tip of a cone, and are "
            + "taken as straight. There the mesh follows the shape only as well as linear cells do.");
        return new(file with { Mesh = straightened });
    }

    [GeneratedRegex(@"', line [0-9]+|Error loading|Could not read|Unable to open")]
    private static partial Regex ReadingFault();
}
