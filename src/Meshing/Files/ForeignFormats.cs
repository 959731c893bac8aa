using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files;

/// <summary>Formats that are not read, but known well enough to give their name and a way in.</summary>
internal static partial class ForeignFormats
{
    private const int FirstLineLetters = 80;

    // FreeFem++'s format is the quickest to write: three counts, the points with a label, the cells with their region.
    private const string FromMatlab = "Write its points p (2 × N) and triangles t (4 × M, with the subdomain last), as "
        + "PDE Toolbox has them, to a file that is read: f = fopen('mesh.msh', 'w'); "
        + @"fprintf(f, '%d %d 0\n', size(p, 2), size(t, 2)); fprintf(f, '%.17g %.17g 0\n', p); "
        + @"fprintf(f, '%d %d %d %d\n', t); fclose(f);";

    private const string AsStep = "Export the solid as STEP.";

    public static InputException Explain(string path, ReadOnlySpan<byte> bytes) => new($"{path}: " + bytes switch
    {
        [] => "the file is empty; write the mesh again.",
        _ when Identify(path, bytes) is var (name, wayIn) => $"this is {name}, which is not read. {wayIn}",
        _ when MeshFormats.IsHdf5(bytes) => "HDF5 is read only from a plain file, not through gzip or a pipe.",
        [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] or [0xFD, (byte)'7', (byte)'z', ..]
            or [(byte)'B', (byte)'Z', (byte)'h', ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] =>
            "the file is compressed, and not just by gzip; unpack it first.",
        _ when bytes[..Math.Min(bytes.Length, FirstLineLetters)].IndexOf("\u00A0"u8) >= 0 =>
            "it starts with text that has non-breaking spaces; replace them by plain ones.",
        _ when MeshFormats.Extension(path) == ".stl" =>
            "it is no STL text, and its length does not fit the number of facets of a binary STL file; it may be cut "
            + "off, so export it again.",
        _ => "the format is not known. Known are Gmsh, Medit, TetGen, Triangle, Abaqus, VTK, VTU, FreeFem++, COMSOL, "
            + "Netgen, MFEM, Nastran, UNV, MED, results of mklte, STEP, IGES, BREP, STL, and Gmsh scripts named *.geo.",
    });

    /// <summary>Whether an HDF5 file is a MED file. Throws if it is of a format that is only known by name.</summary>
    public static bool IsMed(string path)
    {
        using var stream = InputFile.Open(path, "mesh file");
        byte[] head = new byte[MeshFormats.HeadBytes];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        if (head.AsSpan().IndexOf("format_version"u8) >= 0)
        {
            return false;
        }

        return Identify(path, head) is null
            ? MeshFormats.Extension(path) == ".med" || head.AsSpan().IndexOf("ENS_MAA"u8) >= 0
            : throw Explain(path, head);
    }

    private static string ConvertWithMeshio(string path, string format, string output = "mesh.vtu")
    {
        string unpack = Gzip.InnerName(path) == path ? "" : "unpack it and ";
        return $"With meshio, {unpack}convert it: "
            + $"meshio convert --input-format {format} {ShellWord.OfPath(Gzip.InnerName(path))} {output}";
    }

    private static (string Name, string WayIn)? Identify(string path, ReadOnlySpan<byte> bytes)
    {
        string head = MeshFormats.Head(bytes), extension = MeshFormats.Extension(path);
        bool isHdf5 = MeshFormats.IsHdf5(bytes);
        return (Signature().Match(head).Groups[1].Value, extension) switch
        {
            ("CDF", _) or (_, ".exo" or ".e" or ".ex2" or ".g" or ".gen") => ("an Exodus mesh", Exodus()),
            _ when isHdf5 && head.Contains("num_el_blk", StringComparison.Ordinal) => ("an Exodus mesh", Exodus()),
            (_, ".cgns") => ("a CGNS file", "Open it in Gmsh or ParaView, and save it as .msh or .vtu."),
            _ when isHdf5 => null,
            _ when head.Contains("<Xdmf", StringComparison.Ordinal) => ("an XDMF file", Mesh("xdmf")),
            _ when head.Contains("<dolfin", StringComparison.Ordinal) => ("a DOLFIN XML file", Mesh("dolfin-xml")),
            ("MATLAB" or "# Created by Octave", _) or (_, ".mat") => ("a MATLAB file", FromMatlab),
            ("(", _) => ("an Ansys Fluent mesh", "Export it as Nastran or Abaqus, unless meshio wrote it, as it does "
                + $"by default for the name .msh. {Mesh("ansys")}"),
            ("/COM" or "/PREP7", _) or (_, ".cdb") => ("an Ansys archive", "Export the mesh as Nastran or Abaqus."),
            ("NDIME", _) or (_, ".su2") => ("an SU2 mesh", Mesh("su2")),
            ("ply", _) => ("a PLY surface", Surface("ply")),
            ("OFF", _) => ("an OFF surface", Surface("off")),
            ("mtllib" or "v" or "o", _) or (_, ".obj") => ("a Wavefront OBJ surface", Surface("obj")),
            ("glTF", _) or (_, ".gltf" or ".3mf" or ".wrl" or ".dae") =>
                ("a surface for graphics", "Export it as STL."),
            ("algebraic3d" or "splinecurves2d", _) =>
                ("Netgen's geometry", "Mesh it in Netgen, and give the .vol file."),
            (_, ".mph" or ".mphbin") => ("a binary COMSOL file", "Export the mesh as text, a .mphtxt file."),
            (_, ".x_t" or ".x_b" or ".sat" or ".sldprt" or ".fcstd" or ".ipt" or ".f3d" or ".dxf" or ".dwg") =>
                ("a CAD program's own format", AsStep),
            _ => null,
        };

        string Mesh(string format) => ConvertWithMeshio(path, format);

        string Exodus() => $"meshio needs the Python package netCDF4 for it, and merges its blocks. {Mesh("exodus")}";

        string Surface(string format) => "A closed surface is taken as STL, and plane triangles as .vtu. "
            + ConvertWithMeshio(path, format, "part.stl");
    }

    [GeneratedRegex(
        @"\A(?>(?:\s*[#%](?! Created by Octave).*)*)\s*(CDF(?=[\x01\x02\x05])|MATLAB|# Created by Octave|\((?=[0-9]+ )"
        + @"|/COM|/PREP7|NDIME|ply(?=\s)|OFF(?=\s)|mtllib|[vo](?= )|glTF|algebraic3d|splinecurves2d)")]
    private static partial Regex Signature();
}
