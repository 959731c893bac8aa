using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Meshing.Files.Gmsh;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>Writes a mesh for other programs, in the format that the file's extension names.</summary>
internal static class MeshOutput
{
    public static void CheckName(string path)
    {
        if (!Has(path, ".msh") && !Has(path, ".vtu"))
        {
            throw new InputException($"Cannot write {path}: end the name with .msh for Gmsh or .vtu for ParaView.");
        }
    }

    /// <summary>Cells above order 1 follow the mesh's curved geometry.</summary>
    public static void Write(string path, Mesh mesh, int order, Run run)
    {
        using var phase = run.Enter(Phase.Output, path);
        var space = new LagrangeSpace(mesh, order, run.Workers);
        if (Has(path, ".msh"))
        {
            GmshWriter.Write(path, mesh, space.Basis, space.Points, space.CellNodes, run.Cancellation);
        }
        else
        {
            VtuFile.Write(path, NodalMesh.Of(space), run.Cancellation);
        }
    }

    private static bool Has(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
}
