using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// The displacements w and v of a solid and of its background, joined on the boundary. Where their Lamé constants are
/// close it is factored in the unknowns v and w − v. Only the form that is sure to be needed is assembled at once.
/// </summary>
internal sealed class ElasticFormulation : Formulation, ICoarsenable
{
    /// <summary>Pivots that are scaled down by more than this come near those that a factorization perturbs.</summary>
    private const double LargestDiscount = 1e6;

    private readonly Media media;
    private readonly ContrastSurvey survey;

    /// <summary>Whether the Lamé constants agree on some of the boundary. K then has a kernel of that size.</summary>
    private readonly bool isClassical;

    /// <summary>The largest λ/μ.</summary>
    private readonly double lameRatio;
    private DefiniteRows? definite;
    private Pencil? pencil;
    private (CsrMatrix K, CsrMatrix M)? differences;
    private double[]? densityErrors;

    private ElasticFormulation(
        Discretization discrete, Media media, SolidForms forms, bool isClassical, double lameRatio, Workers workers)
        : base(discrete, media, forms.LargestRayleighQuotient(workers), workers)
    {
        (this.media, this.isClassical, this.lameRatio) = (media, isClassical, lameRatio);
        Caution = Locking.Warning(lameRatio, Space.Basis.Order);
        survey = ContrastSurvey.Of(Space, forms.ContrastAt, lessBackground: true, workers);
        if (forms.LessBackground)
        {
            differences = ElasticPencil.Matrices(Space, forms, workers);
        }
        else
        {
            pencil = ElasticPencil.Assemble(Space, forms, workers);
            definite = ElasticPencil.Definite(Space, forms, workers);
        }

        double unit = media.IndexUnit(discrete.Mesh);
        Mass = new(Space, forms.PlainMass(workers))
        {
            Weights = workers.Tabulate(Space.NodeCount, node => (float)(forms.BackgroundDensity(node) / unit)),
        };
    }

    public override Pencil Pencil => pencil ??= AssembleLate(media, ElasticPencil.Assemble, Steady);

    public override int Unknowns => Dimension * (Space.NodeCount + Space.InteriorNodes.Length);

    public override long Nonzeros =>
        pencil?.K.Nonzeros ?? (Dimension * Dimension * TwoFieldPencil.CountNonzeros(Space, Discrete.Graph));

    protected override NodalMass Mass { get; }

    protected override float[] IndexExcess => survey.IndexExcess;

    private int Dimension => Discrete.Mesh.Dimension;

    public static ElasticFormulation Of(Discretization discrete, Media media, bool forMultigrid, Workers workers)
    {
        var (isClassical, lameRatio) = SolidCheck.Require(discrete.Mesh, media, workers);
        RigidMotions.RequireNoHinges(discrete.Mesh, workers);
        discrete.RequireInteriorNodes();

        using var forms = new SolidForms(discrete, media, lessBackground: isClassical && !forMultigrid, workers);
        return new(discrete, media, forms, isClassical, lameRatio, workers);
    }

    public override EigenProblem ForFactors(Workers workers) =>
        survey.AnyBodyHas(BodyContrast.WeakBoundary) ? InDifferences(workers) : InStatedUnknowns(workers);

    public (EigenProblem Problem, Coarsening Coarsening) ForMultigrid(Workers workers)
    {
        definite ??= AssembleLate(media, ElasticPencil.Definite, workers);
        return (InStatedUnknowns(workers), TwoFieldCoarsening.Of(Discrete, Pencil, definite, media, Waves, workers));
    }

    public override EigenProblem InStatedUnknowns(Workers workers) =>
        ProblemOf(new(Pencil.K, Pencil.M), inDifferences: false);

    // The other media need no contrast: a step from equal Lamé constants may well leave none.
    public override Pencil PencilFor(Media other, Workers workers) =>
        AssembleLate(other, ElasticPencil.Assemble, workers);

    public override ModeFields Fields(double lambda, double[] x) => TwoFieldPencil.Fields(Space, x, Steady, Dimension);

    private EigenProblem InDifferences(Workers workers)
    {
        var (k, m) = differences ??= AssembleLate(media, ElasticPencil.Matrices, workers, lessBackground: true);
        double[] ByComponent(ReadOnlySpan<double> x, Func<LagrangeSpace, double[], double[]> convert) =>
            Components.Map(x, Dimension, part => convert(Space, part));
        static double[] ToRows(LagrangeSpace space, double[] product)
        {
            DifferencePencil.ToTwoFieldRows(space, product);
            return product;
        }

        // The rows are as long as λ makes them, but only μ resists a displacement that keeps its volume.
        var matrices = new SymmetricPencil(k, m)
        {
            WeakUnknowns = Dimension * Space.NodeCount,
            WeakDiscount = Math.Clamp(Math.Pow(Math.Max(1, lameRatio), 1.5), 1, LargestDiscount),
        };
        return ProblemOf(matrices, inDifferences: true) with
        {
            ToStatedRows = product => ByComponent(product, ToRows).CopyTo(product),
            ToStatedUnknowns = x => ByComponent(x, DifferencePencil.ToTwoFields),
            FromStatedUnknowns = x => ByComponent(x, DifferencePencil.FromTwoFields),
        };
    }

    private EigenProblem ProblemOf(SymmetricPencil matrices, bool inDifferences) =>
        new(matrices, () => new(matrices.M, RigidMotions.Of(Space, inDifferences, Steady), DensityError, Steady))
        {
            Ceiling = Ceiling,
            ZeroRadius = isClassical ? TwoFieldFormulation.SmallLambda(Discrete.Mesh, media, Waves, survey) : 0,
            NearZero = isClassical
                ? survey.Bodies.Max(body => TwoFieldFormulation.NearZeroOf(body, BoundaryKind.Plain))
                : NearZero.Nothing,
        };

    // eᵀMe is ∫(ρ − ρ_b)|e|². Unless ρ − ρ_b has both signs, no error of the mesh can bring that near zero.
    private double DensityError(int body) => survey.Bodies[body].HasFlag(BodyContrast.IndexOfBothSigns)
        ? (densityErrors ??= DensityIntegral.Errors(Space, media, Steady))[body]
        : 0;

    private T AssembleLate<T>(
        Media solids, Func<LagrangeSpace, SolidForms, Workers, T> assemble, Workers workers,
        bool lessBackground = false)
    {
        using var forms = new SolidForms(Discrete, solids, lessBackground, workers);
        return assemble(Space, forms, workers);
    }
}
