using System.Text;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Gmsh;
using static System.FormattableString;

namespace MklTE.Meshing.Files.Cad;

/// <summary>
/// Has gmsh mesh geometry, in a private folder. Our scripts name only files of that folder, so no text of the user's
/// ever becomes part of a script.
/// </summary>
internal static class CadMesher
{
    // Fragments make solids that touch share their faces.
    private const string StepScript = """
        SetFactory("OpenCASCADE");
        Merge "model.step";
        solids() = Volume{:};
        sheets() = Surface{:};
        If (#solids() > 1)
          BooleanFragments{ Volume{solids()}; Delete; }{ }
        ElseIf (#solids() == 0 && #sheets() > 1)
          BooleanFragments{ Surface{sheets()}; Delete; }{ }
        EndIf
        Mesh.CharacteristicLengthFromPoints = 0;

        """;

    // The facets are split into patches at edges sharper than 40 degrees, and each patch is meshed anew.
    private const string StlScript = """
        Merge "model.stl";
        ClassifySurfaces{40 * Pi / 180, 1, 1, Pi};
        CreateGeometry;
        Surface Loop(1) = Surface{:};
        Volume(1) = {1};

        """;

    /// <summary>
    /// A script runs where it lies, so that it finds the files it names, unless it must be recoded for gmsh.
    /// </summary>
    public static RawMesh FromScript(string path, byte[] bytes, MeshReadOptions options, Run run)
    {
        var text = TextDecoder.Narrow(bytes);
        bool bareReturns = text.Contains((byte)'\r') && !text.Contains((byte)'\n');
        if (bareReturns)
        {
            text.AsSpan().Replace((byte)'\r', (byte)'\n');
        }

        return text.Count == bytes.Length && text.Array == bytes && !bareReturns
            ? Generate(path, new(Path.GetFullPath(path)), "", options, run)
            : Generate(path, new("model.geo", [.. text]), "Include \"model.geo\";\n", options, run);
    }

    public static RawMesh FromStep(string path, byte[] bytes, MeshReadOptions options, Run run) =>
        Generate(path, new("model.step", [.. TextDecoder.Narrow(bytes)]), StepScript, options, run);

    /// <summary>Each body becomes a region. Facets say nothing of curvature, so the cells stay straight.</summary>
    public static RawMesh FromStl(string path, byte[] bytes, MeshReadOptions options, Run run)
    {
        var bodies = new List<RawMesh>();
        foreach (string facets in StlSurface.Read(path, bytes, run.Workers).Bodies())
        {
            var model = new Model("model.stl", Encoding.ASCII.GetBytes(facets));
            bodies.Add(Generate(path, model, StlScript, options with { Order = 1 }, run));
            foreach (var block in bodies[^1].Blocks)
            {
                Array.Fill(block.Regions, bodies.Count);
            }
        }

        return RawMesh.Join(path, bodies);
    }

    // Untangling can take a hundred times as long as meshing, and bends inner cells too, so it is a second resort.
    private static RawMesh Generate(string source, Model model, string script, MeshReadOptions options, Run run)
    {
        run.Report($"meshing {Path.GetFileName(source)} with gmsh");
        var mesh = RunScript(source, model, script + Settings(options), run);
        if (options.Order == 1 || !MeshBuilder.HasTangledCell(mesh, run))
        {
            return mesh;
        }

        run.Report("untangling curved cells with gmsh; a smaller --size avoids this");
        return RunScript(source, model, script + Settings(options) + "Mesh.HighOrderOptimize = 1;\n", run);
    }

    private static RawMesh RunScript(string source, Model model, string script, Run run)
    {
        string? folder = null;
        try
        {
            folder = Directory.CreateTempSubdirectory("mklte-gmsh-").FullName;
            string settings = Path.Combine(folder, "mklte.geo"), output = Path.Combine(folder, "mesh.msh");
            File.WriteAllText(settings, script);
            if (model.Content is not null)
            {
                File.WriteAllBytes(Path.Combine(folder, model.Path), model.Content);
            }

            string[] inputs = model.Content is null ? [model.Path, settings] : [settings];
            GmshProgram.Run(
                source, [.. inputs, "-3", "-v", "1", "-nopopup", "-format", "msh41", "-o", output], folder,
                run.Cancellation);
            return File.Exists(output)
                ? GmshReader.Read(
                    new(source, InputFile.Read(output, "mesh from gmsh", Scanner.MaxFileBytes, run.Workers)), run)
                : throw new InputException($"{source}: gmsh wrote no mesh; if the script ends with Exit, remove that.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ResourceException(
                $"Cannot write files for gmsh in {Path.GetTempPath()}; free some space or set TMPDIR.", error);
        }
        finally
        {
            if (folder is not null)
            {
                Directory.Delete(folder, recursive: true);
            }
        }
    }

    // These come after the user's script, so they hold over its own settings. One thread makes the mesh repeatable.
    private static string Settings(MeshReadOptions options) =>
        "Mesh.Binary = 1;\nMesh.MshFileVersion = 4.1;\nGeneral.NumThreads = 1;\n"
        + (options.Size is { } size
            ? Invariant($"Mesh.CharacteristicLengthMax = {size:R};\nMesh.CharacteristicLengthFactor = 1;\n")
            : "")
        + (options.Order > 1 ? $"Mesh.ElementOrder = {options.Order};\nMesh.SecondOrderIncomplete = 0;\n" : "");

    /// <summary>With content, it is put into the folder for our script to load. Without, gmsh reads it first.</summary>
    private sealed record Model(string Path, byte[]? Content = null);
}
