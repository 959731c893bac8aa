using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// The eigenvectors of a small symmetric indefinite pencil, as real columns: a conjugate pair has two, the real and
/// the imaginary part. Copies of a real eigenvalue come out exactly real and M-orthogonal, whatever rounding does.
/// </summary>
internal sealed class RitzBasis
{
    /// <summary>Real values this close may be copies. If M is definite on them, they are real for certain.</summary>
    private const double Close = 1e-6;

    /// <summary>
    /// Where M is indefinite on them, only values this close count as copies rather than a complex pair.
    /// </summary>
    private const double Equal = 1e-11;

    private readonly DenseMatrix k;
    private readonly DenseMatrix m;

    public RitzBasis(DenseMatrix stiffness, DenseMatrix mass)
    {
        (k, m) = (stiffness.Symmetrized(), mass.Symmetrized());
        var schur = new SchurForm(m.Solve(k));
        (Values, Vectors) = (schur.Values, schur.Eigenvectors());
        ResolveClusters(Enumerable.Range(0, Values.Length), Close);
    }

    /// <summary>One per column. Conjugates are neighbours, with the positive imaginary part first.</summary>
    public Complex[] Values { get; }

    public DenseMatrix Vectors { get; }

    /// <summary>The real block diagonal Λ with K X = M X Λ.</summary>
    public static DenseMatrix RealForm(IReadOnlyList<Complex> values) =>
        DenseMatrix.Of(
            values.Count,
            values.Count,
            (i, j) =>
                i == j ? values[j].Real
                : i == Partner(values, j) ? -values[j].Imaginary
                : 0);

    /// <summary>The column of the conjugate; for a real value, the column itself.</summary>
    public static int Partner(IReadOnlyList<Complex> values, int column) =>
        column + Math.Sign(values[column].Imaginary);

    /// <summary>The sign of xᵀMx.</summary>
    public int Sign(int column) => Math.Sign(m.InBasis(Vectors.SelectColumns([column]))[0, 0]);

    private void ResolveClusters(IEnumerable<int> columns, double width)
    {
        var cluster = new List<int>();
        foreach (
            int column in columns
                .Where(j => Math.Abs(Values[j].Imaginary) <= width * Values[j].Magnitude)
                .OrderBy(j => Values[j].Real))
        {
            if (cluster.Count > 0 && Values[column].Real - Values[cluster[^1]].Real > width * Values[column].Magnitude)
            {
                Resolve(cluster, width);
                cluster = [];
            }

            cluster.Add(column);
        }

        Resolve(cluster, width);
    }

    private void Resolve(List<int> cluster, double width)
    {
        if (cluster.Count < 2)
        {
            return;
        }

        var span = Vectors.SelectColumns(cluster).Orthonormalized();
        var (masses, axes) = m.InBasis(span).SymmetricEigen();
        double[] values;
        if (masses[0] * masses[^1] > 0)
        {
            span *= axes.ScaleColumns([.. masses.Select(mass => 1 / Math.Sqrt(Math.Abs(mass)))]);
            (values, axes) = k.InBasis(span).Symmetrized().SymmetricEigen();
            values = [.. values.Select(value => Math.Sign(masses[0]) * value)];
        }
        else if (width == Equal)
        {
            values = [.. cluster.Select(column => Values[column].Real)];
        }
        else
        {
            ResolveClusters(cluster, Equal);
            return;
        }

        span *= axes;
        for (int member = 0; member < cluster.Count; member++)
        {
            Values[cluster[member]] = values[member];
            double norm = BlockAlgebra.Norm(span.Column(member));
            Vectors.SetPart(0, cluster[member], span.SelectColumns([member]).ScaleColumns([1 / norm]));
        }
    }
}
