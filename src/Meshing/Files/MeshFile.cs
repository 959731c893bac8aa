using MklTE.Meshing.Checks;
using MklTE.Meshing.Files.Abaqus;
using MklTE.Meshing.Files.Cad;
using MklTE.Meshing.Files.Gmsh;
using MklTE.Meshing.Files.Nastran;
using MklTE.Meshing.Files.Vtk;

namespace MklTE.Meshing.Files;

/// <summary>Reads a mesh of any known format, or has gmsh make one from geometry.</summary>
internal static class MeshFile
{
    /// <summary>The mesh in the file, cleaned, checked and numbered for locality.</summary>
    public static Mesh Read(string path, MeshReadOptions options, Run run)
    {
        using var phase = run.Enter(Phase.Mesh, $"reading {Path.GetFileName(path)}");
        var (geometry, raw) = Load(path, options, run);
        return geometry?.Mesh(options, run) ?? options.BuildGiven(raw!, run);
    }

    /// <summary>The content of a file, unpacked if gzip has packed it.</summary>
    public static byte[] Bytes(string path, Workers workers, CancellationToken cancellation = default)
    {
        byte[] bytes = InputFile.Read(path, "mesh file", Scanner.MaxFileBytes, workers);
        return Gzip.IsPacked(bytes) ? Gzip.Unpack(path, bytes, cancellation) : bytes;
    }

    public static void WarnOfUnusedSize(string path, MeshReadOptions options, Run run)
    {
        if (options.Size is not null)
        {
            run.Warn($"{path} already holds a mesh, so the size is not used; `refine` makes it finer.");
        }
    }

    // A step of its own, so that the bytes of a large file are free before its mesh is built.
    private static (CadModel? Geometry, RawMesh? Raw) Load(string path, MeshReadOptions options, Run run)
    {
        byte[] bytes = Bytes(path, run.Workers, run.Cancellation);
        var format = MeshFormats.Detect(path, bytes);
        CadModel? geometry = format switch
        {
            MeshFormat.Geo => new ScriptModel(path, bytes),
            MeshFormat.Step or MeshFormat.Iges or MeshFormat.Brep => SolidModel.Read(path, bytes, format, run),
            MeshFormat.Stl => StlModel.Read(path, bytes, run),
            _ => null,
        };
        if (geometry is not null)
        {
            return (geometry, null);
        }

        var raw = ReadMesh(path, bytes, format, options, run);
        WarnOfUnusedSize(path, options, run);
        return (null, raw);
    }

    private static RawMesh ReadMesh(string path, byte[] bytes, MeshFormat format, MeshReadOptions options, Run run)
    {
        return format switch
        {
            MeshFormat.Gmsh => GmshReader.Read(Text(), run).Whole(options.UsesRegionNumbers, run),
            MeshFormat.Medit => MeditReader.Read(Text(), run.Workers),
            MeshFormat.TetGen => TetGenReader.Read(Text(), run.Workers),
            MeshFormat.Abaqus => AbaqusReader.Read(Text(), run),
            MeshFormat.LegacyVtk => LegacyVtkReader.Read(Text(), run.Workers),
            MeshFormat.Vtu => ReadVtu(),
            MeshFormat.FreeFem => FreeFemReader.Read(Text()),
            MeshFormat.Comsol => ComsolReader.Read(Text()),
            MeshFormat.Netgen => NetgenReader.Read(Text(), run),
            MeshFormat.Mfem => MfemReader.Read(Text()),
            MeshFormat.Nastran => NastranReader.Read(Text(), run),
            MeshFormat.Universal => UniversalReader.Read(Text(), run),
            _ => throw ForeignFormats.Explain(path, bytes),
        };

        Scanner Text() => new(path, TextDecoder.Narrow(bytes));

        RawMesh ReadVtu()
        {
            VtuPieces.WarnIfOneOfSeveral(path, run);
            return VtuReader.Read(path, TextDecoder.Narrow(bytes), run.Workers);
        }
    }
}
