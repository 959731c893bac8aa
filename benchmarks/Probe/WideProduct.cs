using MklTE.Algebra;

namespace MklTE.Probe;

/// <summary>
/// Multiplies by a band matrix with more than 2³¹ entries. So that it fits in 13 GiB, only some rows have values,
/// on both sides of that boundary. The others are pages that are never written, which read as zero.
/// </summary>
internal static class WideProduct
{
    private const int Rows = 2_200_000, Band = 1000, RowsPerFilledRow = 2100;

    public static object Check()
    {
        var workers = new Run().Workers;
        long[] rowStart = workers.Tabulate(Rows + 1, row => (long)row * Band);
        var matrix = new CsrMatrix(Rows + Band, rowStart, new LongArray<int>(0, rowStart[^1]), new(0, rowStart[^1]));
        workers.For(Rows, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                var columns = matrix.Columns.Slice(rowStart[row], Band);
                for (int j = 0; j < Band; j++)
                {
                    columns[j] = row + j;
                }

                matrix.Values.Slice(rowStart[row], row % RowsPerFilledRow == 0 ? Band : 0).Fill(row);
            }
        });

        using BlockBuffer x = BlockBuffer.Of([workers.Tabulate(Rows + Band, i => (double)i)]), y = new(Rows, 1);
        matrix.Multiply(x.Block, y.Block, workers);

        // These whole numbers are exact in double precision.
        double Expected(int row) => row % RowsPerFilledRow == 0 ? (double)row * Band * (row + ((Band - 1) / 2.0)) : 0;
        int[] wrong = workers.Where(Rows, row => y.Block[0][row] != Expected(row));
        return new { entries = matrix.Nonzeros, wrong = wrong.Length };
    }
}
