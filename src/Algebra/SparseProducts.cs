using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Algebra;

internal static class SparseProducts
{
    /// <summary>A row of a Galerkin product takes microseconds.</summary>
    private const int LeastRows = 64;

    /// <summary>For a matrix with a few entries in each row, as a prolongation has.</summary>
    public static CsrMatrix Transposed(this CsrMatrix matrix, Workers workers)
    {
        var byColumn = new CountingSort(() => matrix.Columns.AsSpan(), matrix.ColumnCount, 1, workers);
        var (start, entries) = (byColumn.Start, byColumn.Rows);
        int[] rowOf = GC.AllocateUninitializedArray<int>(entries.Length);
        long first = matrix.RowStart[0];
        workers.For(matrix.RowCount, (from, to) =>
        {
            for (int row = from; row < to; row++)
            {
                rowOf.AsSpan((int)(matrix.RowStart[row] - first), matrix.LengthOf(row)).Fill(row);
            }
        });

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void WriteRow(int column, ref RowWriter writer)
        {
            if (writer.IsCounting)
            {
                writer.Skip(start[column + 1] - start[column]);
                return;
            }

            var values = matrix.Values.AsSpan();
            foreach (int entry in entries.AsSpan(start[column]..start[column + 1]))
            {
                writer.Add(rowOf[entry], values[entry]);
            }
        }

        return CsrBuilder.Matrix(matrix.ColumnCount, matrix.RowCount, workers, () => WriteRow);
    }

    /// <summary>PᵀKP and PᵀMP, for K and M of one pattern. The restriction is Pᵀ.</summary>
    public static (CsrMatrix K, CsrMatrix M) Galerkin(
        CsrMatrix k, CsrMatrix m, CsrMatrix prolongation, CsrMatrix restriction, Workers workers) => CsrBuilder.Summed(
        restriction.RowCount, restriction.RowCount, 2, LeastRows, workers,
        () => new GalerkinRows(k, m, prolongation, restriction).Add);

    /// <summary>The same projection of the definite pencil that belongs to K and M, given the coarse signs.</summary>
    public static DefiniteRows Galerkin(
        DefiniteRows definite, CsrMatrix k, CsrMatrix m, CsrMatrix prolongation, CsrMatrix restriction, sbyte[] signs,
        Workers workers)
    {
        int[] shared = workers.Where(signs.Length, row => signs[row] == 0);
        var (sharedK, sharedM) = CsrBuilder.Summed(shared.Length, signs.Length, 2, LeastRows, workers, () =>
        {
            var rows = new GalerkinRows(k, m, prolongation, restriction, definite);
            return (place, sum) => rows.Add(shared[place], sum);
        });
        return new(signs, shared, sharedK, sharedM);
    }

    // Row by row: first the row of Pᵀ(K, M), then its product with P. No intermediate matrix is stored.
    private sealed class GalerkinRows(
        CsrMatrix k, CsrMatrix m, CsrMatrix prolongation, CsrMatrix restriction, DefiniteRows? definite = null)
    {
        private readonly SparseRow halfway = new();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(int row, SparseRow sum)
        {
            halfway.Clear();
            var children = restriction.ColumnsOf(row);
            var shares = restriction.ValuesOf(row);
            for (int link = 0; link < children.Length; link++)
            {
                int child = children[link];
                var (ownK, ownM, place, sign) = definite?.Source(child, k, m) ?? (k, m, child, 1);
                halfway.Add(
                    k.ColumnsOf(child), Vector128.Create(sign * shares[link]), ownK.ValuesOf(place),
                    ownM.ValuesOf(place));
            }

            var neighbours = halfway.Columns;
            for (int entry = 0; entry < neighbours.Length; entry++)
            {
                var weights = prolongation.ValuesOf(neighbours[entry]);
                sum.Add(prolongation.ColumnsOf(neighbours[entry]), halfway[entry], weights, weights);
            }
        }
    }
}
