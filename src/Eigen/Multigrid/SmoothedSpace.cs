using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Smooths the functions of a coarse space by a Jacobi sweep on the level above. What piecewise linear functions get
/// wrong of a wave is their kinks, so the smoothed ones place eigenvalues nearly as well as that level, with as few
/// unknowns as before. The rows of shared unknowns stay as they are, which keeps the parts of the pencil apart.
/// </summary>
internal sealed class SmoothedSpace(Level above, CsrMatrix prolongation)
{
    /// <summary>Weights under this are left out, and the others scaled to the same sum.</summary>
    private const double LeastWeight = 0.01;

    /// <summary>
    /// What the sweep annihilates, in the spectrum of K over the 1-norms of its rows, which ends at 1.
    /// </summary>
    private const double Root = 0.45;

    private readonly ColumnSet parents = new(prolongation.ColumnCount);
    private readonly double[] weights = new double[prolongation.ColumnCount];

    public static CoarseSpace Of(CoarseSpace space, Level above, Workers workers) => space with
    {
        Prolongation = CsrBuilder.Matrix(
            above.Size, space.Size, workers, () => new SmoothedSpace(above, space.Prolongation).WriteRow),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRow(int row, ref RowWriter writer)
    {
        parents.Clear();
        Add(row, 1);
        if (above.Definite.Signs[row] != 0)
        {
            var columns = above.K.ColumnsOf(row);
            var values = above.K.ValuesOf(row);
            double norm = 0;
            foreach (double value in values)
            {
                norm += Math.Abs(value);
            }

            for (int j = 0; j < columns.Length; j++)
            {
                Add(columns[j], -above.Definite.Signs[row] * values[j] / (Root * norm));
            }
        }

        double kept = 0;
        foreach (int parent in parents.Members)
        {
            kept += Math.Abs(weights[parent]) >= LeastWeight ? weights[parent] : 0;
        }

        foreach (int parent in writer.IsCounting ? parents.Members : parents.Sorted())
        {
            if (Math.Abs(weights[parent]) >= LeastWeight)
            {
                writer.Add(parent, weights[parent] / kept);
            }

            weights[parent] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int row, double factor)
    {
        var columns = prolongation.ColumnsOf(row);
        var values = prolongation.ValuesOf(row);
        parents.AddRange(columns);
        for (int j = 0; j < columns.Length; j++)
        {
            weights[columns[j]] += factor * values[j];
        }
    }
}
