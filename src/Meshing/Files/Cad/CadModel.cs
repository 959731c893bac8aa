using System.Text.RegularExpressions;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Gmsh;

namespace MklTE.Meshing.Files.Cad;

/// <summary>Geometry that gmsh meshes: at the size given, at its own, or at one chosen from a draft.</summary>
internal abstract partial class CadModel(string source)
{
    private const string FollowCurves = "Mesh.CharacteristicLengthFromCurvature = 20;\n";
    private const string SturdierSurfaces = "Mesh.Algorithm = 1;\n";
    private const string Halved = "Mesh.CharacteristicLengthFactor = Mesh.CharacteristicLengthFactor / 2;\n";

    // Gmsh mostly fails where facets are so coarse that they cut each other. What is tried then, in this order.
    private static readonly string[] Remedies =
    [
        FollowCurves,
        FollowCurves + SturdierSurfaces + Halved,
        FollowCurves + Halved + Halved + "Mesh.Algorithm3D = 10;\n",
    ];

    protected string Source => source;

    /// <summary>Whether the model says how fine its mesh is to be.</summary>
    protected virtual bool StatesSizes => false;

    public Mesh Mesh(MeshReadOptions options, Run run)
    {
        run.Report($"meshing {Path.GetFileName(source)} with gmsh");
        if (options.Size is not null || StatesSizes || options.ChooseSize is not { } choose)
        {
            return Mesh(new(options.Size), options, run);
        }

        var draft = Mesh(new(null, IsDraft: true), options with { Order = 1 }, run.Step(""));
        var (edge, thenHalve) = choose(draft);
        run.Report(FormattableString.Invariant($"meshing {Path.GetFileName(source)} with gmsh at size {edge:g3}"));
        var mesh = Mesh(new(edge, IsChosen: true), options, run);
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

        // Untangling can take a hundred times as long as meshing, and bends inner cells too, so it is a second resort.
        GmshOutcome Attempt(string remedy)
        {
            var plain = Judged(GmshFolder.Run(source, prepare, script(settings + remedy), run), options, run);
            if (plain.File is null || plain.Complaint is null)
            {
                return plain;
            }

            run.Report("untangling curved cells with gmsh; a smaller --size avoids this");
            string untangling = script($"{settings}{remedy}Mesh.HighOrderOptimize = 1;\n");
            var untangled = Judged(GmshFolder.Run(source, prepare, untangling, run), options, run);
            return untangled.File is null ? plain : untangled;
        }
    }

    // No other size helps against a fault in a script or in a file.
    private static bool MayPassAnotherWay(GmshOutcome outcome) =>
        outcome.Complaint is { } complaint && !ReadingFault().IsMatch(complaint);

    private static GmshOutcome Judged(GmshOutcome outcome, MeshReadOptions options, Run run) => outcome.File switch
    {
        { Dimension: 2, ModelDimension: 3 } => new(null, "It made no cells in the volume."),
        { } file when options.Order > 1 && MeshBuilder.HasTangledCell(file.Mesh, run.Step(""), options.Omit) =>
            new(file, "A curved cell is tangled."),
        _ => outcome,
    };

    [GeneratedRegex(@"', line [0-9]+|Error loading|Could not read|Unable to open")]
    private static partial Regex ReadingFault();
}
