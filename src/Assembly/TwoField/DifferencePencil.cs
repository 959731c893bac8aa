using System.Runtime.CompilerServices;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// The two-field pencil in the unknowns v, at all nodes, and u = w − v, at interior nodes:
/// <code>
/// K = | S[A − I]  S[A]·₀ |     M = | B[n − 1]  B[n]·₀ |
///     | S[A]₀·    S[A]₀₀ |         | B[n]₀·    B[n]₀₀ |
/// </code>
/// Where A is near I, the boundary rows in w and v are differences of nearly equal numbers, whose rounding swamps σB
/// on small cells. Here the differences are formed in the coefficients. Any other background takes the place of I
/// and 1.
/// </summary>
internal sealed class DifferencePencil(LagrangeSpace space, NodeForms contrastForms)
{
    /// <summary>
    /// S[A − I], S[I], B[n − 1] and B[1]. The rounding of a formula for A = I would outweigh σ(n − 1) on a small cell.
    /// </summary>
    public static Integrand Integrand(int dimension) => (in medium, in background) => new(
        MediaCheck.AreEqual(medium.Tensor, background.Tensor, dimension) ? default : medium.Tensor - background.Tensor,
        background.Tensor,
        medium.Index - background.Index,
        background.Index);

    /// <summary>The forms are those of <see cref="Integrand"/>.</summary>
    public static (CsrMatrix K, CsrMatrix M) Assemble(LagrangeSpace space, NodeForms contrastForms, Workers workers)
    {
        int size = checked(space.NodeCount + space.InteriorNodes.Length);
        return CsrBuilder.Pair(size, size, workers, () => new DifferencePencil(space, contrastForms).WriteRow);
    }

    /// <summary>The vector (v, u) as the vector (w, v) of the two-field pencil.</summary>
    public static double[] ToTwoFields(LagrangeSpace space, double[] x)
    {
        double[] converted = [.. x];
        foreach (var (interior, node) in space.InteriorNodes.Index())
        {
            converted[node] = x[node] + x[space.NodeCount + interior];
            converted[space.NodeCount + interior] = x[node];
        }

        return converted;
    }

    /// <summary>And back.</summary>
    public static double[] FromTwoFields(LagrangeSpace space, double[] x)
    {
        double[] converted = [.. x];
        foreach (var (interior, node) in space.InteriorNodes.Index())
        {
            converted[node] = x[space.NodeCount + interior];
            converted[space.NodeCount + interior] = x[node] - converted[node];
        }

        return converted;
    }

    /// <summary>Turns K x or M x into the rows of the two-field pencil, though in another order.</summary>
    public static void ToTwoFieldRows(LagrangeSpace space, Span<double> product)
    {
        for (int interior = 0; interior < space.InteriorNodes.Length; interior++)
        {
            product[space.InteriorNodes[interior]] -= product[space.NodeCount + interior];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRow(int row, ref RowWriter writer)
    {
        bool testsU = row >= space.NodeCount;
        int node = testsU ? space.InteriorNodes[row - space.NodeCount] : row;
        var neighbours = contrastForms.Graph.ColumnsOf(node);
        var entries = contrastForms.Row(node);
        for (int j = 0; j < neighbours.Length; j++)
        {
            var (k, m) = testsU ? OfMedium(entries[j]) : (entries[j].Stiffness, entries[j].WeightedMass);
            writer.Add(neighbours[j], k, m);
        }

        for (int j = 0; j < neighbours.Length; j++)
        {
            if (space.InteriorIndex[neighbours[j]] is >= 0 and int interior)
            {
                var (k, m) = OfMedium(entries[j]);
                writer.Add(space.NodeCount + interior, k, m);
            }
        }
    }

    private static (double Stiffness, double Mass) OfMedium(in Forms contrast) =>
        (contrast.Stiffness + contrast.Laplacian, contrast.WeightedMass + contrast.Mass);
}
