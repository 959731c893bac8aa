namespace MklTE.Algebra;

/// <summary>The matrices of a pencil, with both their triangles.</summary>
internal sealed record SymmetricPencil(CsrMatrix K, CsrMatrix M)
{
    /// <summary>
    /// So many leading unknowns are coupled far more weakly to each other than to the rest, like the multipliers of a
    /// saddle point. The pivots must be scaled with that in mind.
    /// </summary>
    public int WeakUnknowns { get; init; }

    /// <summary>
    /// Their block is scaled to 1 over this. Where the other rows nearly vanish on many vectors, it keeps the pivots of
    /// those from being tiny.
    /// </summary>
    public double WeakDiscount { get; init; } = 1;

    public int Size => K.RowCount;
}

/// <summary>What may lie among the false zeros of a K with a large kernel, within the zero radius.</summary>
internal enum NearZero
{
    Nothing,

    /// <summary>A few true eigenvalues, which take a search of their own.</summary>
    Few,

    /// <summary>A row of true eigenvalues with no end, so that a list from zero has no beginning.</summary>
    Endless,
}

/// <summary>A symmetric pencil K x = λ M x, in which both matrices may be indefinite and M singular.</summary>
/// <param name="Pencil">K and M.</param>
/// <param name="MakeKernel">See <see cref="Kernel"/>.</param>
internal sealed record EigenProblem(SymmetricPencil Pencil, Func<KnownKernel> MakeKernel)
{
    /// <summary>A vector that solves and sums have made is off by a few units in the last place.</summary>
    private const double RoundingUnits = 1e-15;

    private KnownKernel? kernel = MakeKernel();
    private double[]? rounding;

    public EigenProblem(SymmetricPencil pencil, KnownKernel kernel)
        : this(pencil, () => kernel)
    {
    }

    /// <summary>The known null vectors of K, which are not eigenvectors to report.</summary>
    public KnownKernel Kernel => kernel ??= MakeKernel();

    /// <summary>For a K with a large kernel that is not known: values of a smaller modulus count as zero.</summary>
    public double ZeroRadius { get; init; }

    /// <summary>
    /// For a K that may be singular by chance, or nearly so: the zero radius to take if that spoils a search.
    /// </summary>
    public double StaticRadius { get; init; }

    /// <summary>
    /// For a pencil with a crowd of negative eigenvalues next to zero: a bound below all the positive ones. A search
    /// for those alone begins there, and so keeps clear of the crowd.
    /// </summary>
    public double PositiveFrom { get; init; }

    public NearZero NearZero { get; init; }

    /// <summary>Where the search for eigenvalues gives up: far beyond any wave that the pencil can represent.</summary>
    public required double Ceiling { get; init; }

    /// <summary>For a pencil in other unknowns than users see: turns K x or M x into the rows that they see.</summary>
    public Action<Span<double>>? ToStatedRows { get; init; }

    /// <summary>For such a pencil: an eigenvector in the unknowns that users see.</summary>
    public Func<double[], double[]>? ToStatedUnknowns { get; init; }

    /// <summary>And back.</summary>
    public Func<double[], double[]>? FromStatedUnknowns { get; init; }

    public CsrMatrix K => Pencil.K;

    public CsrMatrix M => Pencil.M;

    public int Size => Pencil.Size;

    /// <summary>Lets go of the kernel until it is next needed.</summary>
    public void Shed() => kernel = null;

    /// <summary>For each row, how far the rounding of x can move K x, relative to x nearby.</summary>
    public double[] RoundingOfRows(Workers workers) =>
        rounding ??= workers.Tabulate(Size, row => RoundingUnits * K.LargestIn(row));
}
