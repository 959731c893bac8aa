namespace MklTE.Meshing.Files.Vtk;

/// <summary>Reads or passes over the array that follows a line of a legacy VTK file.</summary>
internal sealed class LegacyVtkArrays(Scanner scanner, Workers workers, bool binary)
{
    private readonly List<(string Name, VtkNumberType Type, Scanner Start)> cellArrays = [];

    public bool InCellData { get; set; }

    /// <summary>The regions from one of the cell arrays that were passed; null if none holds them.</summary>
    public (int[]? Regions, Dictionary<int, string> Names) ReadRegions(int cells)
    {
        string? chosen = VtkGrid.FindRegionArray(cellArrays.ConvertAll(array => (array.Name, array.Type)), Values);
        return chosen is null ? (null, []) : RegionValues.Number(Values(chosen));

        double[] Values(string name)
        {
            var (_, type, start) = cellArrays.Find(array => array.Name == name);
            return type.Read(start.Fork(), cells, workers);
        }
    }

    public double[] Read(long count, VtkNumberType? type = null)
    {
        type ??= TypeOf(scanner.Word());
        BeginData();
        double[] values = type.Read(scanner, count, workers);
        scanner.IsBinary = false;
        return values;
    }

    /// <summary>Moves past an array, and notes where it starts if it could hold the regions.</summary>
    public void Pass(string? name, string typeName, long components, int count)
    {
        if (typeName is "string" or "utf8_string")
        {
            SkipStrings(components * count);
            return;
        }

        var type = typeName == "bit" ? null : TypeOf(typeName);
        BeginData();
        if (InCellData && name is not null && type is not null && components == 1)
        {
            cellArrays.Add((Uri.UnescapeDataString(name), type, scanner.Fork()));
        }

        long values = type is null && binary ? ((components * count) + 7) / 8 : components * count;
        scanner.Skip(scanner.Expect(values, "values", 1, type?.Width ?? 1), type?.Width ?? 1);
        scanner.IsBinary = false;
    }

    // In binary a string follows its length, whose first two bits tell whether that has 8, 4, 2 or 1 bytes.
    private void SkipStrings(long count)
    {
        scanner.Line();
        for (int left = scanner.Expect(count, "strings", 0, 0); left > 0; left--)
        {
            scanner.IsBinary = binary;
            if (binary && scanner.Rest is [var first, ..])
            {
                int width = 8 >> (first >> 6);
                scanner.Take(scanner.Integer(width) & ((1L << ((8 * width) - 2)) - 1));
            }
            else
            {
                scanner.Line();
            }
        }

        scanner.IsBinary = false;
    }

    private void BeginData()
    {
        if (binary)
        {
            scanner.Line();
            scanner.IsBinary = true;
        }
    }

    private VtkNumberType TypeOf(string name) =>
        VtkNumberType.Find(name) ?? throw scanner.Unexpected("a type of number", name);
}
