namespace MklTE.Algebra;

/// <summary>How far from zero eᵀMe is, for the null vector e of a body.</summary>
internal enum Neutrality
{
    Far,

    /// <summary>Small: an eigenvalue in proportion to it has an eigenvector close to e.</summary>
    Near,

    /// <summary>Within its own error of zero, so that the small eigenvalue may be the false zero in disguise.</summary>
    Doubtful,

    /// <summary>Zero but for rounding: the eigenvalue zero is a Jordan block.</summary>
    Exact,
}

/// <summary>
/// Null vectors e of K that are 1 on one body's unknowns and 0 elsewhere. Every true eigenvector has eᵀMx = 0, and
/// the shift-inverted operator keeps that. Where eᵀMe = 0 too, zero is a Jordan block and e itself meets the
/// condition; the search then works modulo e, and the multiple of e is put back at the end.
/// </summary>
internal sealed class ConstantKernel
{
    /// <summary>Bounds on |eᵀMe|, relative to the mass of the body, for exact and for near neutrality.</summary>
    private const double Rounding = 1e-11, Small = 0.05;

    /// <summary>An eᵀMe under this many times its estimated error says nothing, not even its sign.</summary>
    private const double LeastSignal = 2;

    private readonly int[] bodyOf;
    private readonly int ones;
    private readonly double[] massOfOnes;
    private readonly Body[] bodies;

    /// <param name="mass">M</param>
    /// <param name="bodyOfUnknown">Null if K has no such vectors.</param>
    /// <param name="ones">If given, e is 1 only on so many leading unknowns.</param>
    /// <param name="massError">The error of eᵀMe on a body. It is asked for only where eᵀMe is small.</param>
    /// <param name="workers">Threads; one by default.</param>
    public ConstantKernel(
        CsrMatrix mass, int[]? bodyOfUnknown, int? ones = null, Func<int, double>? massError = null,
        Workers? workers = null)
    {
        (bodyOf, workers) = (bodyOfUnknown ?? [], workers ?? new(1));
        (this.ones, MassError) = (ones ?? bodyOf.Length, massError);
        massOfOnes = workers.Tabulate(bodyOf.Length, row => SumOverOnes(mass, row));
        bodies = new Body[bodyOf.Length == 0 ? 0 : bodyOf.Max() + 1];
        foreach (var (body, part) in workers.Map(bodyOf.Length, SumByBody).SelectMany(parts => parts))
        {
            bodies[body].Add(part.Ones, part.SignedMass, part.AbsoluteMass, part.SquaredMass);
        }

        for (int body = 0; body < bodies.Length; body++)
        {
            double excess = Math.Abs(bodies[body].SignedMass), total = bodies[body].AbsoluteMass;
            bodies[body].Neutrality = excess <= Rounding * total ? Neutrality.Exact
                : excess > Small * total ? Neutrality.Far
                : excess < LeastSignal * massError?.Invoke(body) ? Neutrality.Doubtful
                : Neutrality.Near;
        }
    }

    public Func<int, double>? MassError { get; }

    public int BodyCount => bodies.Length;

    /// <summary>How many dimensions <see cref="Project"/> removes.</summary>
    public int Dimension => bodies.Sum(body => body.IsJordan ? 2 : 1);

    public bool HasJordanBlock => bodies.Any(body => body.IsJordan);

    /// <summary>The bodies that have an eigenvector close to e.</summary>
    public int[] NearlyNeutralBodies =>
        [.. Enumerable.Range(0, BodyCount).Where(body => NeutralityOf(body) is Neutrality.Near or Neutrality.Doubtful)];

    /// <summary>M e, for all bodies at once.</summary>
    public ReadOnlySpan<double> MassOfOnes => massOfOnes;

    /// <summary>The same null vectors with another M.</summary>
    public ConstantKernel With(CsrMatrix mass) => new(mass, bodyOf, ones, MassError);

    public Neutrality NeutralityOf(int body) => bodies[body].Neutrality;

    /// <summary>eᵀMe</summary>
    public double SignedMass(int body) => bodies[body].SignedMass;

    public int BodyOf(int unknown) => bodyOf[unknown];

    /// <summary>The entry of e, on the unknown's own body.</summary>
    public double Constant(int unknown) => unknown < ones ? 1 : 0;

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

    /// <summary>The pencil with one diagonal entry of K raised on each chosen body, which fixes its constant.</summary>
    public SymmetricPencil Pin(SymmetricPencil pencil, Predicate<Neutrality> chosen)
    {
        // Large enough to outweigh the entry itself, whatever its sign, and no round number.
        const double Raise = 7.3;
        var k = pencil.K;
        var values = k.Values.Copy();
        var firstRows = Enumerable.Range(0, ones).DistinctBy(row => bodyOf[row]);
        foreach (int row in firstRows.Where(row => chosen(NeutralityOf(bodyOf[row]))))
        {
            double size = k[row, row] != 0 ? Math.Abs(k[row, row]) : k.LargestIn(row);
            values[k.RowStart[row] + k.ColumnsOf(row).IndexOf(row)] += Raise * size;
        }

        return pencil with { K = k.With(values) };
    }

    /// <summary>Makes each column orthogonal to Me, and to e where that is a Jordan block.</summary>
    public void Project(Block block, Workers workers) => ForEachColumn(block, workers, column =>
    {
        var x = block[column];
        var (alongOnes, alongMass) = Components(x);
        for (int row = 0; row < x.Length; row++)
        {
            int body = bodyOf[row];
            double constant = bodies[body].IsJordan && row < ones ? alongOnes[body] : 0;
            x[row] -= constant + (alongMass[body] * massOfOnes[row]);
        }
    });

    /// <summary>For X known modulo e, with R = KX − MXΛ = Me cᵀΛ: adds e cᵀ to X.</summary>
    public void Restore(Block vectors, Block residuals, DenseMatrix lambda, Workers workers)
    {
        var misfit = new DenseMatrix(bodies.Length, vectors.Columns);
        ForEachColumn(
            vectors, workers, column => Components(residuals[column]).AlongMass.CopyTo(misfit.Column(column)));
        var constants = misfit * lambda.Inverse();
        AddConstants(vectors, (body, column) => bodies[body].IsJordan ? constants[body, column] : 0, workers);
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

    private Dictionary<int, Body> SumByBody(int start, int end)
    {
        Dictionary<int, Body> parts = [];
        for (int row = start; row < end;)
        {
            int body = bodyOf[row];
            var part = parts.GetValueOrDefault(body);
            for (; row < end && bodyOf[row] == body; row++)
            {
                double sum = massOfOnes[row];
                part.Add(Constant(row), Constant(row) * sum, Math.Abs(sum), sum * sum);
            }

            parts[body] = part;
        }

        return parts;
    }

    private double SumOverOnes(CsrMatrix matrix, int row)
    {
        var columns = matrix.ColumnsOf(row);
        var values = matrix.ValuesOf(row);
        double sum = 0;
        for (int j = 0; j < columns.Length && columns[j] < ones; j++)
        {
            sum += values[j];
        }

        return sum;
    }

    private void AddConstants(Block vectors, Func<int, int, double> constant, Workers workers) =>
        ForEachColumn(vectors, workers, column =>
        {
            double[] byBody = [.. bodies.Select((_, body) => constant(body, column))];
            var x = vectors[column];
            for (int row = 0; row < ones; row++)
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
            int body = bodyOf[row], stop = row < ones ? ones : x.Length;
            double sum = 0, weighted = 0;
            for (; row < stop && bodyOf[row] == body; row++)
            {
                sum += x[row];
                weighted += massOfOnes[row] * x[row];
            }

            alongOnes[body] += stop == ones ? sum / bodies[body].Ones : 0;
            alongMass[body] += weighted / bodies[body].SquaredMass;
        }

        return (alongOnes, alongMass);
    }

    private struct Body
    {
        public double Ones, SignedMass, AbsoluteMass, SquaredMass;
        public Neutrality Neutrality;

        public readonly bool IsJordan => Neutrality == Neutrality.Exact;

        public void Add(double ones, double signed, double absolute, double squared) =>
            (Ones, SignedMass, AbsoluteMass, SquaredMass) =
                (Ones + ones, SignedMass + signed, AbsoluteMass + absolute, SquaredMass + squared);
    }
}
