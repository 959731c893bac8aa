using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>Products of tall blocks with small matrices and with sparse ones.</summary>
internal static unsafe class BlockAlgebra
{
    private const int RowsPerChunk = 4096, Lanes = 4;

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
    public static void Multiply(this CsrMatrix matrix, Block x, Block y, Workers workers)
    {
        // Interleaved, the columns share each load of an entry, and take one multiply-add together.
        int width = x.Columns > Lanes ? 2 * Lanes : Lanes;
        using var buffer = new BlockBuffer(x.Rows, width);
        for (int column = 0; column < x.Columns; column += width)
        {
            int count = Math.Min(width, x.Columns - column);
            Block from = x.Slice(column, count), to = y.Slice(column, count), rows = buffer.Block;
            workers.For(x.Rows, 4 * RowsPerChunk, (start, end) => Interleave(from, rows, start, end));
            workers.For(matrix.RowCount, RowsPerChunk, (start, end) => MultiplyRows(matrix, rows, to, start, end));
        }
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Blas.Dot(a, b);

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>Adds factor · source to as much of the target as the source is long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int i = 0;
        for (; i + Lanes <= source.Length; i += Lanes)
        {
            (Vector256.Create<double>(target[i..]) + (factor * Vector256.Create(source[i..]))).CopyTo(target[i..]);
        }

        for (; i < source.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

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
    private static void Interleave(Block columns, Block rows, int start, int end)
    {
        for (long row = start; row < end; row++)
        {
            double* source = columns.Data + row, target = rows.Data + (row * rows.Columns);
            for (int column = 0; column < rows.Columns; column++, source += columns.Rows)
            {
                target[column] = column < columns.Columns ? *source : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyRows(CsrMatrix matrix, Block rows, Block y, int start, int end)
    {
        var x = (Vector256<double>*)rows.Data;
        var sums = stackalloc Vector256<double>[2];
        fixed (long* rowStart = matrix.RowStart)
        fixed (int* columns = matrix.ColumnsOf(start, end - start))
        fixed (double* values = matrix.ValuesOf(start, end - start))
        {
            long before = rowStart[start];
            for (int row = start; row < end; row++)
            {
                // Two sums hide the latency: those of the two halves of a wide row, or else of alternate entries.
                Vector256<double> first = default, second = default;
                long entry = rowStart[row] - before, stop = rowStart[row + 1] - before;
                if (rows.Columns > Lanes)
                {
                    for (; entry < stop; entry++)
                    {
                        var (value, at) = (Vector256.Create(values[entry]), 2 * (nint)columns[entry]);
                        first = Vector256.MultiplyAddEstimate(value, x[at], first);
                        second = Vector256.MultiplyAddEstimate(value, x[at + 1], second);
                    }
                }
                else
                {
                    for (; entry < stop; entry++)
                    {
                        var value = Vector256.Create(values[entry]);
                        (first, second) = (second, Vector256.MultiplyAddEstimate(value, x[columns[entry]], first));
                    }

                    first += second;
                }

                (sums[0], sums[1]) = (first, second);
                for (long column = 0; column < y.Columns; column++)
                {
                    y.Data[(column * y.Rows) + row] = ((double*)sums)[column];
                }
            }
        }
    }
}
