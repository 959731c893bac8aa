using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Smooths the functions of a coarse space by a Jacobi sweep on the level above. What piecewise linear functions get
/// wrong of a mode is their kinks, so the smoothed ones place eigenvalues nearly as well as that level, with as few
/// unknowns as before. The rows of shared unknowns stay as they are, which keeps the parts of the pencil apart. The
/// components of a node are kept apart too.
/// </summary>
internal sealed class SmoothedSpace(Level above, CsrMatrix prolongation, int components)
{
    /// <summary>
    /// A parent is left out if its mean weight around the node is under this. The operator has no say in that, so every
    /// pencil gives the same pattern, and one ordering serves them all.
    /// </summary>
    private const double LeastShare = 0.02;

    /// <summary>
    /// What the sweep annihilates, in the spectrum of K over the 1-norms of its rows, which ends at 1.
    /// </summary>
    private const double Root = 0.45;

    private const int LeastRows = 256;

    public static CsrMatrix Of(CsrMatrix prolongation, Level above, int components, Workers workers) =>
        CsrBuilder.Summed(
            above.Size, prolongation.ColumnCount, 1, LeastRows, workers,
            () => new SmoothedSpace(above, prolongation, components).AddRow).First;

    // The second value of each entry is the share that decides whether it stays. The node's own parents always do.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int row, SparseRow parents)
    {
        Add(row, Vector128.Create(1, double.PositiveInfinity), parents);
        if (above.Definite.Signs[row] == 0)
        {
            return;
        }

        var columns = above.K.ColumnsOf(row);
        var values = above.K.ValuesOf(row);
        double norm = 0, kept = 0;
        for (int j = row % components; j < values.Length; j += components)
        {
            norm += Math.Abs(values[j]);
        }

        for (int j = row % components; j < columns.Length; j += components)
        {
            double weight = -above.Definite.Signs[row] * values[j] / (Root * norm);
            Add(columns[j], Vector128.Create(weight, (double)components / columns.Length), parents);
        }

        parents.KeepFrom(LeastShare);
        for (int entry = 0; entry < parents.Count; entry++)
        {
            kept += parents[entry][0];
        }

        for (int entry = 0; entry < parents.Count; entry++)
        {
            parents[entry] /= kept;
        }
    }

    private void Add(int row, Vector128<double> factors, SparseRow parents) =>
        parents.Add(prolongation.ColumnsOf(row), factors, prolongation.ValuesOf(row), prolongation.ValuesOf(row));
}
