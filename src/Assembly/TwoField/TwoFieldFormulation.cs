using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The fields w and v as they are, joined on the boundary. Where A is near I it is factored in the unknowns
/// v and w − v. Only the form that is sure to be needed is assembled at once.
/// </summary>
internal sealed class TwoFieldFormulation : Formulation, ICoarsenable
{
    /// <summary>
    /// With A = I and n − 1 of one sign, no true eigenvalue is below κ₁ / max(n, 1). This share of that bound is
    /// still far above where rounding puts the kernel of K.
    /// </summary>
    private const double ZeroShare = 1e-3;

    /// <summary>
    /// The bound holds with η (n − 1) ≥ 0 too. The first share of it allows for an n that is known by its means only.
    /// A negative row that starts under the second has too many values in a disc that reaches past zero.
    /// </summary>
    private const double PositiveShare = 0.25, CrowdedShare = 0.15;

    private readonly Media media;
    private readonly ContrastSurvey survey;
    private readonly BoundaryKind[] boundaries;

    /// <summary>Whether A = A_b on some of the boundary.</summary>
    private readonly bool isClassical;
    private DefiniteRows? definite;
    private Pencil? pencil;
    private (CsrMatrix K, CsrMatrix M)? differences;
    private double[]? indexErrors;

    private TwoFieldFormulation(
        Discretization discrete, Media media, NodeForms forms, bool isClassical, bool inDifferences, Workers workers)
        : base(discrete, media, forms, workers)
    {
        (this.media, this.isClassical) = (media, isClassical);
        survey = ContrastSurvey.Of(Space, forms.Diagonal, lessBackground: inDifferences, workers);
        boundaries = ConductiveSurvey.Of(Space, media, workers);

        // The definite twin is that of the two fields alone.
        definite = inDifferences ? null : TwoFieldPencil.Definite(Space, forms, workers);
        ConductiveForm.SubtractFrom(forms, Space, media, workers);
        if (inDifferences)
        {
            differences = DifferencePencil.Assemble(Space, forms, workers);
        }
        else
        {
            pencil = TwoFieldPencil.Assemble(Space, forms, workers);
        }

        Mass = MassOf(forms, workers);
    }

    public override Pencil Pencil => pencil ??= PencilFor(media, Steady);

    public override int Unknowns => Space.NodeCount + Space.InteriorNodes.Length;

    public override long Nonzeros => pencil?.K.Nonzeros ?? TwoFieldPencil.CountNonzeros(Space, Discrete.Graph);

    protected override NodalMass Mass { get; }

    protected override float[] IndexExcess => survey.IndexExcess;

    private int[] Bodies => TwoFieldPencil.Bodies(Space.BodyOfNode, Space.InteriorNodes, Steady);

    /// <summary>
    /// Where A = A_b, K has a kernel as large as the boundary, or values as small. A row of real k takes its place.
    /// </summary>
    private bool HasLargeKernel => isClassical
        && (boundaries.Any(kind => kind != BoundaryKind.RealRow) || survey.AnyBodyHas(BodyContrast.Tensor));

    public static TwoFieldFormulation Of(Discretization discrete, Media media, bool forMultigrid, Workers workers)
    {
        var mesh = discrete.Mesh;
        MediaCheck.RequireValid(mesh, media, workers);
        bool isClassical = MediaCheck.RequireBoundaryContrast(mesh, media, workers);
        discrete.RequireInteriorNodes();

        bool inDifferences = isClassical && !forMultigrid;
        var integrand = inDifferences ? DifferencePencil.Integrand(mesh.Dimension) : FormWeights.OfMedium;
        using var forms = new NodeForms(discrete, media, integrand, workers);
        return new(discrete, media, forms, isClassical, inDifferences, workers);
    }

    public override EigenProblem ForFactors(Workers workers) =>
        survey.AnyBodyHas(BodyContrast.WeakBoundary) ? InDifferences(workers) : AsStated();

    public (EigenProblem Problem, Coarsening Coarsening) ForMultigrid(Workers workers)
    {
        if (definite is null)
        {
            using var forms = new NodeForms(Discrete, media, FormWeights.OfMedium, workers);
            definite = TwoFieldPencil.Definite(Space, forms, workers);
        }

        return (AsStated(), TwoFieldCoarsening.Of(Discrete, Pencil, definite, media, Waves, workers));
    }

    public override EigenProblem InStatedUnknowns(Workers workers) => AsStated();

    // The other media need no contrast: a step from A = I may well leave A − I indefinite.
    public override Pencil PencilFor(Media other, Workers workers)
    {
        using var forms = new NodeForms(Discrete, other, FormWeights.OfMedium, workers);
        ConductiveForm.SubtractFrom(forms, Space, other, workers);
        return TwoFieldPencil.Assemble(Space, forms, workers);
    }

    public override ModeFields Fields(double lambda, double[] x) => TwoFieldPencil.Fields(Space, x, Steady);

    // Harmonic functions of ever higher order feel an inner tensor ever less, and each gives a small eigenvalue, unless
    // the conductivity holds them off.
    public static NearZero NearZeroOf(BodyContrast body, BoundaryKind boundary)
    {
        bool isHeldOff = boundary is BoundaryKind.RealRow or BoundaryKind.NegativeRow;
        bool mayHaveSome = body.HasFlag(BodyContrast.Tensor) || body.HasFlag(BodyContrast.IndexOfBothSigns)
            || boundary == BoundaryKind.RealRow;
        return body.HasFlag(BodyContrast.ClassicalBoundary | BodyContrast.Tensor) && !isHeldOff ? NearZero.Endless
            : mayHaveSome ? NearZero.Few
            : NearZero.Nothing;
    }

    private EigenProblem AsStated() => ProblemOf(new(Pencil.K, Pencil.M), ones: null, Steady);

    private EigenProblem InDifferences(Workers workers)
    {
        if (differences is null)
        {
            var integrand = DifferencePencil.Integrand(Discrete.Mesh.Dimension);
            using var forms = new NodeForms(Discrete, media, integrand, workers);
            ConductiveForm.SubtractFrom(forms, Space, media, workers);
            differences = DifferencePencil.Assemble(Space, forms, workers);
        }

        var (k, m) = differences.Value;
        return ProblemOf(new(k, m) { WeakUnknowns = Space.NodeCount }, ones: Space.NodeCount, workers) with
        {
            ToStatedRows = product => DifferencePencil.ToTwoFieldRows(Space, product),
            ToStatedUnknowns = x => DifferencePencil.ToTwoFields(Space, x),
            FromStatedUnknowns = x => DifferencePencil.FromTwoFields(Space, x),
        };
    }

    private EigenProblem ProblemOf(SymmetricPencil matrices, int? ones, Workers workers)
    {
        KnownKernel Kernel() => KnownKernel.OfConstants(
            matrices.M, Bodies, ones, IndexIntegralError, workers, body => boundaries[body] == BoundaryKind.Plain);
        double Small() => SmallLambda(Discrete.Mesh, media, Waves, survey);
        var nearZero = HasLargeKernel ? survey.Bodies.Zip(boundaries, NearZeroOf).Max() : NearZero.Nothing;
        double bound = Waves.DirichletBound / survey.LargestIndex;
        bool isCrowded = HasLargeKernel && nearZero == NearZero.Nothing && media.Background is not { Constant: null }
            && Waves.Boundary?.NegativeRowStart < CrowdedShare * bound;
        return new(matrices, Kernel)
        {
            Ceiling = Ceiling,
            ZeroRadius = HasLargeKernel ? Small() : 0,
            NearZero = nearZero,
            PositiveFrom = isCrowded ? PositiveShare * bound : 0,
            StaticRadius = !HasLargeKernel && boundaries.Contains(BoundaryKind.Conductive) ? Small() : 0,
        };
    }

    // A background that varies may have a soft part, whose first eigenvalue only its extreme values bound.
    public static double SmallLambda(Mesh mesh, Media media, WaveCensus waves, ContrastSurvey survey)
    {
        const double ShareOfSureBound = 0.1;
        double usual = ZeroShare * waves.DirichletBound;
        if (media.Background is not { Constant: null })
        {
            return usual / survey.LargestIndex;
        }

        var values = Enumerable.Range(0, mesh.CellCount).Select(cell => media.BackgroundAtCentroid(mesh, cell));
        double squaredSpeed = values.Min(background => background.Tensor.HarmonicMean(mesh.Dimension) / mesh.Dimension)
            / values.Max(background => background.Index);
        double sure = squaredSpeed * (waves with { BackgroundMeasure = waves.Measure }).DirichletBound;
        return Math.Min(usual, ShareOfSureBound * sure) / survey.LargestIndex;
    }

    // eᵀMe is ∫(n − n_b). Unless n − n_b has both signs, no error of the mesh can bring that near zero.
    private double IndexIntegralError(int body) => survey.Bodies[body].HasFlag(BodyContrast.IndexOfBothSigns)
        ? (indexErrors ??= IndexIntegral.Errors(Space, media, Steady))[body]
        : 0;

    // The forms hold B[n_b], which is a multiple of B[1] unless the background varies.
    private NodalMass MassOf(NodeForms forms, Workers workers)
    {
        double unit = media.IndexUnit(Discrete.Mesh);
        if (media.Background is not { Constant: null })
        {
            return new(Space, forms, workers, pencil?.M) { Unit = unit };
        }

        using var plain = new NodeForms(Discrete, new(Material.Unit), FormWeights.OfMedium, workers);
        float Weight(int node) => (float)(forms.Diagonal(node).Mass / (unit * plain.Diagonal(node).Mass));
        return new(Space, plain, workers) { Weights = workers.Tabulate(Space.NodeCount, Weight) };
    }
}
