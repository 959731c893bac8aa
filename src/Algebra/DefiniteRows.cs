namespace MklTE.Algebra;

/// <summary>
/// For a pencil (K₁ − K₂, M₁ − M₂) with definite parts, the definite pencil (K₁ + K₂, M₁ + M₂) on the same pattern.
/// Most unknowns belong to one part only, and their rows differ by a sign at most. Only the others are stored.
/// </summary>
/// <param name="Signs">For each unknown: 1 or −1 for its part, or 0 if the parts share it.</param>
/// <param name="SharedK">The rows of the shared unknowns. Its other rows are empty.</param>
/// <param name="SharedM">The same for M.</param>
internal sealed record DefiniteRows(sbyte[] Signs, CsrMatrix SharedK, CsrMatrix SharedM)
{
    /// <summary>The matrices that hold a row of the definite pencil, and its factor there.</summary>
    public (CsrMatrix K, CsrMatrix M, int Sign) Source(int row, CsrMatrix k, CsrMatrix m) =>
        Signs[row] == 0 ? (SharedK, SharedM, 1) : (k, m, Signs[row]);

    /// <summary>The whole definite pencil.</summary>
    public (CsrMatrix K, CsrMatrix M) Expand(CsrMatrix k, CsrMatrix m, Workers workers) =>
        CsrBuilder.Pair(k.RowCount, k.ColumnCount, workers, () => (int row, ref RowWriter writer) =>
        {
            var (stiffness, mass, sign) = Source(row, k, m);
            var columns = k.ColumnsOf(row);
            for (int j = 0; j < columns.Length; j++)
            {
                writer.Add(columns[j], sign * stiffness.ValuesOf(row)[j], sign * mass.ValuesOf(row)[j]);
            }
        });
}
