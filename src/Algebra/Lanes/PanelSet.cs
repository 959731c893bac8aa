using MklTE.Interop;

namespace MklTE.Algebra;

/// <summary>Any number of vectors X, in panels. Dense work takes them a band of rows at a time, in cache.</summary>
internal sealed unsafe class PanelSet : IDisposable
{
    private const int Lanes = LaneBlock.Lanes;
    private const int RowsPerBand = 256;

    private readonly int rows;
    private readonly int width;
    private readonly Workers workers;

    public PanelSet(int rows, int count, Workers workers)
    {
        (this.rows, Count, this.workers) = (rows, count, workers);
        Panels = [.. Enumerable.Range(0, Workers.ChunkCount(count, Lanes)).Select(_ => new Panel(rows, workers))];
        width = Panels.Count * Lanes;
    }

    public int Count { get; }

    public IReadOnlyList<Panel> Panels { get; }

    /// <summary>XᵀKX and XᵀMX, for K and M of one pattern. A block for each panel gets scale · M X.</summary>
    public (DenseMatrix K, DenseMatrix M) Project(
        CsrMatrix k, CsrMatrix m, IReadOnlyList<LaneBlock> massProducts, double scale)
    {
        // Few enough partial sums to keep, enough to occupy every thread, and the same for any number of threads.
        int chunk = RowsPerBand * Math.Max(4, rows / (512 * RowsPerBand));
        var partial = new DenseMatrix[Workers.ChunkCount(rows, chunk)];
        ForBands(chunk, (x, products, start, end) =>
        {
            for (int panel = 0; panel < Panels.Count; panel++)
            {
                double* kx = products + (panel * Lanes);
                Panels[panel].MultiplyRows(k, m, start, end, kx, kx + width, 2 * width);
                massProducts[panel].SetRows(start, end, scale, kx + width, 2 * width);
            }

            fixed (double* sum = (partial[start / chunk] ??= new(2 * width, width)).Data)
            {
                Blas.Gemm(
                    false, true, 2 * width, width, end - start, 1, products, 2 * width, x, width, 1, sum, 2 * width);
            }
        });

        var total = new DenseMatrix(2 * width, width);
        const int TermsPerChunk = 32768;
        workers.For(total.Data.Length, TermsPerChunk / partial.Length, (start, end) =>
        {
            foreach (var part in partial)
            {
                for (int entry = start; entry < end; entry++)
                {
                    total.Data[entry] += part.Data[entry];
                }
            }
        });

        return (total.Part(0, 0, Count, Count), total.Part(width, 0, Count, Count));
    }

    /// <summary>X ← X C</summary>
    public void Transform(DenseMatrix coefficients)
    {
        var transposed = coefficients.Resized(width, width).Transposed();
        ForBands(LaneBlock.ChunkOf(rows), (x, _, start, end) =>
        {
            fixed (double* left = transposed.Data)
            {
                for (int panel = 0; panel < Panels.Count; panel++)
                {
                    double* part = left + (panel * Lanes), target = Panels[panel].Data + ((long)start * Lanes);
                    Blas.Gemm(false, false, Lanes, end - start, width, 1, part, width, x, width, 0, target, Lanes);
                }
            }
        });
    }

    public void Dispose()
    {
        foreach (var panel in Panels)
        {
            panel.Dispose();
        }
    }

    // Gives the action a copy of each band of X, row after row, and scratch space of twice that size.
    private void ForBands(int chunk, BandAction action) =>
        workers.For(
            rows,
            chunk,
            () => new double[3 * RowsPerBand * width],
            (scratch, start, end) =>
            {
                using var sequential = new MklThreads(1);
                fixed (double* x = scratch)
                {
                    for (int first = start; first < end; first += RowsPerBand)
                    {
                        int last = Math.Min(end, first + RowsPerBand);
                        for (int panel = 0; panel < Panels.Count; panel++)
                        {
                            CopyRows(Panels[panel].Data + ((long)first * Lanes), x + (panel * Lanes), last - first);
                        }

                        action(x, x + (RowsPerBand * width), first, last);
                    }
                }
            });

    private void CopyRows(double* source, double* target, int count)
    {
        for (int row = 0; row < count; row++)
        {
            new ReadOnlySpan<double>(source + (row * Lanes), Lanes).CopyTo(new(target + (row * width), Lanes));
        }
    }

    private delegate void BandAction(double* x, double* scratch, int start, int end);
}
