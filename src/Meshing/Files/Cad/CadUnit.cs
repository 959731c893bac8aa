using System.Text;
using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files.Cad;

/// <summary>The unit of length that a STEP or IGES file states. Gmsh converts it to millimetres.</summary>
internal static partial class CadUnit
{
    private const string Millimetres = "millimetres";

    /// <summary>Of an IGES line, the columns that hold data.</summary>
    private const int IgesColumns = 72;

    public static string Notice(string source, string? unit) => unit switch
    {
        null => $"{source} states no unit, and is taken to be in millimetres (mm)",
        Millimetres => $"{source} is in millimetres (mm)",
        _ => $"{source} is in {unit}, which gmsh converts to millimetres (mm)",
    } + ". So `size` and the coordinates in formulas are in mm, and k is per mm.";

    /// <summary>A file also defines units that only serve to define others, so those that are assigned count.</summary>
    public static string? OfStep(ReadOnlySpan<byte> bytes)
    {
        string text = Encoding.Latin1.GetString(bytes);
        var assigned = AssignedUnits().Matches(text).SelectMany(context => context.Groups[1].Captures)
            .Select(number => number.Value).ToHashSet();
        string[] units =
        [
            .. ComplexEntity().Matches(text)
                .Where(entity => assigned.Contains(entity.Groups[1].Value)
                    && entity.ValueSpan.Contains("LENGTH_UNIT", StringComparison.Ordinal))
                .Select(entity => Plural(StepUnitName().Match(entity.Value).Groups[1].Value))
                .Distinct(),
        ];
        return units is [] ? null : string.Join(" and ", units);
    }

    /// <summary>The global section has the unit's number and then its name.</summary>
    public static string? OfIges(ReadOnlySpan<byte> bytes)
    {
        var global = MeshFormats.Head(bytes).Split('\n')
            .Where(line => line.Length > IgesColumns && line[IgesColumns] == 'G')
            .Select(line => line[..IgesColumns]);
        var unit = IgesUnitName().Match(string.Concat(global));
        return unit.Success ? Plural(unit.Groups[1].Value) : null;
    }

    private static string Plural(string name) => name.ToUpperInvariant() switch
    {
        "" or "M" or "METRE" or "METER" => "metres",
        "MILLI" or "MM" or "MILLIMETRE" or "MILLIMETER" => Millimetres,
        "CENTI" or "CM" => "centimetres",
        "MICRO" or "UM" => "micrometres",
        "NANO" => "nanometres",
        "DECI" => "decimetres",
        "KILO" or "KM" => "kilometres",
        "INCH" or "IN" => "inches",
        "FOOT" or "FT" => "feet",
        _ => $"the unit '{name}'",
    };

    [GeneratedRegex(@"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\((?:\s*#([0-9]+)\s*,?)+")]
    private static partial Regex AssignedUnits();

    [GeneratedRegex(@"#([0-9]+)\s*=\s*\([^;]{0,400};")]
    private static partial Regex ComplexEntity();

    [GeneratedRegex(@"(?:CONVERSION_BASED_UNIT\s*\(\s*'|SI_UNIT\s*\(\s*\.)([\w ]+)")]
    private static partial Regex StepUnitName();

    [GeneratedRegex(@",\s*[0-9]*\s*,\s*[1-4]H(INCH|IN|MM|FT|MIL|MI|M|KM|UM|CM|UIN)\s*,", RegexOptions.IgnoreCase)]
    private static partial Regex IgesUnitName();
}
