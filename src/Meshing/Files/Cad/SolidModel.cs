using System.Text;
using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files.Cad;

/// <summary>
/// A STEP, IGES or BREP file. Each of its solids, or in the plane each of its faces, becomes a region.
/// </summary>
internal sealed partial class SolidModel(string source, string name, ArraySegment<byte> content) : CadModel(source)
{
    // IGES mostly has loose faces, which are sewn. Of several shells nothing says which are cavities, so only one
    // solid is made in that way. Fragments make solids that touch share their faces.
    private string Script => $$"""
        SetFactory("OpenCASCADE");
        Merge "{{name}}";
        solids() = Volume{:};
        sheets() = Surface{:};
        sides() = {General.MaxX - General.MinX, General.MaxY - General.MinY, General.MaxZ - General.MinZ};
        diagonal = Sqrt(sides(0)^2 + sides(1)^2 + sides(2)^2);
        If (#solids() == 0 && Min(sides(0), Min(sides(1), sides(2))) > 1e-4 * diagonal)
          Delete Model;
          Geometry.Tolerance = 1e-6 * diagonal;
          Geometry.OCCSewFaces = 1;
          Geometry.OCCMakeSolids = 1;
          Merge "{{name}}";
          Geometry.Tolerance = 1e-8;
          solids() = Volume{:};
          If (#solids() > 1)
            Delete{ Volume{solids()}; }
          EndIf
        ElseIf (#solids() > 1)
          BooleanFragments{ Volume{solids()}; Delete; }{ }
        ElseIf (#solids() == 0 && #sheets() > 1)
          BooleanFragments{ Surface{sheets()}; Delete; }{ }
        EndIf
        Mesh.CharacteristicLengthFromPoints = 0;
        Mesh.CharacteristicLengthMax = diagonal / 10;

        """;

    public static SolidModel Read(string path, byte[] bytes, MeshFormat format, Run run)
    {
        var text = TextDecoder.NarrowLines(bytes);
        if (!IsWhole(Encoding.Latin1.GetString(text), format))
        {
            throw new InputException($"{path}: the file is cut off before its last entry; copy or export it again.");
        }

        if (format != MeshFormat.Brep)
        {
            run.Warn(CadUnit.Notice(path, format == MeshFormat.Step ? CadUnit.OfStep(text) : CadUnit.OfIges(text)));
        }

        return new(path, $"model.{format.Name()}", text);
    }

    protected override Mesh Mesh(CadSize size, MeshReadOptions options, Run run)
    {
        var file = Generate(GmshFolder.Holding(name, content), settings => Script + settings, size, options, run);
        return options.Build(file.Generated(run), run);
    }

    // On a file without its end, gmsh may take what is there for the whole, or never return.
    private static bool IsWhole(string text, MeshFormat format) => format switch
    {
        MeshFormat.Step => text.Contains("END-ISO-10303-21", StringComparison.OrdinalIgnoreCase),
        MeshFormat.Iges => IgesEnd().IsMatch(text),
        _ => text.Contains("TShapes", StringComparison.Ordinal)
            && BrepRoot().IsMatch(text[(text.LastIndexOf('*') + 1)..]),
    };

    [GeneratedRegex("^.{72}T[ 0]*1", RegexOptions.Multiline)]
    private static partial Regex IgesEnd();

    // Each shape ends with a star. After the last comes the reference to the whole.
    [GeneratedRegex(@"\A\s*[-+ie]1 +[0-9]+")]
    private static partial Regex BrepRoot();
}
