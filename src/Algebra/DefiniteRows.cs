using System.Runtime.CompilerServices;

namespace MklTE.Algebra;

/// <summary>
/// For a pencil (K₁ − K₂, M₁ − M₂) with definite parts, the definite pencil (K₁ + K₂, M₁ + M₂) on the same pattern.
/// Most unknowns belong to one part only, and their rows differ by a sign at most. Only the others are stored.
/// </summary>
/// <param name="Signs">For each unknown: 1 or −1 for its part, or 0 if the parts share it.</param>
/// <param name="Shared">The shared unknowns, ascending.</param>
/// <param name="SharedK">Their rows.</param>
/// <param name="SharedM">The same for M.</param>
internal sealed record DefiniteRows(sbyte[] Signs, int[] Shared, CsrMatrix SharedK, CsrMatrix SharedM)
{
    /// <summary>The matrices that hold a row of the definite pencil, its number there, and its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (CsrMatrix K, CsrMatrix M, int Row, int Sign) Source(int row, CsrMatrix k, CsrMatrix m) =>
        Signs[row] == 0 ? (SharedK, SharedM, Shared.AsSpan().BinarySearch(row), 1) : (k, m, row, Signs[row]);

    /// <summary>An entry on the diagonal of the definite K.</summary>
    public double Diagonal(int row, CsrMatrix k)
    {
        var (stiffness, _, place, sign) = Source(row, k, k);
        return sign * stiffness[place, row];
    }

    /// <summary>The whole definite pencil.</summary>
    public (CsrMatrix K, CsrMatrix M) Expand(CsrMatrix k, CsrMatrix m, Workers workers) =>
        CsrBuilder.Pair(k.RowCount, k.ColumnCount, workers, () => (int row, ref RowWriter writer) =>
        {
            var (ownK, ownM, place, sign) = Source(row, k, m);
            var columns = k.ColumnsOf(row);
            ReadOnlySpan<double> stiffness = ownK.ValuesOf(place), mass = ownM.ValuesOf(place);
            for (int j = 0; j < columns.Length; j++)
            {
                writer.Add(columns[j], sign * stiffness[j], sign * mass[j]);
            }
        });
}
