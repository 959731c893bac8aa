using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Abaqus;
using MklTE.Meshing.Files.Cad;
using MklTE.Meshing.Files.Gmsh;
using MklTE.Meshing.Files.Vtk;

namespace MklTE.Meshing.Files;

/// <summary>Reads a mesh of any known format, or has gmsh make one from geometry.</summary>
internal static class MeshFile
{
    /// <summary>The mesh in the file, cleaned, checked and numbered for locality.</summary>
    public static Mesh Read(string path, MeshReadOptions options, Run run)
    {
        using var phase = run.Enter(Phase.Mesh, $"reading {Path.GetFileName(path)}");
        return MeshBuilder.Build(ReadRaw(path, options, run), options.Coincident, run);
    }

    private static RawMesh ReadRaw(string path, MeshReadOptions options, Run run)
    {
        byte[] bytes = InputFile.Read(path, "mesh file", Scanner.MaxFileBytes, run.Workers);
        var format = MeshFormats.Detect(path, bytes);
        if (options.Size is not null && !format.IsGeometry() && format != MeshFormat.Unknown)
        {
            run.Warn($"{path} already holds a mesh, so the size is not used; --refine makes it finer.");
        }

        return format switch
        {
            MeshFormat.Gmsh => GmshReader.Read(Text(), run),
            MeshFormat.Medit => MeditReader.Read(Text(), run.Workers),
            MeshFormat.TetGen => TetGenReader.Read(Text(), run.Workers),
            MeshFormat.Abaqus => AbaqusReader.Read(Text(), run),
            MeshFormat.LegacyVtk => LegacyVtkReader.Read(Text(), run.Workers),
            MeshFormat.Vtu => VtuReader.Read(path, TextDecoder.Narrow(bytes), run.Workers),
            MeshFormat.Geo => CadMesher.FromScript(path, bytes, options, run),
            MeshFormat.Step => CadMesher.FromStep(path, bytes, options, run),
            MeshFormat.Stl => CadMesher.FromStl(path, bytes, options, run),
            _ => throw MeshFormats.Unknown(path, bytes),
        };

        Scanner Text() => new(path, TextDecoder.Narrow(bytes));
    }
}
