using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Gmsh;

namespace MklTE.Meshing.Files;

/// <summary>Reads a mesh of any known format.</summary>
internal static class MeshFile
{
    /// <summary>The mesh in the file, cleaned, checked and numbered for locality.</summary>
    public static Mesh Read(string path, MeshReadOptions options, Run run)
    {
        using var phase = run.Enter(Phase.Mesh, $"reading {Path.GetFileName(path)}");
        return MeshBuilder.Build(GmshReader.Read(Scanner.Open(path, run.Workers), run), options.Coincident, run);
    }
}
