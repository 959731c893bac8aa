using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Algebra;

internal static class SparseProducts
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CsrMatrix Transposed(this CsrMatrix matrix)
    {
        var rowStart = new int[matrix.ColumnCount + 1];
        foreach (int column in matrix.Columns)
        {
            rowStart[column + 1]++;
        }

        for (int row = 1; row < rowStart.Length; row++)
        {
            rowStart[row] += rowStart[row - 1];
        }

        var (next, columns, values) = (
            rowStart[..^1],
            LargeArray.Uninitialized<int>(matrix.Nonzeros),
            LargeArray.Uninitialized<double>(matrix.Nonzeros));
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int entry = matrix.RowStart[row]; entry < matrix.RowStart[row + 1]; entry++)
            {
                int place = next[matrix.Columns[entry]]++;
                (columns[place], values[place]) = (row, matrix.Values[entry]);
            }
        }

        return new(matrix.RowCount, rowStart, columns, values);
    }

    /// <summary>PᵀKP and PᵀMP, for K and M of one pattern. The restriction is Pᵀ.</summary>
    public static (CsrMatrix K, CsrMatrix M) Galerkin(
        CsrMatrix k, CsrMatrix m, CsrMatrix prolongation, CsrMatrix restriction, Workers workers) =>
        CsrBuilder.Pair(
            restriction.RowCount,
            restriction.RowCount,
            workers,
            () => new GalerkinRows(k, m, prolongation, restriction).Write);

    /// <summary>The same projection of the definite pencil that belongs to K and M.</summary>
    public static DefiniteRows Galerkin(
        DefiniteRows definite, CsrMatrix k, CsrMatrix m, CoarseSpace space, CsrMatrix restriction, Workers workers)
    {
        var (sharedK, sharedM) = CsrBuilder.Pair(space.Size, space.Size, workers, () =>
        {
            var rows = new GalerkinRows(k, m, space.Prolongation, restriction, definite);
            return (int row, ref RowWriter writer) =>
            {
                if (space.Signs[row] == 0)
                {
                    rows.Write(row, ref writer);
                }
            };
        });
        return new(space.Signs, sharedK, sharedM);
    }

    // Row by row: first the row of Pᵀ(K, M), then its product with P. No intermediate matrix is stored.
    private sealed class GalerkinRows(
        CsrMatrix k, CsrMatrix m, CsrMatrix prolongation, CsrMatrix restriction, DefiniteRows? definite = null)
    {
        private readonly ColumnSet fine = new(k.ColumnCount);
        private readonly ColumnSet coarse = new(restriction.RowCount);
        private Vector128<double>[]? fineSums;
        private Vector128<double>[]? coarseSums;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Write(int row, ref RowWriter writer)
        {
            fine.Clear();
            coarse.Clear();
            foreach (int child in restriction.ColumnsOf(row))
            {
                fine.AddRange(k.ColumnsOf(child));
            }

            foreach (int neighbour in fine.Members)
            {
                coarse.AddRange(prolongation.ColumnsOf(neighbour));
            }

            if (writer.IsCounting)
            {
                writer.Skip(coarse.Members.Length);
                return;
            }

            var sums = Accumulate(row);
            foreach (int column in coarse.Sorted())
            {
                writer.Add(column, sums[column][0], sums[column][1]);
                sums[column] = default;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private Vector128<double>[] Accumulate(int row)
        {
            var halfway = fineSums ??= new Vector128<double>[k.ColumnCount];
            var sums = coarseSums ??= new Vector128<double>[restriction.RowCount];
            for (int link = restriction.RowStart[row]; link < restriction.RowStart[row + 1]; link++)
            {
                int child = restriction.Columns[link];
                var (ownK, ownM, sign) = definite?.Source(child, k, m) ?? (k, m, 1);
                var weight = Vector128.Create(sign * restriction.Values[link]);
                var columns = k.ColumnsOf(child);
                ReadOnlySpan<double> stiffness = ownK.ValuesOf(child), mass = ownM.ValuesOf(child);
                for (int j = 0; j < columns.Length; j++)
                {
                    halfway[columns[j]] += weight * Vector128.Create(stiffness[j], mass[j]);
                }
            }

            foreach (int neighbour in fine.Members)
            {
                var sum = halfway[neighbour];
                halfway[neighbour] = default;
                var parents = prolongation.ColumnsOf(neighbour);
                var weights = prolongation.ValuesOf(neighbour);
                for (int j = 0; j < parents.Length; j++)
                {
                    sums[parents[j]] += weights[j] * sum;
                }
            }

            return sums;
        }
    }
}
