namespace MklTE.Algebra;

/// <summary>Body by body, parts a vector x into A c and a rest that is orthogonal to B.</summary>
internal sealed class BodyProjection
{
    private readonly BodyVectors along, against;
    private readonly DenseMatrix[] inverses;

    /// <param name="along">A</param>
    /// <param name="against">B, with as many vectors on each body.</param>
    /// <param name="workers">Threads.</param>
    public BodyProjection(BodyVectors along, BodyVectors against, Workers workers)
    {
        (this.along, this.against, Grams) = (along, against, against.Grams(along, workers));
        inverses = Array.ConvertAll(Grams, gram => gram.Data switch
        {
            [] or [0] => gram,
            [var only] => DenseMatrix.Of(1, 1, (_, _) => 1 / only),
            _ => gram.Inverse(),
        });
    }

    /// <summary>BᵀA, for each body.</summary>
    public DenseMatrix[] Grams { get; }

    /// <summary>c, as [body, place].</summary>
    public double[] Coefficients(ReadOnlySpan<double> x)
    {
        double[] dots = against.Dots(x);
        return along.Coefficients((body, place) =>
        {
            double sum = 0;
            for (int j = 0; j < along.Counts[body]; j++)
            {
                sum += inverses[body][place, j] * dots[(body * along.Width) + j];
            }

            return sum;
        });
    }

    /// <summary>Leaves the rest, and returns c.</summary>
    public double[] Remove(Span<double> x)
    {
        double[] coefficients = Coefficients(x);
        along.AddTo(x, coefficients, -1);
        return coefficients;
    }
}
