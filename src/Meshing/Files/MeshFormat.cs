using System.Text;
using MklTE.Meshing.Files.Cad;

namespace MklTE.Meshing.Files;

internal enum MeshFormat
{
    Unknown,
    Gmsh,
    Medit,
    TetGen,
    Abaqus,
    LegacyVtk,
    Vtu,
    Geo,
    Step,
    Stl,
}

/// <summary>Tells formats apart by their content.</summary>
internal static class MeshFormats
{
    /// <summary>So many bytes are enough to get past any comment at the top of a file.</summary>
    private const int HeadBytes = 1 << 16;

    private const int FirstLineBytes = 80;

    /// <summary>A .geo script has no signature and can run programs, so it alone is known by its name.</summary>
    public static MeshFormat Detect(string path, ReadOnlySpan<byte> bytes)
    {
        if (StlSurface.IsBinary(bytes))
        {
            return MeshFormat.Stl;
        }

        if (MeditReader.IsBinary(bytes))
        {
            return MeshFormat.Medit;
        }

        var text = new Scanner(path, TextDecoder.Narrow([.. bytes[..Math.Min(bytes.Length, HeadBytes)]]));
        text.SkipSpace();
        if (StartsWith(text, "# vtk DataFile"))
        {
            return MeshFormat.LegacyVtk;
        }

        text.BlankComments();
        text.SkipSpace();
        return text switch
        {
            _ when StartsWith(text, "$") => MeshFormat.Gmsh,
            _ when StartsWith(text, "<") => MeshFormat.Vtu,
            _ when StartsWith(text, "*") => MeshFormat.Abaqus,
            _ when StartsWith(text, "MeshVersionFormatted") => MeshFormat.Medit,
            _ when StartsWith(text, "ISO-10303-21") => MeshFormat.Step,
            _ when Path.GetExtension(path).Equals(".geo", StringComparison.OrdinalIgnoreCase) => MeshFormat.Geo,
            _ when StartsWith(text, "solid") => MeshFormat.Stl,
            _ when text.Rest.IndexOf("\n$MeshFormat"u8) >= 0 => MeshFormat.Gmsh,
            _ when text.AtNumber() && TetGenReader.IsHeader(text.Line()) => MeshFormat.TetGen,
            _ => MeshFormat.Unknown,
        };
    }

    public static bool IsGeometry(this MeshFormat format) =>
        format is MeshFormat.Geo or MeshFormat.Step or MeshFormat.Stl;

    public static InputException Unknown(string path, ReadOnlySpan<byte> head) => new($"{path}: " + head switch
    {
        [] => "the file is empty; write the mesh again.",
        [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] => "the file is compressed; unpack it first.",
        _ when head[..Math.Min(head.Length, FirstLineBytes)].IndexOf("\u00A0"u8) >= 0 =>
            "it starts with text that has non-breaking spaces; replace them by plain ones.",
        _ => "the format is not known, or the file is damaged. Known are Gmsh, Medit, TetGen, Triangle, Abaqus, VTK, "
            + "VTU, results of mklte, STEP, STL, and Gmsh scripts named *.geo.",
    });

    private static bool StartsWith(Scanner text, string start) =>
        text.Rest.Length >= start.Length && Ascii.EqualsIgnoreCase(text.Rest[..start.Length], start);
}
