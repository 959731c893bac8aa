using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Null vectors e of K that are 1 on one body's unknowns and 0 elsewhere. Every true eigenvector has eᵀMx = 0, and
/// the shift-inverted operator keeps that. Where eᵀMe = 0 too, zero is a Jordan block and e itself meets the
/// condition; the search then works modulo e, and the multiple of e is put back at the end.
/// </summary>
internal sealed class ConstantKernel
{
    /// <summary>A smaller |eᵀMe|, relative to the mass of the body, is rounding.</summary>
    private const double NeutralMass = 1e-11;

    private readonly int[] bodyOf;
    private readonly double[] massOfOnes;
    private readonly (double Unknowns, double SquaredMass, bool IsJordan)[] bodies;

    /// <param name="mass">M</param>
    /// <param name="bodyOfUnknown">Null if K has no such vectors.</param>
    public ConstantKernel(CsrMatrix mass, int[]? bodyOfUnknown)
    {
        bodyOf = bodyOfUnknown ?? [];
        massOfOnes = new double[bodyOf.Length];
        bodies = new (double, double, bool)[bodyOf.Length == 0 ? 0 : bodyOf.Max() + 1];
        var totals = new (double Signed, double Absolute)[bodies.Length];
        for (int row = 0; row < bodyOf.Length; row++)
        {
            double sum = 0;
            foreach (double entry in mass.ValuesOf(row))
            {
                sum += entry;
            }

            massOfOnes[row] = sum;
            bodies[bodyOf[row]].Unknowns++;
            bodies[bodyOf[row]].SquaredMass += sum * sum;
            totals[bodyOf[row]].Signed += sum;
            totals[bodyOf[row]].Absolute += Math.Abs(sum);
        }

        for (int body = 0; body < bodies.Length; body++)
        {
            bodies[body].IsJordan = Math.Abs(totals[body].Signed) <= NeutralMass * totals[body].Absolute;
        }
    }

    /// <summary>How many dimensions <see cref="Project"/> removes.</summary>
    public int Dimension => bodies.Sum(body => body.IsJordan ? 2 : 1);

    public bool HasJordanBlock => bodies.Any(body => body.IsJordan);

    /// <summary>M e, for all bodies at once.</summary>
    public ReadOnlySpan<double> MassOfOnes => massOfOnes;

    /// <summary>A positive multiple of eᵀMx for each body with a Jordan block, and 0 for the others.</summary>
    public double[] JordanComponents(ReadOnlySpan<double> x) =>
        [.. Components(x).AlongMass.Select((part, body) => bodies[body].IsJordan ? part : 0)];

    /// <summary>On each body with a Jordan block, subtracts the multiple of a direction that makes eᵀMx zero.</summary>
    public void ProjectAlong(ReadOnlySpan<double> direction, Span<double> x)
    {
        double[] shares =
        [
            .. JordanComponents(x).Zip(JordanComponents(direction), (own, unit) => unit == 0 ? 0 : own / unit),
        ];
        for (int row = 0; row < x.Length; row++)
        {
            x[row] -= shares[bodyOf[row]] * direction[row];
        }
    }

    /// <summary>K with the first diagonal entry of each body with a Jordan block raised well above zero.</summary>
    public CsrMatrix Pin(CsrMatrix stiffness)
    {
        double[] values = [.. stiffness.Values];
        foreach (
            int row in Enumerable
                .Range(0, bodyOf.Length)
                .DistinctBy(row => bodyOf[row])
                .Where(row => bodies[bodyOf[row]].IsJordan))
        {
            values[stiffness.RowStart[row] + stiffness.ColumnsOf(row).IndexOf(row)] +=
                7.3 * Math.Abs(stiffness[row, row]);
        }

        return new(stiffness.ColumnCount, stiffness.RowStart, stiffness.Columns, values);
    }

    /// <summary>Makes each column orthogonal to Me, and to e where that is a Jordan block.</summary>
    public void Project(Block block, Workers workers) => ForEachColumn(block, workers, column =>
    {
        var x = block[column];
        var (alongOnes, alongMass) = Components(x);
        for (int row = 0; row < x.Length; row++)
        {
            int body = bodyOf[row];
            x[row] -= (bodies[body].IsJordan ? alongOnes[body] : 0) + (alongMass[body] * massOfOnes[row]);
        }
    });

    /// <summary>
    /// For X known modulo e, with R = KX − MXΛ = Me cᵀΛ: adds e cᵀ to X. Returns false if there is nothing to add.
    /// </summary>
    public bool Restore(Block vectors, Block residuals, DenseMatrix lambda, Workers workers)
    {
        if (!HasJordanBlock)
        {
            return false;
        }

        var misfit = new DenseMatrix(bodies.Length, vectors.Columns);
        ForEachColumn(
            vectors, workers, column => Components(residuals[column]).AlongMass.CopyTo(misfit.Column(column)));
        var constants = misfit * lambda.Inverse();
        AddConstants(vectors, (body, column) => bodies[body].IsJordan ? constants[body, column] : 0, workers);
        return true;
    }

    /// <summary>
    /// Evaluates a form of K with the columns' means taken out. That changes nothing but the rounding, which would
    /// swamp the small eigenvalue that a nearly neutral body has.
    /// </summary>
    public T WithoutMeans<T>(Block vectors, Workers workers, Func<T> form)
    {
        if (bodies.All(body => body.IsJordan))
        {
            return form();
        }

        var means = new DenseMatrix(bodies.Length, vectors.Columns);
        ForEachColumn(vectors, workers, column => Components(vectors[column]).AlongOnes.CopyTo(means.Column(column)));
        AddConstants(vectors, (body, column) => -means[body, column], workers);
        T result = form();
        AddConstants(vectors, (body, column) => means[body, column], workers);
        return result;
    }

    private void AddConstants(Block vectors, Func<int, int, double> constant, Workers workers) =>
        ForEachColumn(
            vectors,
            workers,
            column =>
            {
                double[] byBody = [.. bodies.Select((_, body) => constant(body, column))];
                var x = vectors[column];
                for (int row = 0; row < x.Length; row++)
                {
                    x[row] += byBody[bodyOf[row]];
                }
            });

    private void ForEachColumn(Block block, Workers workers, Action<int> action)
    {
        const int EntriesPerChunk = 1 << 15;
        workers.For(bodies.Length == 0 ? 0 : block.Columns, (EntriesPerChunk / block.Rows) + 1, (start, end) =>
        {
            for (int column = start; column < end; column++)
            {
                action(column);
            }
        });
    }

    private (double[] AlongOnes, double[] AlongMass) Components(ReadOnlySpan<double> x)
    {
        var (alongOnes, alongMass) = (new double[bodies.Length], new double[bodies.Length]);
        for (int row = 0; row < x.Length;)
        {
            int body = bodyOf[row];
            double sum = 0, weighted = 0;
            for (; row < x.Length && bodyOf[row] == body; row++)
            {
                sum += x[row];
                weighted += massOfOnes[row] * x[row];
            }

            alongOnes[body] += sum / bodies[body].Unknowns;
            alongMass[body] += weighted / bodies[body].SquaredMass;
        }

        return (alongOnes, alongMass);
    }
}
