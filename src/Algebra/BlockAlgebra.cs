using System.Runtime.CompilerServices;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>Products of tall blocks with small matrices and with sparse ones.</summary>
internal static unsafe class BlockAlgebra
{
    private const int RowsPerChunk = 4096;

    /// <summary>aᵀ · b</summary>
    public static DenseMatrix TransposeTimes(this Block a, Block b)
    {
        var product = new DenseMatrix(a.Columns, b.Columns);
        fixed (double* result = product.Data)
        {
            Blas.Gemm(
                true, false, a.Columns, b.Columns, a.Rows, 1, a.Data, a.Rows, b.Data, b.Rows, 0, result, a.Columns);
        }

        return product;
    }

    /// <summary>target = a · coefficients</summary>
    public static void SetProduct(this Block target, Block a, DenseMatrix coefficients) =>
        Update(target, 0, 1, a, coefficients);

    /// <summary>target −= a · coefficients</summary>
    public static void SubtractProduct(this Block target, Block a, DenseMatrix coefficients) =>
        Update(target, 1, -1, a, coefficients);

    /// <summary>Overwrites the first columns with block · coefficients, a band of rows at a time.</summary>
    public static void Transform(this Block block, DenseMatrix coefficients)
    {
        const int EntriesPerBand = 1 << 18;
        int band = Math.Min(block.Rows, Math.Max(RowsPerChunk, EntriesPerBand / Math.Max(1, coefficients.Columns)));
        using var buffer = new BlockBuffer(band, coefficients.Columns);
        var product = buffer.Block;
        fixed (double* right = coefficients.Data)
        {
            for (int start = 0; start < block.Rows; start += band)
            {
                int rows = Math.Min(band, block.Rows - start);
                Blas.Gemm(
                    false, false, rows, product.Columns, block.Columns, 1, block.Data + start, block.Rows, right,
                    block.Columns, 0, product.Data, band);
                for (int column = 0; column < product.Columns; column++)
                {
                    product[column][..rows].CopyTo(block[column][start..]);
                }
            }
        }
    }

    /// <summary>y = matrix · x</summary>
    public static void Multiply(this CsrMatrix matrix, Block x, Block y, Workers workers) =>
        workers.For(matrix.RowCount, RowsPerChunk, (start, end) =>
        {
            // The last group repeats a column where fewer than four are left.
            for (int column = 0; column < x.Columns; column += 4)
            {
                int count = Math.Min(4, x.Columns - column);
                MultiplyFour(matrix, x.Slice(column, count), y.Slice(column, count), start, end);
            }
        });

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Blas.Dot(a, b);

    /// <summary>Adds independent entries, uniform in ±size.</summary>
    public static void AddNoise(this Block block, Random random, double size)
    {
        for (int column = 0; column < block.Columns; column++)
        {
            foreach (ref double entry in block[column])
            {
                entry += size * ((2 * random.NextDouble()) - 1);
            }
        }
    }

    public static void Clear(this Block block)
    {
        for (int column = 0; column < block.Columns; column++)
        {
            block[column].Clear();
        }
    }

    private static void Update(Block target, double keep, double factor, Block a, DenseMatrix coefficients)
    {
        fixed (double* right = coefficients.Data)
        {
            Blas.Gemm(
                false, false, a.Rows, target.Columns, a.Columns, factor, a.Data, a.Rows, right, a.Columns, keep,
                target.Data, target.Rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyFour(CsrMatrix matrix, Block x, Block y, int start, int end)
    {
        long second = Math.Min(1, x.Columns - 1), third = Math.Min(2, x.Columns - 1), fourth = x.Columns - 1;
        double* x0 = x.Data, x1 = x0 + (second * x.Rows), x2 = x0 + (third * x.Rows), x3 = x0 + (fourth * x.Rows);
        fixed (int* rowStart = matrix.RowStart, columns = matrix.Columns)
        fixed (double* values = matrix.Values)
        {
            for (int row = start; row < end; row++)
            {
                double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
                for (nint entry = rowStart[row], stop = rowStart[row + 1]; entry < stop; entry++)
                {
                    nint column = columns[entry];
                    double value = values[entry];
                    s0 += value * x0[column];
                    s1 += value * x1[column];
                    s2 += value * x2[column];
                    s3 += value * x3[column];
                }

                double* target = y.Data + row;
                target[0] = s0;
                target[second * y.Rows] = s1;
                target[third * y.Rows] = s2;
                target[fourth * y.Rows] = s3;
            }
        }
    }
}
