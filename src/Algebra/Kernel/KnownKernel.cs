namespace MklTE.Algebra;

/// <summary>How far from zero eᵀMe is, for a null vector e.</summary>
internal enum Neutrality
{
    Far,

    /// <summary>Small: an eigenvalue in proportion to it has an eigenvector close to the kernel.</summary>
    Near,

    /// <summary>Within its own error of zero, so that the small eigenvalue may be the false zero in disguise.</summary>
    Doubtful,

    /// <summary>Zero but for rounding: the eigenvalue zero is a Jordan block.</summary>
    Exact,
}

/// <summary>
/// Null vectors e of K, a few for each body or none. Every true eigenvector has eᵀMx = 0, and the shift-inverted
/// operator keeps that. Where eᵀMe = 0 too, zero is a Jordan block and e itself meets the condition; the search then
/// works modulo e, and the multiple of e is put back at the end.
/// </summary>
/// <remarks>The vectors of a body are combined so that eᵀMe′ = 0 between them, and ordered by |eᵀMe|.</remarks>
internal sealed class KnownKernel
{
    /// <summary>Bounds on |eᵀMe|, relative to the mass of the body, for exact and for near neutrality.</summary>
    private const double Rounding = 1e-11, Small = 0.05;

    /// <summary>An eᵀMe under this many times its estimated error says nothing, not even its sign.</summary>
    private const double LeastSignal = 2;

    private readonly Func<int, double>? massError;
    private readonly bool isExact;
    private readonly DenseMatrix[] signedMasses;
    private readonly Neutrality[][] neutralities;
    private readonly BodyVectors jordanHeads;
    private readonly BodyProjection ontoVectors, ontoMassProducts, ontoJordanHeads;

    /// <param name="mass">M</param>
    /// <param name="vectors">The null vectors. The first of a body sets the size of the others.</param>
    /// <param name="massError">The error of eᵀMe on a body. It is asked for only where eᵀMe is small.</param>
    /// <param name="workers">Threads.</param>
    public KnownKernel(CsrMatrix mass, BodyVectors vectors, Func<int, double>? massError, Workers workers)
        : this(mass, vectors, massError, isExact: true, workers)
    {
    }

    private KnownKernel(
        CsrMatrix mass, BodyVectors vectors, Func<int, double>? massError, bool isExact, Workers workers)
    {
        (this.massError, this.isExact) = (massError, isExact);
        (Vectors, MassProducts) = (vectors, vectors.Times(mass, workers));
        if (isExact && vectors.Width > 1)
        {
            var lengths = vectors.Grams(vectors.Select((row, entry) => mass.LargestIn(row) * entry, workers), workers);
            DenseMatrix[] axes = [.. lengths.Zip(vectors.Grams(MassProducts, workers), PrincipalAxes)];
            (Vectors, MassProducts) = (vectors.Combined(axes), MassProducts.Combined(axes));
        }

        signedMasses = Vectors.Grams(MassProducts, workers);
        var absoluteMasses =
            MassProducts.Select((_, entry) => Math.CopySign(1, entry), workers).Grams(MassProducts, workers);
        neutralities = [.. absoluteMasses.Select((absolute, body) => Classify(body, absolute))];
        jordanHeads = Vectors with { Counts = CountsOf(neutrality => neutrality == Neutrality.Exact) };
        ontoVectors = new(Vectors, Vectors, workers);
        ontoMassProducts = new(MassProducts, MassProducts, workers);
        ontoJordanHeads = new(jordanHeads, jordanHeads, workers);
    }

    /// <summary>For a K that has no known null vectors.</summary>
    public static KnownKernel None { get; } = new(new(0, [0], [], []), new([], [], []), null, new(1));

    /// <summary>The vectors e.</summary>
    public BodyVectors Vectors { get; }

    /// <summary>M e</summary>
    public BodyVectors MassProducts { get; }

    /// <summary>The M e of those that head a Jordan block.</summary>
    public BodyVectors JordanConditions => MassProducts with { Counts = jordanHeads.Counts };

    /// <summary>For each body, the multiplicity of the eigenvalue zero.</summary>
    public int[] Multiplicities => [.. Vectors.Counts.Zip(jordanHeads.Counts, (vectors, heads) => vectors + heads)];

    /// <summary>How many dimensions <see cref="Project"/> removes.</summary>
    public int Dimension => Multiplicities.Sum();

    public bool HasJordanBlock => jordanHeads.Counts.Any(count => count > 0);

    /// <summary>For each body, how many eigenvectors it has close to its null vectors.</summary>
    public int[] NearlyNeutral => CountsOf(neutrality => neutrality is Neutrality.Near or Neutrality.Doubtful);

    /// <summary>For each body one vector, which is 1 on its unknowns.</summary>
    /// <param name="mass">M</param>
    /// <param name="bodyOfUnknown">The bodies are numbered from 0.</param>
    /// <param name="ones">If given, e is 1 only on so many leading unknowns.</param>
    /// <param name="massError">The error of eᵀMe on a body.</param>
    /// <param name="workers">Threads; one by default.</param>
    /// <param name="hasConstant">If given, the other bodies have no null vector.</param>
    public static KnownKernel OfConstants(
        CsrMatrix mass, int[] bodyOfUnknown, int? ones = null, Func<int, double>? massError = null,
        Workers? workers = null, Predicate<int>? hasConstant = null)
    {
        workers ??= new(1);
        double[] constant = workers.Tabulate(bodyOfUnknown.Length, row => row >= ones ? 0.0 : 1);
        int Count(int body) => hasConstant is null || hasConstant(body) ? 1 : 0;
        return new(mass, BodyVectors.Of(bodyOfUnknown, Count, [constant], workers), massError, workers);
    }

    /// <summary>An invariant subspace that is left out as a kernel is, though K does not vanish on it.</summary>
    public static KnownKernel OfInvariantSubspace(CsrMatrix mass, BodyVectors vectors, Workers workers) =>
        new(mass, vectors, null, isExact: false, workers);

    /// <summary>The same null vectors with another M.</summary>
    public KnownKernel With(CsrMatrix mass) => new(mass, Vectors, massError, isExact, new(1));

    /// <summary>For a kernel of constants: the same on a coarse level.</summary>
    public KnownKernel Below(CsrMatrix mass, int[] bodyOfUnknown) =>
        OfConstants(mass, bodyOfUnknown, massError: massError, hasConstant: body => Vectors.Counts[body] > 0);

    /// <summary>Of each vector of a body.</summary>
    public IReadOnlyList<Neutrality> NeutralitiesOf(int body) => neutralities[body];

    /// <summary>EᵀME for the vectors of a body. It is diagonal but for rounding.</summary>
    public DenseMatrix SignedMasses(int body) => signedMasses[body];

    /// <summary>
    /// The pencil with as many diagonal entries of K raised as there are vectors, or Jordan blocks, which fixes their
    /// multiples.
    /// </summary>
    public SymmetricPencil Pin(SymmetricPencil pencil, bool onlyJordanBlocks)
    {
        // Large enough to outweigh the entry itself, whatever its sign, and no round number.
        const double Raise = 7.3;
        var (k, pinned) = (pencil.K, onlyJordanBlocks ? jordanHeads : Vectors);
        var values = k.Values.Copy();
        foreach (int row in pinned.Runs.GroupBy(run => run.Body).SelectMany(runs => TellingRows(pinned, runs)))
        {
            double size = k[row, row] != 0 ? Math.Abs(k[row, row]) : k.LargestIn(row);
            values[k.RowStart[row] + k.ColumnsOf(row).IndexOf(row)] += Raise * size;
        }

        return pencil with { K = k.With(values) };
    }

    /// <summary>Makes each column orthogonal to Me, and to e where that is a Jordan block.</summary>
    public void Project(Block block, Workers workers) => ForEachColumn(block, workers, column =>
    {
        ontoMassProducts.Remove(block[column]);
        ontoJordanHeads.Remove(block[column]);
    });

    /// <summary>For X known modulo e, with R = KX − MXΛ = Me cᵀΛ: adds e cᵀ to X.</summary>
    public void Restore(Block vectors, Block residuals, DenseMatrix lambda, Workers workers)
    {
        var misfit = new DenseMatrix(Vectors.Counts.Length * Vectors.Width, vectors.Columns);
        ForEachColumn(
            vectors, workers, column => ontoMassProducts.Coefficients(residuals[column]).CopyTo(misfit.Column(column)));
        var multiples = misfit * lambda.Inverse();
        ForEachColumn(vectors, workers, column => jordanHeads.AddTo(vectors[column], [.. multiples.Column(column)]));
    }

    /// <summary>
    /// Evaluates a form of K with the columns' parts in the kernel taken out. That changes nothing but the rounding,
    /// which would swamp the small eigenvalues that a nearly neutral body has.
    /// </summary>
    public T WithoutNullParts<T>(Block vectors, Workers workers, Func<T> form)
    {
        if (!isExact || jordanHeads.Counts.SequenceEqual(Vectors.Counts))
        {
            return form();
        }

        var parts = new double[vectors.Columns][];
        ForEachColumn(vectors, workers, column => parts[column] = ontoVectors.Remove(vectors[column]));
        T result = form();
        ForEachColumn(vectors, workers, column => Vectors.AddTo(vectors[column], parts[column]));
        return result;
    }

    // The combinations that are orthogonal in both forms and as long as the first vector, by ascending |eᵀMe|.
    private static DenseMatrix PrincipalAxes(DenseMatrix lengths, DenseMatrix masses)
    {
        var factor = lengths.Cholesky() ?? throw new ArithmeticException("the null vectors are dependent");
        var orthogonal = factor.Inverse().ScaleColumns([.. Enumerable.Repeat(factor[0, 0], factor.Columns)]);
        var (values, axes) = masses.InBasis(orthogonal).Symmetrized().SymmetricEigen();
        var order = Enumerable.Range(0, values.Length).OrderBy(j => Math.Abs(values[j]));
        return orthogonal * axes.SelectColumns([.. order]);
    }

    // The rows on which the vectors of a body are most independent: Gram–Schmidt, with the longest rest as the pivot.
    private static IEnumerable<int> TellingRows(BodyVectors vectors, IGrouping<int, BodyRun> runs)
    {
        var rest = new double[vectors.Counts[runs.Key]];
        List<double[]> taken = [];
        double SquaredRest(int row)
        {
            for (int place = 0; place < rest.Length; place++)
            {
                rest[place] = vectors.Columns[place][row];
            }

            taken.ForEach(unit => BlockAlgebra.AddMultiple(rest, -BlockAlgebra.Dot(unit, rest), unit));
            return BlockAlgebra.Dot(rest, rest);
        }

        var rows = runs.SelectMany(
            run => Enumerable.Range(run.Rows.Start.Value, run.Rows.End.Value - run.Rows.Start.Value));
        while (taken.Count < rest.Length)
        {
            int row = rows.MaxBy(SquaredRest);
            double length = Math.Sqrt(SquaredRest(row));
            taken.Add(Array.ConvertAll(rest, entry => entry / length));
            yield return row;
        }
    }

    private Neutrality[] Classify(int body, DenseMatrix absoluteMasses)
    {
        double total = absoluteMasses.LargestMagnitude();
        Neutrality Of(double excess) => !isExact || excess > Small * total ? Neutrality.Far
            : excess <= Rounding * total ? Neutrality.Exact
            : excess < LeastSignal * massError?.Invoke(body) ? Neutrality.Doubtful
            : Neutrality.Near;
        return [.. Enumerable.Range(0, absoluteMasses.Rows).Select(j => Of(Math.Abs(signedMasses[body][j, j])))];
    }

    private int[] CountsOf(Func<Neutrality, bool> isCounted) =>
        Array.ConvertAll(neutralities, ofBody => ofBody.Count(isCounted));

    private void ForEachColumn(Block block, Workers workers, Action<int> action)
    {
        const int EntriesPerChunk = 1 << 15;
        workers.For(Vectors.Width == 0 ? 0 : block.Columns, (EntriesPerChunk / block.Rows) + 1, (start, end) =>
        {
            for (int column = start; column < end; column++)
            {
                action(column);
            }
        });
    }
}
