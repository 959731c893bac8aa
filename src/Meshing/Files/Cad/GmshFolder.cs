using MklTE.Meshing.Files.Gmsh;

namespace MklTE.Meshing.Files.Cad;

/// <summary>What a run of gmsh gave: a mesh, or else its complaint.</summary>
internal sealed record GmshOutcome(GmshFile? File, string? Complaint = null);

/// <summary>
/// One run of gmsh in a private folder. Our scripts name only files of that folder, so no text of the user's ever
/// becomes part of a script.
/// </summary>
internal static class GmshFolder
{
    /// <summary>Where the folder repeats the user's folders.</summary>
    public const string Mirror = "mirror";

    // These come last, so they hold over a script's own settings. One thread makes the mesh repeatable.
    private const string Output = """
        Mesh.Format = 1;
        Mesh.Binary = 1;
        Mesh.MshFileVersion = 4.1;
        Mesh.SaveAll = 1;
        Mesh.PartitionSplitMeshFiles = 0;
        General.NumThreads = 1;

        """;

    /// <param name="source">What messages call the model.</param>
    /// <param name="prepare">Puts the model into the folder, and gives the files that gmsh is to read first.</param>
    /// <param name="script">Our own commands.</param>
    /// <param name="run">For cancellation and warnings.</param>
    public static GmshOutcome Run(string source, Func<string, string[]> prepare, string script, Run run)
    {
        string? folder = null;
        try
        {
            folder = Directory.CreateTempSubdirectory("mklte-gmsh-").FullName;
            string commands = Path.Combine(folder, "mklte.geo"), output = Path.Combine(folder, "mesh.msh");
            File.WriteAllText(commands, $"{script}\n{Output}");
            string[] arguments =
                [.. prepare(folder), commands, "-3", "-v", "1", "-nopopup", "-format", "msh41", "-o", output];
            if (GmshProgram.Run(source, arguments, folder, run.Cancellation) is { } complaint)
            {
                return new(null, complaint);
            }

            return File.Exists(output)
                ? new(GmshReader.Read(
                    new(source, InputFile.Read(output, "mesh from gmsh", Scanner.MaxFileBytes, run.Workers)), run))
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

    /// <summary>Prepares a model of one file, which our script merges.</summary>
    public static Func<string, string[]> Holding(string name, ReadOnlyMemory<byte> content) => folder =>
    {
        File.WriteAllBytes(Path.Combine(folder, name), content.Span);
        return [];
    };

    /// <summary>A message of gmsh with the paths that the user knows.</summary>
    public static string WithoutFolder(string message, string folder) => message
        .Replace(Path.Combine(folder, Mirror), "", StringComparison.Ordinal)
        .Replace(folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
}
