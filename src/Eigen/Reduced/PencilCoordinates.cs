namespace MklTE.Eigen;

/// <summary>A pencil by the coordinates of K and of M, each in its <see cref="ProjectedFamily"/>.</summary>
internal sealed record PencilCoordinates(double[] K, double[] M)
{
    /// <summary>A weighted sum of pencils. One from before a family gained a term has none of that term.</summary>
    public static PencilCoordinates Sum(IReadOnlyList<double> weights, IReadOnlyList<PencilCoordinates> pencils)
    {
        double[] SumOf(Func<PencilCoordinates, double[]> matrix)
        {
            var sum = new double[pencils.Max(pencil => matrix(pencil).Length)];
            foreach (var (weight, pencil) in weights.Zip(pencils))
            {
                foreach (var (term, coordinate) in matrix(pencil).Index())
                {
                    sum[term] += weight * coordinate;
                }
            }

            return sum;
        }

        return new(SumOf(pencil => pencil.K), SumOf(pencil => pencil.M));
    }
}
