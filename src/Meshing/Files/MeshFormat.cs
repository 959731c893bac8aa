using System.Text;
using System.Text.RegularExpressions;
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
    FreeFem,
    Comsol,
    Netgen,
    Mfem,
    Nastran,
    Universal,
    Geo,
    Step,
    Iges,
    Brep,
    Stl,
}

/// <summary>Tells formats apart by their content.</summary>
internal static partial class MeshFormats
{
    /// <summary>So many bytes are enough to get past any comment at the top of a file.</summary>
    public const int HeadBytes = 1 << 16;

    /// <summary>A .geo script has no signature and can run programs, so it alone is known by its name.</summary>
    public static MeshFormat Detect(string path, ReadOnlySpan<byte> bytes)
    {
        if (StlFile.IsBinary(bytes, spareBytes: 0))
        {
            return MeshFormat.Stl;
        }

        if (MeditReader.IsBinary(bytes))
        {
            return MeshFormat.Medit;
        }

        string extension = Extension(path), head = Head(bytes);
        if (IsHdf5(bytes))
        {
            return MeshFormat.Unknown;
        }

        var format = OfText(head, extension);
        bool mayBeStl = format is MeshFormat.Unknown or MeshFormat.Abaqus or MeshFormat.Vtu;
        return mayBeStl && StlFile.IsBinary(bytes) ? MeshFormat.Stl : format;
    }

    public static bool IsHdf5(ReadOnlySpan<byte> bytes) => bytes is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];

    /// <summary>In small letters, and without that of gzip.</summary>
    public static string Extension(string path) => Path.GetExtension(Gzip.InnerName(path)).ToLowerInvariant();

    /// <summary>The start of a file with a letter for each byte, and \n at the ends of lines.</summary>
    public static string Head(ReadOnlySpan<byte> bytes) =>
        Encoding.Latin1.GetString(TextDecoder.Narrow([.. bytes[..Math.Min(bytes.Length, HeadBytes)]]))
            .Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    private static MeshFormat OfText(string head, string extension)
    {
        string text = Comment().Replace(head, "").TrimStart();
        return text switch
        {
            _ when StartsWith(head.TrimStart(), "# vtk DataFile") => MeshFormat.LegacyVtk,
            _ when StartsWith(text, "$MeshFormat") => MeshFormat.Gmsh,
            _ when StartsWith(text, "<") => OtherXml().IsMatch(text) ? MeshFormat.Unknown : MeshFormat.Vtu,
            _ when StartsWith(text, "*") => MeshFormat.Abaqus,
            _ when StartsWith(text, "MeshVersionFormatted") => MeshFormat.Medit,
            _ when StartsWith(text, "ISO-10303-21") => MeshFormat.Step,
            _ when StartsWith(text, "MFEM ") => MeshFormat.Mfem,
            _ when NetgenStart().IsMatch(text) => MeshFormat.Netgen,
            _ when BrepStart().IsMatch(text) => MeshFormat.Brep,
            _ when IgesStart().IsMatch(head) => MeshFormat.Iges,
            _ when extension is ".geo" or ".geo_unrolled" =>
                NetgenGeometry().IsMatch(text) ? MeshFormat.Unknown : MeshFormat.Geo,
            _ when StartsWith(text, "solid") => MeshFormat.Stl,
            _ when text.Contains("\n$MeshFormat", StringComparison.Ordinal) => MeshFormat.Gmsh,
            _ when NastranEntry().IsMatch(text) || extension is ".bdf" or ".nas" && text != "" => MeshFormat.Nastran,
            _ when StartsWith(text, "$") => MeshFormat.Gmsh,
            _ when UniversalStart().IsMatch(text) => MeshFormat.Universal,
            _ when ComsolStart().IsMatch(text) => MeshFormat.Comsol,
            _ => OfCounts(Counts().Match(text).Groups[1].Captures.Count, extension),
        };
    }

    // Both start with a line of counts, but TetGen's files come as a pair with fixed names.
    private static MeshFormat OfCounts(int counts, string extension) => counts switch
    {
        0 => MeshFormat.Unknown,
        3 when extension is not (".node" or ".ele") => MeshFormat.FreeFem,
        _ => MeshFormat.TetGen,
    };

    private static bool StartsWith(string text, string start) =>
        text.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("#.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"<(Xdmf|dolfin)\b")]
    private static partial Regex OtherXml();

    [GeneratedRegex(@"\Amesh3d\s")]
    private static partial Regex NetgenStart();

    [GeneratedRegex(@"\A(algebraic3d|splinecurves2d)")]
    private static partial Regex NetgenGeometry();

    [GeneratedRegex(@"\A(DBRep_DrawableShape|CASCADE Topology)")]
    private static partial Regex BrepStart();

    [GeneratedRegex(@"\A\n*.{72}S[ 0]{6}1\s")]
    private static partial Regex IgesStart();

    [GeneratedRegex(@"^ {0,4}(BEGIN BULK|CEND|GRID[*, \t]+[0-9])", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex NastranEntry();

    [GeneratedRegex(@"\A-1[ \t]*\n\s*[0-9]+\s")]
    private static partial Regex UniversalStart();

    [GeneratedRegex(@"\A0[ \t]+1\s+[0-9]+\s+[0-9]+[ \t]+[A-Za-z]")]
    private static partial Regex ComsolStart();

    // NumPy's savetxt writes whole numbers as 4.900e+01.
    [GeneratedRegex(@"\A(?:((?>[0-9]+(?:\.[0-9]+[eE]\+[0-9]+|\.0*)?))[ \t]*){2,4}(?:\n|\z)")]
    private static partial Regex Counts();
}
