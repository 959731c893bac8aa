using MklTE.Algebra;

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

    private readonly Media media;
    private readonly ContrastSurvey survey;

    /// <summary>Whether A = I on some of the boundary. K then has a kernel as large as that boundary.</summary>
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
        survey = ContrastSurvey.Of(Space, forms, lessBackground: inDifferences, workers);
        if (inDifferences)
        {
            differences = DifferencePencil.Assemble(Space, forms, workers);
        }
        else
        {
            pencil = TwoFieldPencil.Assemble(Space, forms, workers);
            definite = TwoFieldPencil.Definite(Space, forms, workers);
        }

        Mass = new(Space, forms, workers, pencil?.M);
    }

    public override Pencil Pencil =>
        pencil ??= AssembleLate(FormWeights.OfMedium, TwoFieldPencil.Assemble, Steady);

    public override int Unknowns => Space.NodeCount + Space.InteriorNodes.Length;

    public override long Nonzeros => pencil?.K.Nonzeros ?? TwoFieldPencil.CountNonzeros(Space, Discrete.Graph);

    protected override NodalMass Mass { get; }

    protected override float[] IndexExcess => survey.IndexExcess;

    private int[] Bodies => TwoFieldPencil.Bodies(Space.BodyOfNode, Space.InteriorNodes, Steady);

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
        definite ??= AssembleLate(FormWeights.OfMedium, TwoFieldPencil.Definite, workers);
        bool isUniform = media.IsUniformOn(Discrete.Mesh);
        return (AsStated(), TwoFieldCoarsening.Of(Discrete, Pencil, definite, isUniform, Waves, workers));
    }

    public override EigenProblem InStatedUnknowns(Workers workers) => AsStated();

    // The other media need no contrast: a step from A = I may well leave A − I indefinite.
    public override Pencil PencilFor(Media other, Workers workers)
    {
        using var forms = new NodeForms(Discrete, other, FormWeights.OfMedium, workers);
        return TwoFieldPencil.Assemble(Space, forms, workers);
    }

    public override ModeFields Fields(double lambda, double[] x) => TwoFieldPencil.Fields(Space, x, Steady);

    // Harmonic functions of ever higher order feel an inner tensor ever less, and each gives a small eigenvalue.
    private static NearZero NearZeroOf(BodyContrast body) =>
        body.HasFlag(BodyContrast.ClassicalBoundary | BodyContrast.Tensor) ? NearZero.Endless
        : body.HasFlag(BodyContrast.Tensor) || body.HasFlag(BodyContrast.IndexOfBothSigns) ? NearZero.Few
        : NearZero.Nothing;

    private EigenProblem AsStated() => ProblemOf(
        new(Pencil.K, Pencil.M),
        KnownKernel.OfConstants(Pencil.M, Bodies, massError: IndexIntegralError, workers: Steady));

    private EigenProblem InDifferences(Workers workers)
    {
        var integrand = DifferencePencil.Integrand(Discrete.Mesh.Dimension);
        var (k, m) = differences ??= AssembleLate(integrand, DifferencePencil.Assemble, workers);
        var kernel = KnownKernel.OfConstants(m, Bodies, Space.NodeCount, IndexIntegralError, workers);
        return ProblemOf(new(k, m) { WeakUnknowns = Space.NodeCount }, kernel) with
        {
            ToStatedRows = product => DifferencePencil.ToTwoFieldRows(Space, product),
            ToStatedUnknowns = x => DifferencePencil.ToTwoFields(Space, x),
            FromStatedUnknowns = x => DifferencePencil.FromTwoFields(Space, x),
        };
    }

    private EigenProblem ProblemOf(SymmetricPencil matrices, KnownKernel kernel) => new(matrices, kernel)
    {
        Ceiling = Ceiling,
        ZeroRadius = isClassical ? ZeroShare * Waves.DirichletBound / survey.LargestIndex : 0,
        NearZero = isClassical ? survey.Bodies.Max(NearZeroOf) : NearZero.Nothing,
    };

    // eᵀMe is ∫(n − 1). Unless n − 1 has both signs, no error of the mesh can bring that near zero.
    private double IndexIntegralError(int body) => survey.Bodies[body].HasFlag(BodyContrast.IndexOfBothSigns)
        ? (indexErrors ??= IndexIntegral.Errors(Space, media, Steady))[body]
        : 0;

    private T AssembleLate<T>(Integrand integrand, Func<LagrangeSpace, NodeForms, Workers, T> assemble, Workers workers)
    {
        using var forms = new NodeForms(Discrete, media, integrand, workers);
        return assemble(Space, forms, workers);
    }
}
