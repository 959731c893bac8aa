using System.Runtime.CompilerServices;

namespace MklTE.Algebra;

/// <summary>
/// Parts the rows of a matrix into small groups along its strongest couplings: lines or sheets where the tensor or the
/// cells are stretched, and clumps elsewhere.
/// </summary>
internal sealed class RowGroups
{
    public const int Largest = 32;

    /// <summary>A group ends before a row that is tied to it by less than this share of its first tie.</summary>
    private const double LeastTie = 0.2;

    /// <summary>
    /// Rounding must not decide between equal ties. Where the two parts of a pencil nearly cancel, the sweeps converge
    /// only if both have the same groups.
    /// </summary>
    private const float Clearly = 1.001f;

    private readonly CsrMatrix matrix;
    private readonly float[] scales, ties;
    private readonly sbyte[] signs;
    private readonly bool[] isTaken;
    private readonly List<int> candidates = [], starts = [0];
    private int count;

    /// <param name="matrix">Only the sizes of its entries count.</param>
    /// <param name="scales">1 / √diagonal for each row, or 0 for one that is to stay alone.</param>
    /// <param name="signs">A group keeps to rows of one sign. Otherwise its block could be nearly singular.</param>
    public RowGroups(CsrMatrix matrix, float[] scales, sbyte[] signs)
    {
        (this.matrix, this.scales, this.signs) = (matrix, scales, signs);
        (Rows, ties, isTaken) = (new int[scales.Length], new float[scales.Length], new bool[scales.Length]);
        for (int seed = 0; seed < Rows.Length; seed++)
        {
            if (!isTaken[seed])
            {
                Grow(seed);
            }
        }
    }

    /// <summary>Group after group.</summary>
    public int[] Rows { get; }

    public int Count => starts.Count - 1;

    public ReadOnlySpan<int> this[int group] => Rows.AsSpan(starts[group]..starts[group + 1]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow(int seed)
    {
        float least = 0;
        for (int row = seed; row >= 0;)
        {
            Take(row);
            (row, float strongest) = (-1, least);
            foreach (int candidate in candidates)
            {
                (row, strongest) = ties[candidate] > Clearly * strongest
                    ? (candidate, ties[candidate])
                    : (row, strongest);
            }

            least = least > 0 ? least : (float)(LeastTie * strongest);
            row = count - starts[^1] < Largest ? row : -1;
        }

        candidates.ForEach(candidate => ties[candidate] = 0);
        candidates.Clear();
        starts.Add(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(int row)
    {
        // Weaker ties would only lengthen the search for the strongest.
        const float Negligible = 0.01f;
        (isTaken[row], ties[row], Rows[count++]) = (true, 0, row);
        var columns = matrix.ColumnsOf(row);
        var values = matrix.ValuesOf(row);
        for (int j = 0; j < columns.Length; j++)
        {
            float tie = (float)(Math.Abs(values[j]) * scales[row] * scales[columns[j]]);
            if (tie > Negligible && !isTaken[columns[j]] && signs[columns[j]] == signs[row])
            {
                if (ties[columns[j]] == 0)
                {
                    candidates.Add(columns[j]);
                }

                ties[columns[j]] += tie;
            }
        }
    }
}
