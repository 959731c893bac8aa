using System.Text.RegularExpressions;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Gmsh;
using static System.FormattableString;

namespace MklTE.Meshing.Files.Cad;

/// <summary>A .geo script. All of its model is the body, whether or not physical groups cover it.</summary>
internal sealed partial class ScriptModel(string source, byte[] bytes) : CadModel(source)
{
    /// <summary>Gmsh's longest edges lie between these multiples of the size that it aims for.</summary>
    private const double LeastLongestEdge = 0.5, MostLongestEdge = 3;

    // A script that has meshed its model would keep that mesh. Meshing the curves again clears it.
    private const string StartAgain = "If (Mesh.NbNodes > 0)\n  Mesh 1;\nEndIf\n";

    private readonly ScriptFiles files = new(source, bytes);

    protected override bool StatesSizes => !files.AreAllKnown || files.Have(SizeCommand());

    protected override Mesh Mesh(CadSize size, MeshReadOptions options, Run run)
    {
        string restart = size is { Edge: null, CellsPerCircle: null } ? "" : StartAgain;
        string[] Inputs(string folder) => [.. ScriptNames.Arguments(options.Parameters), files.PlaceIn(folder)];
        var file = Generate(Inputs, settings => settings + restart, size, options, run);
        var mesh = Build(file, options, run);
        if (options.Size is { } wanted)
        {
            WarnIfNotHeeded(wanted, mesh, run);
        }

        if (size.CellsPerCircle is not null && files.Have(FixedDivision()))
        {
            run.Warn($"{Source} fixes divisions of its own (Transfinite or Layers). Along those, the error estimates "
                + "are for the shape of the mesh, not for that of the geometry.");
        }

        return mesh;
    }

    // Sizes, fields, structured meshes, the script's own meshing, or a point with a fourth entry.
    [GeneratedRegex(@"MeshSize|Characteristic\s*Length|Background|Transfinite|Layers|ScalingFactor|RefineMesh"
        + @"|\bMesh\s+[123]|\bPoint\s*\([^=;]*=\s*\{(?:[^,;]*,){3}")]
    private static partial Regex SizeCommand();

    [GeneratedRegex(@"Transfinite\s+(Line|Curve)|Layers\s*\{")]
    private static partial Regex FixedDivision();

    // A part outside the groups was either forgotten, or is left over from building the others and overlaps them.
    private Mesh Build(GmshFile file, MeshReadOptions options, Run run)
    {
        var raw = file.Generated(run);
        if (file.UngroupedEntities.Count == 0)
        {
            return options.Build(raw, run);
        }

        string part = $"{Source}: no physical group holds {file.Parts(file.UngroupedEntities)}"
            + (file.EmptyGroups is [var empty, ..] ? $", and the group \"{empty}\" is empty" : "");
        if (TryBuild(raw, options, run) is { } whole)
        {
            if (whole.Regions.Contains(GmshFile.Ungrouped))
            {
                run.Warn($"{part}. That part is kept in the body, as region 0; `omit = 0` leaves it out.");
            }

            return whole;
        }

        HashSet<int> ungrouped = [GmshFile.Ungrouped];
        var blocks = raw.Blocks.Select(block => block.Without(ungrouped)).ToList();
        var grouped = options.Build(raw with { Blocks = blocks }, run);
        run.Warn($"{part}. That part is left out of the body, since its mesh does not fit the rest. If it belongs "
            + "there, join the parts with BooleanFragments.");
        return grouped;
    }

    private void WarnIfNotHeeded(double size, Mesh mesh, Run run)
    {
        double longest = CellQuality.Of(mesh, run.Workers).LongestEdge;
        string? cause = files.Have(FixedDivision()) ? "the script fixes divisions of its own (Transfinite or Layers)"
            : longest > MostLongestEdge * size ? "the script brings or scales a mesh of its own"
            : longest < LeastLongestEdge * size ? "the script, or gmsh for a body this small, asks for smaller cells"
            : null;
        if (cause is not null)
        {
            run.Warn(Invariant($"{Source}: `size = {size:g4}` is ignored in all or part of the mesh, since {cause}. ")
                + Invariant($"The longest edge is {longest:g3}. Change the script, or use `refine`."));
        }
    }
}
