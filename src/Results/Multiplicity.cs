namespace MklTE.Results;

/// <summary>
/// A run of eigenvalues that are copies of one, or may be. A mesh with less symmetry than its domain splits a
/// multiple eigenvalue by a part of the discretization error, and only a finer mesh tells that from a true gap.
/// </summary>
/// <param name="First">Where the run starts in the list.</param>
/// <param name="Count">Its length.</param>
/// <param name="IsSplit">The copies differ by more than the eigensolver's error.</param>
/// <param name="MayGoOn">The search ended so close that there may be further copies.</param>
internal sealed record Multiplicity(int First, int Count, bool IsSplit, bool MayGoOn)
{
    // The relative error of k falls like (kh/p)^2p, with h the optical size of a cell. Splits on the disk and the
    // ball stay below this share of that.
    private const double SplitShare = 0.02;

    // The geometry adds to the error, which that rule leaves out. However coarse the mesh, though,
    // eigenvalues further apart than the widest split are shown as distinct.
    private const double NarrowestSplit = 1e-5;
    private const double WidestSplit = 0.01;

    // The eigenvalues of a symmetric pencil are much more accurate than their residuals, so copies agree to this.
    private const double Equal = 1e-7;

    public static IReadOnlyList<Multiplicity> Of(Result result)
    {
        var eigenvalues = result.Eigenvalues;
        List<Multiplicity> runs = [];
        for (int first = 0, last = 0; first < eigenvalues.Count; first = ++last)
        {
            while (last + 1 < eigenvalues.Count && eigenvalues[last + 1].K <= Reach(result, eigenvalues[last]))
            {
                last++;
            }

            bool isSplit = eigenvalues[last].K > (1 + Equal) * eigenvalues[first].K;

            // Around a point, the list may end among the copies below it too.
            double k = eigenvalues[first].K, leastCopy = k * k / Reach(result, eigenvalues[first]);
            bool mayGoOn = result.SearchedUpTo < Reach(result, eigenvalues[last])
                || (result.SearchedDisc is not null && result.SearchedFrom > leastCopy);
            runs.Add(new(first, last - first + 1, isSplit, mayGoOn));
        }

        return runs;
    }

    // The largest k that could be the next copy.
    private static double Reach(Result result, Eigenvalue eigenvalue)
    {
        int order = result.Mesh.Order;
        double split =
            2 * eigenvalue.ErrorEstimate
            ?? Math.Max(
                NarrowestSplit, SplitShare * Math.Pow(eigenvalue.K * result.OpticalCellSize / order, 2 * order));
        return eigenvalue.K * (1 + Math.Clamp(split, Equal, WidestSplit));
    }
}
