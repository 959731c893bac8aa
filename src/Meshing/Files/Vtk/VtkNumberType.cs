namespace MklTE.Meshing.Files.Vtk;

/// <summary>The type of a VTK array. All are read as doubles, which hold any index exactly.</summary>
internal sealed record VtkNumberType(int Width, bool IsReal = false, bool IsUnsigned = false)
{
    /// <summary>By its name in legacy or XML files; null if it is no number.</summary>
    public static VtkNumberType? Find(string name) =>
        name.ToUpperInvariant().Replace("VTKTYPE", "", StringComparison.Ordinal) switch
        {
            "FLOAT" or "FLOAT32" => new(4, IsReal: true),
            "DOUBLE" or "FLOAT64" => new(8, IsReal: true),
            "CHAR" or "SIGNED_CHAR" or "INT8" => new(1),
            "UNSIGNED_CHAR" or "UINT8" => new(1, IsUnsigned: true),
            "SHORT" or "INT16" => new(2),
            "UNSIGNED_SHORT" or "UINT16" => new(2, IsUnsigned: true),
            "INT" or "VTKIDTYPE" or "INT32" => new(4),
            "UNSIGNED_INT" or "UINT32" => new(4, IsUnsigned: true),
            "LONG" or "UNSIGNED_LONG" or "INT64" or "UINT64" => new(8),
            _ => null,
        };

    public double Read(Scanner scanner) =>
        IsReal ? scanner.Real(Width)
        : IsUnsigned && scanner.IsBinary ? scanner.Integer(Width) & ((1L << (8 * Width)) - 1)
        : scanner.Integer(Width);

    public double[] Read(Scanner scanner, long count, Workers workers)
    {
        double[] values = new double[scanner.Expect(count, "values", 1, Width)];
        scanner.Rows(values.Length, 1, Width, workers, (cursor, start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                values[i] = Read(cursor);
            }
        });
        return values;
    }
}
